"""The paper's samples of a system. One that is too long is cut short, and then there is no guarantee."""

from __future__ import annotations

from collections.abc import Iterator

from imc2_plugin.checker.systems.traces import replay
from imc2_plugin.contract.answer import Guarantee
from imc2_plugin.contract.options import Options
from imc2_plugin.engines.automata.paper import guarantee_of, max_visits
from imc2_plugin.engines.systems.explorer import Explorer, blaming_overflow
from imc2_plugin.kernel.systems import Run, TraceSampler
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.progress import announce
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.trace import Path, Trace

# What a sample does not use goes to the later ones. Beside the guided search, they are drawn only if they are cheap.
_WORK_OF_A_SAMPLE = {"paper": 100_000, "auto": 10_000}
_SAMPLES_IN_RESERVE = 20
_BLOCK = 64


class Samples:
    def __init__(self, explorer: Explorer, options: Options) -> None:
        self._options = options
        self._sampler = TraceSampler(explorer.trial, max_visits(options), options.stop_probability, options.seed)
        self._work = int(options.effort * _WORK_OF_A_SAMPLE[options.strategy]) + explorer.coding.size // 8

    @property
    def drawn(self) -> int:
        return self._sampler.drawn

    @property
    def cut_short(self) -> int:
        return self._sampler.cut_short

    @property
    def guarantee(self) -> Guarantee | None:
        is_complete = self.drawn == self._options.sample_count and not self.cut_short
        return guarantee_of(self._options) if is_complete else None

    def search(self) -> Run | None:
        total, goes_on = self._options.sample_count, self._options.strategy == "paper"
        self._sampler.allow(_SAMPLES_IN_RESERVE * self._work)
        while self.drawn < total and (goes_on or not self.cut_short):
            checkpoint()
            announce("sampling", self.drawn / total)
            if self._sampler.search(min(self.drawn + _BLOCK, total), self._work, goes_on):
                return self._sampler.run
        return None


def draw_traces(system: TransitionSystem, options: Options) -> Iterator[tuple[Trace, bool]]:
    """Samples, each with whether it is a run of the system. One that was cut short has None for its loop."""
    system = system.observed_by({})
    with blaming_overflow(system):
        explorer = Explorer(system, None, fairness=None)
        sampler = TraceSampler(explorer.trial, max_visits(options), options.stop_probability, options.seed)
        for _ in range(options.sample_count):
            sampler.allow(_WORK_OF_A_SAMPLE["paper"] + explorer.coding.size)
            sampler.draw()
            path = explorer.path(sampler.run) or Path(None, [], None)
            yield replay(system, path, fairness=None, must_accept=False), sampler.is_run()
