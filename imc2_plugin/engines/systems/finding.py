"""What a search of a system has come to."""

from __future__ import annotations

from typing import Literal, NamedTuple

from imc2_plugin.checker.claims import Walk
from imc2_plugin.engines.systems.explorer import Explorer
from imc2_plugin.kernel.systems import Run


class Violation(NamedTuple):
    explorer: Explorer  # whose steps the run has
    run: Run
    found_by: Literal["guided", "builtin"]


class Proved(NamedTuple):
    walk: Walk
    cautions: tuple[str, ...] = ()


class SeenAll:
    """The guided search has met no new state. It knows states only by their hashes, so that proves nothing."""


Finding = Violation | Proved | SeenAll
