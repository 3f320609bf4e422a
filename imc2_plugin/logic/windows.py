"""Obligations that imply one another. Without this, G(r -> F[0:16] g) keeps every set of deadlines, not the earliest.

A *window* lists formulas that differ only in how far they look ahead, so that each implies all that follow it. A state
of a tableau needs only the first that it has. To drop a formula can only add words, so no proof rests on these rules.
"""

from __future__ import annotations

from imc2_plugin.logic.normal_form import AND, NEXT, TEMPORAL, NormalForm
from imc2_plugin.support.clock import checkpoint, watched


def windows_of(table: NormalForm) -> list[list[int]]:
    """No formula is in two of them."""
    if NEXT not in table.kinds:
        return []
    windows, placed = [], set[int]()
    for chain in _chains(table):
        postponed = [number ^ (x & 1) for x in watched(chain) if (number := table.find(NEXT, [x & ~1])) is not None]
        for window in [x ^ 1 for x in chain], [x ^ 1 for x in postponed], postponed[::-1]:
            if len(free := [formula for formula in window if formula not in placed]) > 1:
                windows.append(free)
                placed.update(free)
    return windows


def _chains(table: NormalForm) -> list[list[int]]:
    """Each is a, a & X a, a & X(a & X a), and so on. Those are G[0:n] a, and their negations are F[0:n] !a."""
    chains: list[list[int]] = []
    ending_in: dict[tuple[int, tuple[int, ...]], list[int]] = {}  # by its last formula and the conjuncts of its first
    for formula in watched(range(0, len(table), 2)):
        if table.kinds[formula >> 1] != AND or table.sorts[formula >> 1] != TEMPORAL:
            continue
        conjuncts = table.conjuncts(formula)
        for later in [x for x in conjuncts if table.kinds[x >> 1] == NEXT]:
            checkpoint()
            (shorter,), now = table.operands(later), tuple([x for x in conjuncts if x != later])
            if table.conjuncts(shorter) == now:
                chains.append(chain := [shorter])
            elif (shorter, now) in ending_in:
                chain = ending_in.pop((shorter, now))
            else:
                continue
            chain.append(formula)
            ending_in[formula, now] = chain
            break
    return chains
