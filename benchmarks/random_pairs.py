"""The paper's Table 1: random automata of 10 to 250 states and 2 to 20 letters."""

from __future__ import annotations

import argparse
import itertools
import random
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.output import cactus, publish, verdict_table
from benchmarks.peers import Timing, texts_for_spot, time_ours, time_spot, warm_up
from benchmarks.random_automata import DENSITIES, paper_like
from imc2_plugin import to_ba
from imc2_plugin.contract.answer import CERTAIN

STATES = (*range(10, 100, 10), *range(100, 251, 25))
LETTERS = range(2, 21, 2)
SIZES = {"quick": 1, "full": 100}
TOOLS: dict[str, Callable[[Path, Path, float], Timing]] = {
    "prover": lambda a, b, cap: time_ours(a, b, cap, prover="builtin"),
    "search": time_ours,
    "paper": lambda a, b, cap: time_ours(a, b, cap, strategy="paper"),
    "Spot": lambda a, b, cap: time_spot(texts_for_spot(a, b), cap),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", choices=SIZES, default="quick", help="1 or 100 pairs for each of the 160 cells")
    parser.add_argument("--pairs-per-cell", type=int, help="any other size")
    parser.add_argument("--densities", type=float, nargs="+", default=DENSITIES, help="each automaton draws one")
    parser.add_argument("--tools", nargs="+", choices=TOOLS, default=list(TOOLS), help="all but Spot are imc2")
    parser.add_argument("--cap", type=float, default=10.0, help="seconds for one tool on one pair (default: 10)")
    parser.add_argument("--spot-cap", type=float, help="a lower cap for Spot, which reaches it on most pairs")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("results/random_pairs"))
    args = parser.parse_args()
    rng, caps = random.Random(args.seed), dict.fromkeys(TOOLS, args.cap) | {"Spot": args.spot_cap or args.cap}
    timings: dict[str, list[Timing]] = {tool: [] for tool in args.tools}
    cells, left_open = list(itertools.product(STATES, LETTERS)) * (args.pairs_per_cell or SIZES[args.size]), []
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        a, b = Path(folder, "a.ba"), Path(folder, "b.ba")
        for number, (states, letters) in enumerate(cells):
            for path in (a, b):
                path.write_text(to_ba(paper_like(states, letters, rng, args.densities)))
            for tool, results in timings.items():
                results.append(TOOLS[tool](a, b, caps[tool]))
            certain = {results[-1].verdict for results in timings.values()}.intersection(CERTAIN)
            if len(certain) != 1:
                kept = args.out / f"{'disputed' if certain else 'open'}-{number}"
                shutil.copytree(folder, kept, dirs_exist_ok=True)
                left_open.append(f"{kept}: {states} states, {letters} letters\n")
    publish(f"{verdict_table(timings)}\nOpen or disputed: {len(left_open)}\n{''.join(left_open)}", args.out, "table.md")
    cactus(timings, args.out / "cactus.png", f"{len(cells):,} random pairs, capped at {args.cap:g} s")


if __name__ == "__main__":
    main()
