"""The tableau of a formula, after Couvreur (FM 1999). Certificates rest on it; the kernel has a twin that is fast.

A state is a set of formulas that have to hold from now on. A *term* is one way to meet them: some literals and wide
plain formulas hold now, some formulas hold from the next step on, and some untils are put off. Sets and terms are
integers, with a bit for each. A formula of the past holds just if it is in the state; `memory.py` sees to that.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import or_

from imc2_plugin.logic.acceptance import Acceptance
from imc2_plugin.logic.normal_form import AND, ATOM, CONSTANT, FAIR, FALSE, NEXT, PAST, WIDE, NormalForm
from imc2_plugin.logic.plain_formulas import is_satisfiable
from imc2_plugin.support.bitsets import bits, members
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import require_memory

_TERM_BYTES = 100


class Tableau:
    def __init__(self, table: NormalForm, root: int, acceptance: Acceptance, windows: Sequence[list[int]] = ()) -> None:
        self.table, self.acceptance = table, acceptance
        self.start = bits(table.conjuncts(root))
        self._next, self._put_off = len(table), 2 * len(table)  # where those parts of a term start
        self.literals, self.now = (1 << 2 + 2 * len(table.atoms)) - 1, (1 << self._next) - 1
        self._even = (1 << self._put_off) // 3  # the first bit of each formula that has its negation beside it
        self._unmarking = [self._put_off + until for until in self.acceptance.untils]
        self._unmarking += [self._next + option for option in self.acceptance.options]
        self._pasts = bits(table.pasts)
        self._places = {x: (number, rank) for number, window in enumerate(windows) for rank, x in enumerate(window)}
        self._in_windows = bits(self._places)
        self._assumed, self._remembered, self._bytes = 0, 0, 0
        self._terms: dict[int, list[int]] = {}

    def target(self, term: int) -> int:
        """Of the formulas of one window, it has only the first."""
        target = (term >> self._next) & self.now
        if not target & self._in_windows:
            return target
        last_to_first = sorted(members(target & self._in_windows), key=self._places.__getitem__, reverse=True)
        first_of_each = {self._places[formula][0]: formula for formula in last_to_first}
        return target & ~self._in_windows | bits(first_of_each.values())

    def marks(self, term: int) -> frozenset[int]:
        """Those for the untils and the options. The others depend on the letter."""
        return frozenset([number for number, bit in enumerate(self._unmarking) if not term >> bit & 1])

    def terms(self, state: int, assumed: int, wanted: int) -> list[int]:
        """The minimal terms of a state on letters with the `assumed` literals. They keep only what is `wanted` now."""
        assumed, remembered = assumed | state & self.literals, state & self._pasts
        if assumed != self._assumed or remembered != self._remembered:
            self._assumed, self._remembered, self._bytes, self._terms = assumed, remembered, 0, {}
        factors = [self._terms_of(formula) for formula in members(state)]
        # A literal is forgotten as soon as no later factor can contradict it, which keeps the products small.
        kept = [wanted | ~self.now]
        for factor in watched(factors[:0:-1]):
            now = reduce(or_, factor, 0) & self.now
            kept.append(kept[-1] | (now & self._even) << 1 | (now >> 1) & self._even)
        product = [0]
        for factor, mask in zip(factors, reversed(kept), strict=False):
            product = self._times(product, factor, mask)
        return [term | assumed & wanted for term in product]

    def _terms_of(self, root: int) -> list[int]:
        table, pending = self.table, [root]
        while pending:
            checkpoint()
            if (formula := pending.pop()) in self._terms:
                continue
            is_of_other_steps = table.kinds[formula >> 1] in (NEXT, PAST) or table.sorts[formula >> 1] == FAIR
            operands = [] if is_of_other_steps or table.widths[formula] == WIDE else table.operands(formula)
            if missing := [operand for operand in operands if operand not in self._terms]:
                pending += [formula, *missing]
                continue
            terms = self._terms[formula] = self._expanded(formula, [self._terms[operand] for operand in operands])
            self._bytes += self._size(len(terms))
        return self._terms[root]

    def _expanded(self, formula: int, operands: list[list[int]]) -> list[int]:
        table = self.table
        kind, is_negation = table.kinds[formula >> 1], formula & 1
        if table.sorts[formula >> 1] == FAIR:  # it is left to the acceptance condition
            return [self._from_next_step(formula)]
        if table.widths[formula] == WIDE:
            can_hold, can_fail = (is_satisfiable(table, [x, *members(self._assumed)]) for x in (formula, formula ^ 1))
            return [can_fail << formula] if can_hold else []
        if kind == CONSTANT:
            return [] if is_negation else [0]
        if kind == ATOM:
            return [] if self._assumed >> (formula ^ 1) & 1 else [(1 << formula) & ~self._assumed]
        if kind == PAST:
            is_remembered = self._remembered >> (formula & ~1) & 1
            return [0] if is_remembered != is_negation else []
        if kind == NEXT:
            return [self._from_next_step(*table.operands(formula))]
        if kind == AND:
            return _minimal([x for terms in operands for x in terms]) if is_negation else reduce(self._times, operands)
        (left, right), again = operands, self._from_next_step(formula)
        if not is_negation:  # a U b is b, or else a and X(a U b)
            return _minimal(right + self._times(left, [again | 1 << (self._put_off + formula)]))
        first, second = table.operands(formula)  # a R b is b, and also a or X(a R b)
        # G b asks for b anyway. But a fair formula has to stay in the state, where the acceptance condition sees it.
        implied = [x for x in table.conjuncts(second) if table.sorts[x >> 1] != FAIR] if first == FALSE else []
        return self._times(right, _minimal([*left, again]), ~(bits(implied) << self._next))

    def _from_next_step(self, formula: int) -> int:
        return bits(self.table.conjuncts(formula)) << self._next

    def _times(self, left: list[int], right: list[int], kept: int = -1) -> list[int]:
        """Each term of one list with each of the other, unless that has a formula and its negation."""
        require_memory(self._bytes + self._size(len(left) * len(right)), "translating the formula")
        unions = watched(one | other for one in left for other in right)
        terms = [term & kept for term in unions if not term & (term >> 1) & self._even]
        in_left, in_right = reduce(or_, left, 0), reduce(or_, right, 0)
        return _minimal(terms) if in_left & in_right or (in_left | in_right) & ~kept else terms

    def _size(self, terms: int) -> int:
        return terms * (_TERM_BYTES + len(self.table) // 2)


def _minimal(terms: list[int]) -> list[int]:
    """Without those that ask for more than another does."""
    kept: list[int] = []
    for term in sorted(set(terms), key=lambda term: (term.bit_count(), term)):
        checkpoint()
        if all(map((~term).__and__, kept)):
            kept.append(term)
    return kept
