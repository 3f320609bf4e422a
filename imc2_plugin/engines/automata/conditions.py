"""Acceptance conditions as the kernel wants them. There a colour is its index in `acceptance.colours`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product
from typing import cast

from imc2_plugin.automata import acceptance
from imc2_plugin.automata.acceptance import BUCHI, TRUE, Atom, Colour, colours, join, negated, operands, shifted
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.formula import Formula, leaves
from imc2_plugin.kernel.core import Condition
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import require_memory

_FALSE, _TRUE = 0, 1
_MOST_DISJUNCTS = 10_000
_BRANCHES_BETWEEN_CHECKPOINTS = 1024
_WIDE_DISJUNCTION, _MOST_ATOMS_MULTIPLIED = 4, 300_000
_MOST_MARK_SETS_KEPT = 4

_usual_conditions: dict[tuple[acceptance.Condition, tuple[frozenset[int], ...]], Condition] = {}


def compiled_condition(automaton: Automaton) -> Condition:
    """Most automata have the Büchi condition or none, and one of a few lists of marks."""
    key = automaton.acceptance, automaton.mark_sets
    if automaton.acceptance not in (BUCHI, TRUE) or automaton.num_sets > 1 or len(key[1]) > _MOST_MARK_SETS_KEPT:
        return _compiled(automaton)
    if key not in _usual_conditions:
        _usual_conditions[key] = _compiled(automaton)
    return _usual_conditions[key]


def _compiled(automaton: Automaton) -> Condition:
    number = numbered(colours(automaton.acceptance))
    branches: list[tuple[int, int, int]] = []
    disjuncts = [_compile(part, number, branches) for part in _disjuncts(operands(automaton.acceptance, "|"))]
    plain = {colour.number: index for colour, index in number.items() if not colour.complemented}
    complemented = {colour.number: index for colour, index in number.items() if colour.complemented}

    def present(marks: frozenset[int]) -> list[int]:
        checkpoint()
        return [plain[n] for n in marks if n in plain] + [i for n, i in complemented.items() if n not in marks]

    require_memory(len(automaton.mark_sets) * (len(number) // 64) * 8, f"the condition of {automaton.name}")
    return Condition(len(number), branches, disjuncts, map(present, automaton.mark_sets))


def a_without_b(a: Automaton, b: Automaton) -> Condition:
    """That A accepts and B rejects, over the colours of A and then those of B. It has no mark sets yet."""
    of_b = shifted(b.acceptance, a.num_sets)
    return _both((a.acceptance, negated(of_b)), colours(a.acceptance) + colours(of_b))


def a_with_tableau(a: Automaton, condition: acceptance.Condition, sets: int) -> Condition:
    """That both accept, over the colours of A and then one for each set of the tableau. It has no mark sets yet."""
    of_a, of_tableau = atoms_of_conjunction(a.acceptance), atoms_of_conjunction(condition)
    if of_a is not None and of_tableau is not None:  # as it nearly always is
        number = numbered(list(dict.fromkeys([atom.colour for atom in of_a])))
        tests = [2 * number[atom.colour] + atom.finite for atom in of_a]
        tests += [2 * (len(number) + atom.colour.number) + atom.finite for atom in of_tableau]
        chain = [(test, _FALSE, _TRUE + passed) for passed, test in enumerate(reversed(tests))]
        return Condition(len(number) + sets, chain, [_TRUE + len(chain)], [])
    own = list(map(Colour, range(a.num_sets, a.num_sets + sets)))
    return _both(
        (a.acceptance, shifted(condition, a.num_sets) if a.num_sets else condition), colours(a.acceptance) + own
    )


def atoms_of_conjunction(condition: acceptance.Condition) -> tuple[Atom, ...] | None:
    conjuncts = operands(condition, "&")
    return None if Formula in map(type, conjuncts) else cast("tuple[Atom, ...]", conjuncts)


def _both(sides: tuple[acceptance.Condition, acceptance.Condition], in_order: list[Colour]) -> Condition:
    number = numbered(in_order)
    left, right = (operands(side, "|") for side in sides)
    # Multiplied out, Rabin, Streett and parity conditions need no case split in the emptiness check.
    atoms = len(left) * len(leaves(sides[1])) + len(right) * len(leaves(sides[0]))
    is_small = len(left) * len(right) <= _MOST_DISJUNCTS and atoms <= _MOST_ATOMS_MULTIPLIED
    pairs = watched(product(left, right)) if is_small else [sides]
    branches: list[tuple[int, int, int]] = []
    disjuncts = [_compile(part, number, branches) for part in _disjuncts([join("&", pair) for pair in pairs])]
    return Condition(len(number), branches, disjuncts, [])


def _disjuncts(terms: Sequence[acceptance.Condition]) -> list[acceptance.Condition]:
    """Multiply out the wide disjunctions in each term, as of a Rabin condition, while the result stays small.

    The emptiness check takes disjuncts one by one, but would try each subset of such a disjunction's operands.
    """
    disjuncts = []
    for term in watched(terms):
        conjuncts = operands(term, "&")
        wide = [part for part in conjuncts if len(operands(part, "|")) >= _WIDE_DISJUNCTION]
        cases = math.prod(len(operands(part, "|")) for part in wide)
        if wide and len(terms) * cases * len(leaves(term)) <= _MOST_ATOMS_MULTIPLIED:
            rest = [part for part in conjuncts if part not in wide]
            choices = watched(product(*(operands(part, "|") for part in wide)))
            disjuncts += [join("&", [*case, *rest]) for case in choices]
        else:
            disjuncts.append(term)
    return disjuncts


def numbered(colours: Sequence[Colour]) -> dict[Colour, int]:
    return {colour: index for index, colour in enumerate(colours)}


def _compile(condition: acceptance.Condition, number: dict[Colour, int], branches: list[tuple[int, int, int]]) -> int:
    """Append the short-circuit evaluation of a condition, last operand first, and return where it starts.

    While an operand is compiled, `start` is where its right neighbour starts; None stands for that in `pending`.
    """
    start = _TRUE
    pending: list[tuple[acceptance.Condition, int | None, int | None]] = [(condition, _FALSE, _TRUE)]
    while pending:
        part, low, high = pending.pop()
        low, high = (start if exit is None else exit for exit in (low, high))
        if not isinstance(part, Formula):
            branches.append((2 * number[part.colour] + part.finite, low, high))
            start = len(branches) + 1
            if start % _BRANCHES_BETWEEN_CHECKPOINTS == 0:
                checkpoint()
        elif part.operator == "&":
            start = high
            pending += [(operand, low, None) for operand in part.operands]
        else:
            start = low
            pending += [(operand, None, high) for operand in part.operands]
    return start
