"""The markings that break an invariant: a formula G p, where p speaks only of the marking in hand."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.checker.systems.sums import AtLeast, Clause, Option, Sums
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.clock import watched
from imc2_plugin.systems.net import Fires, NetAtom

_DEEPEST, _MOST_INEQUALITIES = 100, 1_000_000


class _Condition(NamedTuple):
    all_of: Option
    depth: int
    size: int  # as a tree, though it may share its parts


_TRUE, _FALSE = _Condition([], 0, 1), _Condition([[]], 1, 1)


def breach_of(b: Automaton, atoms: Sequence[NetAtom], sums: Sums) -> Clause | None:
    """It holds in just those markings. None if B is no invariant, or if the clause would be huge."""
    if not isinstance(b, Specification) or not b.formula.is_invariant or any(isinstance(x, Fires) for x in atoms):
        return None
    meanings = dict(zip(b.propositions, atoms, strict=True))
    conditions: list[tuple[_Condition, _Condition]] = []  # for each part: that it is false, and that it is true
    for part in watched(b.formula.parts[:-1]):
        if part.operator == "atom":
            conditions.append((_of_atom(meanings[part.name], False, sums), _of_atom(meanings[part.name], True, sums)))
        else:
            conditions.append(_combined(part.operator, [conditions[operand] for operand in part.operands]))
        if any(each.depth > _DEEPEST or each.size > _MOST_INEQUALITIES for each in conditions[-1]):
            return None
    (invariant,) = b.formula.parts[-1].operands
    is_false, _ = conditions[invariant]
    return list(_alternatives(is_false.all_of))


def _alternatives(option: Option) -> Iterator[Option]:
    """An option that is just one clause is replaced by the options of that."""
    if len(option) == 1 and not isinstance(option[0], AtLeast):
        for inner in watched(option[0]):
            yield from _alternatives(inner)
    else:
        yield option


def _of_atom(atom: NetAtom, value: bool, sums: Sums) -> _Condition:
    assert not isinstance(atom, Fires)
    clauses = sums.clauses(atom, value)
    return _Condition(list(clauses), 1, 1 + sum([len(option) for clause in clauses for option in clause]))


def _combined(operator: str, operands: list[tuple[_Condition, _Condition]]) -> tuple[_Condition, _Condition]:
    are_false, are_true = [each for each, _ in operands], [each for _, each in operands]
    match operator:
        case "true":
            return _FALSE, _TRUE
        case "false":
            return _TRUE, _FALSE
        case "!":
            return are_true[0], are_false[0]
        case "&":
            return _any_of(are_false), _all_of(are_true)
        case "|":
            return _all_of(are_false), _any_of(are_true)
        case "->":
            return _all_of([are_true[0], are_false[1]]), _any_of([are_false[0], are_true[1]])
    agree = _any_of([_all_of(are_false), _all_of(are_true)])
    differ = _any_of([_all_of([are_false[0], are_true[1]]), _all_of([are_true[0], are_false[1]])])
    return (agree, differ) if operator == "xor" else (differ, agree)


def _all_of(conditions: list[_Condition]) -> _Condition:
    items = [item for condition in watched(conditions) for item in condition.all_of]
    return _Condition(items, max([x.depth for x in conditions]), sum([x.size for x in conditions]))


def _any_of(conditions: list[_Condition]) -> _Condition:
    clause = [condition.all_of for condition in conditions]
    return _Condition([clause], 1 + max([x.depth for x in conditions]), sum([x.size for x in conditions]))
