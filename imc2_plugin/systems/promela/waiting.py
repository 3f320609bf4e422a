"""What the text of a model tells about whether its processes can be stuck."""

from __future__ import annotations

from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.systems.promela.expressions import Constant
from imc2_plugin.systems.promela.program import Assert, Assign, Die, Else, Guard, Hold, Print, Program, Send, Statement


def has_no_deadlock(program: Program) -> bool:
    """True if no process ever waits but to die, or if one of the first neither waits nor ends."""
    if any(proctype.provided is not None for proctype in program.proctypes):
        return False
    if all(cannot_block(program, node) or is_last(program, node) for node in watched(range(1, len(program.nodes)))):
        return True
    starts = {program.proctypes[proctype].start for proctype in program.active}
    return any(all(cannot_block(program, node) for node in nodes_from(program, start)) for start in starts)


def has_impatient_sender(program: Program) -> bool:
    """Whether some process does something else, or lets others move, if it cannot send."""
    transitions = program.transitions
    impatient = {x.target for x in watched(transitions) if x.hold != Hold.NONE}
    impatient |= {x.source for x in watched(transitions) if x.escape or isinstance(x.statement, Else)}
    return any(isinstance(x.statement, Send) and x.source in impatient for x in watched(transitions))


def cannot_block(program: Program, node: int) -> bool:
    return any(_is_always_possible(program.transitions[x].statement) for x in watched(program.nodes[node].transitions))


def is_last(program: Program, node: int) -> bool:
    """Whether a process can die there."""
    return any(isinstance(program.transitions[x].statement, Die) for x in watched(program.nodes[node].transitions))


def is_mortal(program: Program, proctype: int) -> bool:
    return any(is_last(program, node) for node in nodes_from(program, program.proctypes[proctype].start))


def nodes_from(program: Program, start: int) -> list[int]:
    """Those that the graph leads to, whatever its guards say."""
    nodes, known = [start], {start}
    for node in nodes:
        checkpoint()
        targets = {program.transitions[number].target for number in program.nodes[node].transitions} - known
        nodes += sorted(targets)
        known |= targets
    return nodes


def _is_always_possible(statement: Statement) -> bool:
    if isinstance(statement, Guard):
        return isinstance(statement.condition, Constant) and statement.condition.value != 0
    return isinstance(statement, Assign | Assert | Print | Else)
