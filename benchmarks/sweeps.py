"""The paper's sweeps of its sampler over ε and δ, and over K and p⊥."""

from __future__ import annotations

import argparse
import random
import statistics
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.output import publish, table
from benchmarks.random_automata import paper_like
from benchmarks.random_pairs import LETTERS, STATES
from imc2_plugin import Automaton, check_inclusion


class Size(NamedTuple):
    pairs: int
    seeds: int
    epsilon: Sequence[float]
    delta: Sequence[float]
    max_visits: Sequence[int]
    stop_probability: Sequence[float]


SIZES = {
    "quick": Size(100, 1, (0.00001, 0.00051, 0.00501), (0.0001, 0.0201, 0.0501), (2, 3, 11, 301), (0.05, 0.5, 0.95)),
    "full": Size(
        100,
        10,
        [round(0.00001 + 0.0005 * n, 5) for n in range(11)],
        [round(0.0001 + 0.005 * n, 4) for n in range(11)],
        (2, 3, 4, 5, 6, 8, 11, 51, 101, 301),
        [n / 20 for n in range(1, 20)],
    ),
}


def sweep(pairs: list[tuple[Automaton, Automaton]], size: Size, down: str, across: str) -> str:
    def cell(options: dict[str, Any]) -> str:
        results = [check_inclusion(*p, strategy="paper", seed=s, **options) for p in pairs for s in range(size.seeds)]
        others = [result.seconds for result in results if not result.refuted]
        return f"{len(results) - len(others)}; {1000 * statistics.mean(others or [0]):.0f} ms"

    columns = getattr(size, across)
    rows = [[str(row), *(cell({down: row, across: column}) for column in columns)] for row in getattr(size, down)]
    return table([f"{down} \\ {across}", *map(str, columns)], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", choices=SIZES, default="quick", help="full is the paper's grid")
    parser.add_argument("--out", type=Path, default=Path("results/sweeps"))
    args = parser.parse_args()
    size, rng = SIZES[args.size], random.Random(0)
    alphabets = rng.choices(LETTERS, k=size.pairs)
    pairs = [(paper_like(rng.choice(STATES), n, rng), paper_like(rng.choice(STATES), n, rng)) for n in alphabets]
    legend = f"Each cell: refutations in {size.pairs * size.seeds} runs; mean time of the other runs.\n"
    tables = [sweep(pairs, size, "epsilon", "delta"), sweep(pairs, size, "max_visits", "stop_probability")]
    publish("\n".join([legend, *tables]), args.out, "table.md")


if __name__ == "__main__":
    main()
