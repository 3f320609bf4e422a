"""Time single calls on tiny pairs against Spot's own `contains`, in one warm process.

Each random formula is translated twice, without and with simplification. Those two are a pair that holds; the
translations of two different formulas make a pair that fails.
"""

from __future__ import annotations

import argparse
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import spot

from benchmarks.output import publish, table
from imc2_plugin import check_inclusion, load
from imc2_plugin.spot import contains

MOST_STATES = 12
ROUNDS = 7
CALLS = "the drop-in `contains`", "`check_inclusion` on loaded automata", "`check_inclusion` on Spot's objects"


def translations(count: int, seed: int) -> Iterator[tuple[Any, Any]]:
    formulas = spot.randltl(4, tree_size=15, seed=seed)
    while count:
        formula = next(formulas)
        pair = spot.translate(formula, "low", "any"), spot.translate(formula, "small")
        if max(automaton.num_states() for automaton in pair) <= MOST_STATES:
            count -= 1
            yield pair


def pairs(count: int, seed: int) -> dict[str, list[tuple[Any, Any]]]:
    holding = list(translations(count, seed))
    mixed = [(a, b) for (a, _), (_, b) in pairwise(holding)]
    return {"holds": holding, "fails": [(a, b) for a, b in mixed if not spot.contains(b, a)]}


def microseconds(*jobs: Callable[[], object]) -> list[float]:
    """The jobs take turns, so that a slow spell of the machine falls on all."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(ROUNDS):
        for job, column in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            column.append(1e6 * (time.perf_counter() - start))
    return list(map(statistics.median, times))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("results/small-calls"))
    args = parser.parse_args()
    rows = []
    for kind, group in pairs(args.count, args.seed).items():
        timings = [
            microseconds(
                partial(spot.contains, b, a),
                partial(contains, b, a),
                partial(check_inclusion, load(a), load(b), prover="builtin"),
            )
            + microseconds(partial(check_inclusion, a, b, prover="builtin"))  # apart, as it would slow Spot's down
            for a, b in group
        ]
        theirs, *ours = map(statistics.median, zip(*timings, strict=True))
        for call, median in zip(CALLS, ours, strict=True):
            rows.append([call, kind, len(group), round(median), round(theirs), median / theirs])
    publish(table(["call", "inclusion", "pairs", "µs", "Spot's µs", "ratio"], rows), args.out, "table.md")


if __name__ == "__main__":
    main()
