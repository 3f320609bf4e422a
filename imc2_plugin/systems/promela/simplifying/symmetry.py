"""Finds the proctypes whose processes nobody can tell apart, so that it does not matter which is where."""

from __future__ import annotations

from collections import Counter

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.logic.stuttering import ignores_stuttering
from imc2_plugin.support.clock import watched
from imc2_plugin.support.graphs import sccs
from imc2_plugin.systems.promela.data import PROCESS_COUNT_CELL
from imc2_plugin.systems.promela.expressions import AboutProcess, Builtin, Place, Remote, Run, parts_of
from imc2_plugin.systems.promela.model import PromelaModel
from imc2_plugin.systems.promela.places import statements_of
from imc2_plugin.systems.promela.program import Program
from imc2_plugin.systems.promela.waiting import is_last, is_mortal


def symmetric_model(model: PromelaModel, b: Automaton) -> PromelaModel | None:
    """None if no proctype is symmetric."""
    program, atoms = model.program, [*model.meanings(b), *model.also_watched]
    statements = list(statements_of(program))
    parts = list(parts_of((*atoms, *(statement for _, statement in statements))))
    has_provided = any(proctype.provided is not None for proctype in program.proctypes)
    if has_provided or program.tracks_last_mover or any(isinstance(part, AboutProcess) for part in parts):
        return None
    candidates = _with_several_processes(program)
    candidates -= {part.proctype for part in parts if isinstance(part, Remote)}
    candidates -= {number for number, proctype in enumerate(program.proctypes) if proctype.buffers}
    candidates -= {number for number, statement in watched(statements) if Builtin("_pid") in parts_of(statement)}
    # Only the youngest can die, which tells them apart unless a death changes nothing.
    if not ignores_stuttering(b) or _notices_deaths(program, parts):
        candidates = {number for number in candidates if not is_mortal(program, number)}
    proctypes = [x._replace(is_symmetric=number in candidates) for number, x in enumerate(program.proctypes)]
    return model.with_program(program._replace(proctypes=tuple(proctypes))) if candidates else None


def _with_several_processes(program: Program) -> set[int]:
    """The proctypes that may have them. Sorting the frames of the others would cost time and save nothing."""
    loops = sccs([(x.source, x.target, id(x.statement)) for x in watched(program.transitions)])
    repeated = {statement for loop in loops for _, _, statement in loop}
    births = Counter(program.active)
    for proctype, statement in statements_of(program):
        is_once = id(statement) not in repeated and program.active.count(proctype) == 1
        births.update([x.proctype for x in parts_of(statement) if isinstance(x, Run)] * (1 if is_once else 2))
    return {proctype for proctype, count in births.items() if count > 1}


def _notices_deaths(program: Program, parts: list[object]) -> bool:
    """A death changes the number of processes, and may let an older one die, with its channels and its labels."""
    if any(isinstance(part, Run | Remote) for part in parts) or any(x.buffers for x in program.proctypes):
        return True
    if any(program.nodes[x].marks != {"end"} for x in watched(range(1, len(program.nodes))) if is_last(program, x)):
        return True
    return any(isinstance(part, Place) and not part.is_local and part.offset == PROCESS_COUNT_CELL for part in parts)
