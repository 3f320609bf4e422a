"""Finite words after which B can accept nothing."""

from __future__ import annotations

from collections.abc import Sequence

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.complement import Complement
from imc2_plugin.automata.lasso import Letter, true_propositions
from imc2_plugin.checker.transitions import Transitions
from imc2_plugin.logic.memory import at_first_step
from imc2_plugin.logic.normal_form import AND, NEXT, PAST, TRUE, UNTIL, NormalForm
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
    rows = {TRUE: b"\1" * (size + 1), TRUE ^ 1: bytes(size + 1)}  # the last entry is for what comes after
    valuations = list(map(true_propositions, letters))
    for name, atom in table.atoms.items():
        checkpoint()
        for sign in (0, 1):
            rows[atom ^ sign] = bytes([(name in true) != sign for true in valuations] + [0])
    for formula in [even ^ sign for even in table.below([root]) if even not in rows for sign in (0, 1)]:
        checkpoint()
        kind, operands = table.kinds[formula >> 1], [rows[operand] for operand in table.operands(formula)]
        if kind == AND:
            rows[formula] = bytes(map(any if formula & 1 else all, zip(*operands, strict=True)))
        elif kind == NEXT:
            rows[formula] = operands[0][1:] + b"\0"
        elif kind == PAST:
            rows[formula] = _row_of_the_past(operands[0], operands[1], is_negation=bool(formula & 1))
        else:
            assert kind == UNTIL
            (left, right), row = operands, bytearray(size + 1)
            for now in reversed(range(size)):
                if formula & 1:  # a release
                    row[now] = right[now] and (left[now] or row[now + 1])
                else:
                    row[now] = right[now] or (left[now] and row[now + 1])
            rows[formula] = bytes(row)
    return bool(rows[root][0])


def _row_of_the_past(left: bytes, right: bytes, is_negation: bool) -> bytes:
    row = bytearray([is_negation])
    for now in range(len(left) - 1):
        if is_negation:
            row.append(right[now] and (left[now] or row[now]))
        else:
            row.append(right[now] or (left[now] and row[now]))
    return bytes(row)
