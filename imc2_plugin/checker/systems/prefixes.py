"""Finite words after which B can accept nothing."""

from __future__ import annotations

from collections.abc import Sequence

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.complement import Complement
from imc2_plugin.automata.lasso import Letter, true_propositions
from imc2_plugin.checker.transitions import Transitions
from imc2_plugin.logic.memory import at_first_step
from imc2_plugin.logic.normal_form import AND, FALSE, NEXT, PAST, TRUE, UNTIL, NormalForm
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import require_memory


def is_bad_prefix(b: Automaton, letters: Sequence[Letter]) -> bool:
    """True is certain. False only says that the letters do not show it plainly."""
    if isinstance(b, Specification):
        table = NormalForm(b.propositions)
        violation = table.add(b.formula) ^ 1
        return _is_fulfilled(table, at_first_step(table, violation) if table.pasts else violation, letters)
    if isinstance(b, Complement):
        return not b.matched.isdisjoint(_states_after(b.violations, letters))
    return not _states_after(b, letters)


def _states_after(automaton: Automaton, letters: Sequence[Letter]) -> set[int]:
    transitions, states = Transitions(automaton, dict.fromkeys(letters)), set(automaton.initial)
    for letter in letters:
        checkpoint()
        states = {target for state in watched(states) for target, _, _ in transitions[state].get(letter, ())}
    return states


def _is_fulfilled(table: NormalForm, root: int, letters: Sequence[Letter]) -> bool:
    """Whether the formula holds even if nothing but `true` is taken to hold after the letters (Kupferman and Vardi)."""
    size = len(letters)
    require_memory(len(table) * size, "evaluating the formula on the trace")
    # For each formula, its truth at each letter, and one more entry for what comes after them.
    rows = {TRUE: b"\1" * (size + 1), FALSE: bytes(size + 1)}
    valuations = list(map(true_propositions, letters))
    for name, atom in table.atoms.items():
        checkpoint()
        rows[atom] = bytes([name in true for true in valuations] + [False])
        rows[atom ^ 1] = bytes([name not in true for true in valuations] + [False])
    for even in [formula for formula in table.below([root]) if formula not in rows]:
        for formula in (even, even ^ 1):
            checkpoint()
            operands = [rows[operand] for operand in table.operands(formula)]
            rows[formula] = _row(table.kinds[even >> 1], operands, is_negation=formula != even)
    return bool(rows[root][0])


def _row(kind: int, operands: list[bytes], is_negation: bool) -> bytes:
    """The operands of a negation are negated already, so an AND is then an or, and an UNTIL a release."""
    if kind == AND:
        return bytes(map(any if is_negation else all, zip(*operands, strict=True)))
    if kind == NEXT:
        return operands[0][1:] + b"\0"
    left, right = operands

    def at(now: int, neighbour: int) -> int:
        if is_negation:
            return right[now] and (left[now] or neighbour)
        return right[now] or (left[now] and neighbour)

    row = bytearray(len(left))
    if kind == PAST:
        row[0] = is_negation
        for now in range(len(row) - 1):
            row[now + 1] = at(now, row[now])
    else:
        assert kind == UNTIL
        for now in reversed(range(len(row) - 1)):
            row[now] = at(now, row[now + 1])
    return bytes(row)
