"""The prover on one thread and on two, on the problems of a manifest. Exits with 1 if a result differs."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from benchmarks.output import publish, table
from imc2_plugin import check_inclusion, load
from imc2_plugin.batch.manifest import read_manifest

LONG_SECONDS = 0.1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifest")
    parser.add_argument("--cap", type=float, default=10.0, help="seconds for a problem (default: 10)")
    parser.add_argument("--out", type=Path, default=Path("results/threads"))
    args = parser.parse_args()
    times, differing = [], []
    for row in read_manifest(args.manifest):
        a, b = (load(side.place or side.name) for side in (row.a, row.b))
        check_inclusion(a, b, prover="builtin", timeout=LONG_SECONDS)  # so that neither run pays for the preparation
        one, two = (check_inclusion(a, b, prover="builtin", timeout=args.cap, threads=count) for count in (1, 2))
        if "unknown" not in (one.verdict, two.verdict):
            times.append((one.seconds, two.seconds))
            differing += [row.id] * (one.to_dict() | {"seconds": 0} != two.to_dict() | {"seconds": 0})
    rows = []
    for name, part in (("all", times), (f"over {LONG_SECONDS} s", [x for x in times if x[0] > LONG_SECONDS])):
        alone, together = (sum(x[column] for x in part) for column in (0, 1))
        rows += [[name, len(part), alone, together, alone / together]] if part else []
    header = ["problems", "decided", "seconds on one thread", "on two", "ratio"]
    publish(
        table(header, rows) + "".join(f"the results differ on {name}\n" for name in differing), args.out, "table.md"
    )
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
