"""Whether the order of independent steps can matter to a property, and which places of a process it sees."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.stuttering import ignores_stuttering
from imc2_plugin.support.clock import watched
from imc2_plugin.systems.promela.expressions import AboutProcess, Builtin, Expression, Remote, Run, parts_of
from imc2_plugin.systems.promela.program import Program

# These depend on all processes at once. Each is allowed in one formula, given by its operators from the inside out.
_STANDARD = {"_error": "!G", "_deadlock": "!G", "np_": "!FG", "_accepting": "!GF"}
_MARKS_SEEN = {"np_": "progress", "_accepting": "accept"}


class Visibility(NamedTuple):
    nodes: frozenset[int]  # at which the property sees a process
    proctypes: frozenset[int]  # whose births and deaths it sees
    is_of_deadlocks: bool  # then no step can be put off for ever on the way to a violation


def visibility(
    program: Program, b: Automaton, atoms: Sequence[Expression], also_watched: Sequence[Expression] = ()
) -> Visibility | None:
    """None if the model or the property allows no reduction. Other invariants may speak of `also_watched`."""
    if not (ignores_stuttering(b) and keeps_to_itself(program)):
        return None
    standard = standard_name(b, atoms)
    if standard == "_accepting" and any(map(program.passes_accept_label, program.transitions)):
        return None
    labels: set[tuple[int, str]] = set()
    for part in parts_of((*(() if standard else atoms), *(x for x in also_watched if x != Builtin("_deadlock")))):
        if isinstance(part, Remote) and isinstance(part.member, str):
            labels.add((part.proctype, part.member))
        elif isinstance(part, Remote | AboutProcess) or (isinstance(part, Builtin) and part.name != "_error"):
            return None
    nodes = {
        number
        for number, node in enumerate(watched(program.nodes))
        if _MARKS_SEEN.get(standard) in node.marks or any((node.proctype, label) in labels for label in node.labels)
    }
    proctypes = {program.nodes[number].proctype for number in nodes}
    return Visibility(frozenset(nodes), frozenset(proctypes), is_of_deadlocks=standard == "_deadlock")


def standard_name(b: Automaton, atoms: Sequence[Expression]) -> str:
    """That of its atom, if it is one of those formulas."""
    atom = atoms[0] if len(atoms) == 1 else None
    if isinstance(b, Specification) and isinstance(atom, Builtin) and atom.name in _STANDARD:
        is_a_chain = all(part.operands == (at,) for at, part in enumerate(b.formula.parts[1:]))
        if is_a_chain and [part.operator for part in b.formula.parts] == ["atom", *_STANDARD[atom.name]]:
            return atom.name
    return ""


def keeps_to_itself(program: Program) -> bool:
    """Whether its processes know of each other only by variables, channels, timeout and _nr_pr."""
    if program.tracks_last_mover or any(proctype.provided is not None for proctype in program.proctypes):
        return False
    setups = tuple([proctype.setup for proctype in program.proctypes])
    if any(isinstance(part, Run) for part in parts_of(setups)):
        return False
    statements = {id(transition.statement): transition.statement for transition in program.transitions}
    return not any(map(_looks_at_processes, parts_of((*statements.values(), setups))))


def _looks_at_processes(part: object) -> bool:
    return isinstance(part, Remote | AboutProcess) or (
        isinstance(part, Builtin) and part.name not in ("_pid", "timeout")
    )
