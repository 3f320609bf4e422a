"""On pairs whose p_Z is known exactly, the rate of misses over many seeds must stay within δ.

A is that of the paper's Fig. 1 and B accepts a^n b^ω for n < k, as in its Fig. 3. A sample is a counterexample
if it takes a, and goes on, n ≥ k times and then takes b, which K allows up to n = K − 2.
"""

from __future__ import annotations

import argparse
import math
import sys
from pathlib import Path

from benchmarks.output import publish, table
from imc2_plugin import Automaton, Options, check_inclusion, load

SEEDS = {"quick": 1_000, "full": 20_000}
MAX_VISITS = 11
TOLERATED_DEVIATIONS = 4


def figure3(k: int) -> Automaton:
    edges = [(n, "b", "b") for n in [*range(k), "b"]] + [(n, "a", n + 1) for n in range(k - 1)]
    return Automaton.from_transitions(edges, initial=[0], accepting=["b"])


def counterexample_probability(k: int) -> float:
    return sum(0.25**n / 2 for n in range(k, MAX_VISITS - 1))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", choices=SEEDS, default="quick")
    parser.add_argument("--out", type=Path, default=Path("results/calibration"))
    args = parser.parse_args()
    a, seeds, rows, calibrated = (
        load(Path(__file__).parent.parent / "examples/figure1-A.ba"),
        SEEDS[args.size],
        [],
        True,
    )
    for k, share, delta in [(1, 1.0, 0.02), (2, 1.0, 0.2), (3, 0.9, 0.02), (4, 0.9, 0.2), (4, 0.5, 0.02)]:
        b, p = figure3(k), counterexample_probability(k)
        epsilon = share * p
        runs = (
            check_inclusion(a, b, strategy="paper", epsilon=epsilon, delta=delta, max_visits=MAX_VISITS, seed=seed)
            for seed in range(seeds)
        )
        rate = sum(not result.refuted for result in runs) / seeds
        samples = Options(epsilon=epsilon, delta=delta).sample_count
        exact = (1 - p) ** samples
        calibrated &= abs(rate - exact) <= TOLERATED_DEVIATIONS * math.sqrt(exact * (1 - exact) / seeds) + 1 / seeds
        rows.append([p, epsilon, samples, delta, exact, rate])
    publish(table(["p_Z", "ε", "M", "δ", "exact miss rate", f"over {seeds:,} seeds"], rows), args.out, "table.md")
    return 0 if calibrated else 1


if __name__ == "__main__":
    sys.exit(main())
