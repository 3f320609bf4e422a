"""Time checks that find nothing on large random automata, against the time that reading them takes.

The automata have two letters and five edges a state, and three states in ten accept. Each state has an edge on both
letters, so that no short word is a counterexample.
"""

from __future__ import annotations

import argparse
import random
import tempfile
import time
from pathlib import Path

from benchmarks.output import publish, table
from imc2_plugin import check_inclusion, load

EDGES_PER_STATE, ACCEPTING = 5, 0.3
STATES_OF_A = 100


def write_random(path: Path, states: int, rng: random.Random) -> Path:
    def letters() -> list[int]:
        return [0, 1, *rng.choices((0, 1), k=EDGES_PER_STATE - 2)]

    accepting = [rng.random() < ACCEPTING for _ in range(states)]
    with path.open("w") as file:
        if path.suffix == ".ba":
            file.write("0\n")
            for state in range(states):
                file.writelines(f"{'ab'[x]},{state}->{rng.randrange(states)}\n" for x in letters())
            file.writelines(f"{state}\n" for state in range(states) if accepting[state])
        else:
            file.write('HOA: v1\nStart: 0\nAP: 1 "p"\nAcceptance: 1 Inf(0)\n--BODY--\n')
            for state in range(states):
                file.write(f"State: {state}{' {0}' * accepting[state]}\n")
                file.writelines(f"[{'!' * x}0] {rng.randrange(states)}\n" for x in letters())
            file.write("--END--\n")
    return path


def measure(name: str, a: Path, b: Path) -> list[object]:
    start = time.perf_counter()
    automata = load(a), load(b)
    reading = time.perf_counter() - start
    result = check_inclusion(*automata)
    return [name, result.verdict, reading, result.seconds, result.seconds / reading]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", type=int, default=1_000_000, help="states (default: 1,000,000)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("results/large"))
    args = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        small = write_random(Path(folder, "a.ba"), STATES_OF_A, random.Random(args.seed))
        for states in (args.largest // 10, args.largest):
            large = write_random(Path(folder, "b.ba"), states, random.Random(args.seed))
            rows.append(measure(f"{STATES_OF_A} states against {states:,}", small, large))
        for states in (args.largest // 100, args.largest // 10):
            large = write_random(Path(folder, "a.hoa"), states, random.Random(args.seed))
            rows.append(measure(f"{states:,} states against themselves", large, large))
    publish(table(["pair", "verdict", "seconds to read", "seconds to check", "ratio"], rows), args.out, "table.md")


if __name__ == "__main__":
    main()
