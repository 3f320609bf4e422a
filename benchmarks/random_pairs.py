"""The paper's Table 1: random automata of 10 to 250 states and 2 to 20 letters, imc2 against Spot."""

from __future__ import annotations

import argparse
import itertools
import random
import shutil
import tempfile
from pathlib import Path

from benchmarks.output import cactus, publish, verdict_table
from benchmarks.peers import Timing, texts_for_spot, time_ours, time_spot, warm_up
from benchmarks.random_automata import paper_like
from imc2_plugin import to_ba

STATES = (*range(10, 100, 10), *range(100, 251, 25))
LETTERS = range(2, 21, 2)
SIZES = {"quick": 1, "full": 100}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", choices=SIZES, default="quick", help="1 or 100 pairs for each of the 160 cells")
    parser.add_argument("--pairs-per-cell", type=int, help="any other size")
    parser.add_argument("--cap", type=float, default=10.0, help="seconds for one tool on one pair (default: 10)")
    parser.add_argument("--spot-cap", type=float, help="a lower cap for Spot, which reaches it on most pairs")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("results/random_pairs"))
    args = parser.parse_args()
    rng, spot_cap = random.Random(args.seed), args.spot_cap or args.cap
    timings: dict[str, list[Timing]] = {"imc2": [], "imc2, paper's sampler": [], "Spot": []}
    cells = list(itertools.product(STATES, LETTERS)) * (args.pairs_per_cell or SIZES[args.size])
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        a, b = Path(folder, "a.ba"), Path(folder, "b.ba")
        for states, letters in cells:
            for path in (a, b):
                path.write_text(to_ba(paper_like(states, letters, rng)))
            timings["imc2"].append(time_ours(a, b, args.cap))
            timings["imc2, paper's sampler"].append(time_ours(a, b, args.cap, strategy="paper"))
            timings["Spot"].append(time_spot(texts_for_spot(a, b), spot_cap))
            if {timings["imc2"][-1].verdict, timings["Spot"][-1].verdict} >= {"included", "not-included"}:
                print("the verdicts differ on", shutil.copytree(folder, args.out / f"disputed-{len(timings['Spot'])}"))
    open_pairs = sum(
        ours.verdict == "no-counterexample" and spot.verdict in ("timeout", "crash")
        for ours, spot in zip(timings["imc2"], timings["Spot"], strict=True)
    )
    publish(f"{verdict_table(timings)}\nPairs that neither imc2 nor Spot decides: {open_pairs}\n", args.out, "table.md")
    cactus(
        timings,
        args.out / "cactus.png",
        f"{len(cells):,} random pairs, capped at {args.cap:g} s, Spot at {spot_cap:g} s",
    )


if __name__ == "__main__":
    main()
