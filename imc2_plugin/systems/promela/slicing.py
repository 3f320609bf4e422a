"""Stops the processes of a model that cannot affect its atoms. docs/reductions.md says why that is sound."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.support.bitsets import members
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.systems.promela.accesses import Accesses, Use
from imc2_plugin.systems.promela.cast import cast_of
from imc2_plugin.systems.promela.data import PLACE_CELL
from imc2_plugin.systems.promela.deeds import CHANNEL_USES, Deeds
from imc2_plugin.systems.promela.evaluation import Evaluation
from imc2_plugin.systems.promela.expressions import (
    AboutProcess,
    Builtin,
    Chain,
    Constant,
    Expression,
    Junction,
    Remote,
    parts_of,
)
from imc2_plugin.systems.promela.model import PromelaModel
from imc2_plugin.systems.promela.ranges import processes_that_may_halt
from imc2_plugin.systems.promela.targets import Targets, Viewpoint
from imc2_plugin.systems.promela.visibility import keeps_to_itself
from imc2_plugin.systems.promela.waiting import is_last, nodes_from


def sliced_model(model: PromelaModel, b: Automaton) -> PromelaModel | None:
    """A provided clause lets only those move that matter. None if all do, or if that cannot be told."""
    program, atoms = model.program, model.meanings(b)
    if not keeps_to_itself(program) or any(map(_is_about_everybody, parts_of(tuple(atoms)))):
        return None
    accesses = Accesses(program, model.checks_assertions)
    if any(access.use == Use.COUNT for access in accesses.listed) or (cast := cast_of(model, accesses)) is None:
        return None
    state, starters = cast
    influence = _Influence(accesses, state, atoms)
    seeds = starters | influence.seen_by_atoms() | influence.waiting_for_timeout()
    if len(influence.closure(seeds)) == len(state.processes):  # that costs far less to find out than the ranges
        return None
    kept = influence.closure(seeds | processes_that_may_halt(state, model.checks_assertions))
    if len(kept) == len(state.processes):
        return None
    is_kept = Junction(
        "||", (Constant(0), *(Chain(Builtin("_pid"), (("==", Constant(x)),)) for x in sorted(kept | starters)))
    )
    proctypes = tuple([proctype._replace(provided=is_kept) for proctype in program.proctypes])
    return model.with_program(program._replace(proctypes=proctypes)).with_fields(idles=True)


def _is_about_everybody(part: object) -> bool:
    if isinstance(part, Remote):
        return not isinstance(part.pid, Constant | None)
    return isinstance(part, AboutProcess) or (isinstance(part, Builtin) and part.name != "_error")


class _Influence:
    """Who can change what a process does, in all that may follow a state."""

    def __init__(self, accesses: Accesses, state: Evaluation, atoms: Sequence[Expression]) -> None:
        self._accesses, self._state, self._atoms, self._program = accesses, state, atoms, state.program
        self._targets = Targets(accesses)
        self._of_atoms = accesses.reads(atoms)
        self._deeds = Deeds(accesses, self._targets, state)
        self._nodes = [state.cells[process.frame + PLACE_CELL] for process in state.processes]
        self._does = [
            self._deeds.conduct(accesses.of_futures[x], self._viewpoint(pid)).does for pid, x in enumerate(self._nodes)
        ]

    def seen_by_atoms(self) -> set[int]:
        if any(self._accesses.listed[x].use == Use.COUNT for x in members(self._of_atoms)):
            return set(range(len(self._nodes)))
        seen = self._doing(self._deeds.conduct(self._of_atoms, self._deeds.anyone).minds)
        for remote in parts_of(tuple(self._atoms)):
            if isinstance(remote, Remote):
                seen.update(self._seen_by(remote))
        return seen

    def waiting_for_timeout(self) -> set[int]:
        """Everybody, if anybody does."""
        statements = tuple({id(x.statement): x.statement for x in watched(self._program.transitions)}.values())
        return set(range(len(self._nodes))) if Builtin("timeout") in parts_of(statements) else set()

    def closure(self, seeds: set[int]) -> set[int]:
        kept = [pid for pid in sorted(seeds) if pid < len(self._nodes)]
        for pid in kept:
            checkpoint()
            needed = self._doing(self._minded_by(pid))
            if self._state.processes[pid].proctype.buffers:  # they go when it dies
                needed.update(self._younger(pid))
            kept += sorted(needed.difference(kept))
        return set(kept)

    def _seen_by(self, remote: Remote) -> Iterator[int]:
        owners = [pid for pid, node in enumerate(self._nodes) if self._program.nodes[node].proctype == remote.proctype]
        for pid in owners[:1] if remote.pid is None else [x for x in owners if Constant(x) == remote.pid]:
            ends = [x for x in nodes_from(self._program, self._nodes[pid]) if is_last(self._program, x)]
            sees_death = any(
                not isinstance(remote.member, str) or remote.member in self._program.nodes[x].labels for x in ends
            )
            yield from [pid, *self._younger(pid)] if sees_death else [pid]

    def _younger(self, pid: int) -> range:
        """A process cannot die before these."""
        return range(pid + 1, len(self._nodes))

    def _minded_by(self, pid: int) -> int:
        """Writes to what it reads, and each use of its channels."""
        minded, viewpoint = 0, self._viewpoint(pid)
        for number in watched(members(self._accesses.of_futures[self._nodes[pid]])):
            use, target = self._accesses.listed[number]
            if use == Use.READ:
                minded |= self._deeds.conduct(1 << number, viewpoint).minds
            elif use in CHANNEL_USES:
                minded |= self._deeds.of_channel(CHANNEL_USES, target, viewpoint)
        return minded

    def _doing(self, deeds: int) -> set[int]:
        return {pid for pid, does in enumerate(self._does) if does & deeds}

    def _viewpoint(self, pid: int) -> Viewpoint:
        return Viewpoint(self._state, pid, self._targets.locals_written(self._accesses.of_futures[self._nodes[pid]]))
