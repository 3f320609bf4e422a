from collections.abc import Iterable

from imc2_plugin.kernel.base import Meter
from imc2_plugin.kernel.graph import Graph
from imc2_plugin.kernel.letters import Letters

class Stepper:
    def __init__(self, graph: Graph, letters: Letters, mapping: Iterable[int], meter: Meter) -> None: ...
