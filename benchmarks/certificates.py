"""Write and verify a certificate for each problem of some manifests. Exits with 1 if one does not verify."""

from __future__ import annotations

import argparse
import statistics
import sys
import tempfile
from functools import lru_cache
from pathlib import Path

from benchmarks.output import publish, table
from imc2_plugin import Automaton, check_inclusion, load, load_all, verify
from imc2_plugin.batch.manifest import Side, read_manifest
from imc2_plugin.formats.reading import one_property

QUICK_SECONDS = 10


@lru_cache(maxsize=2)  # the rows of a net follow one another
def _loaded(side: Side) -> Automaton:
    source = side.place or side.name
    return load(source) if side.property is None else one_property(load_all(source), side.property, side.name)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifests", nargs="+")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every N-th problem")
    parser.add_argument("--cap", type=float, default=60.0, help="seconds to prove and write (default: 60)")
    parser.add_argument("--expected", help="take only the problems with this verdict")
    parser.add_argument("--skip-open", action="store_true", help="leave out what is not decided within the cap")
    parser.add_argument("--out", type=Path, default=Path("results/certificates"))
    args = parser.parse_args()
    rows = [row for manifest in args.manifests for row in read_manifest(manifest) if row.expected != "error"]
    rows = [row for row in rows if args.expected in (None, row.expected)]
    proofs, words, failures = [], 0, []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.cert")
        for row in rows[:: args.every]:
            a, b = _loaded(row.a), _loaded(row.b)
            result = check_inclusion(a, b, certificate=path, timeout=args.cap)
            if result.verdict == "unknown" and args.skip_open:
                continue
            checked = result if result.verdict == "unknown" else verify(path, a, b)
            if checked.verdict == "unknown" or checked.verdict != (row.expected or result.verdict):
                failures.append(f"{row.id}: {checked.reason or checked.verdict}")
            elif result.proved:
                proofs.append((path.stat().st_size / 1000, result.seconds, checked.seconds))
            else:
                words += 1
    names = "kB", "seconds to prove and write", "seconds to verify"
    figures = [[name, statistics.median(x), max(x)] for name, x in zip(names, zip(*proofs, strict=True), strict=False)]
    quick = sum(seconds <= QUICK_SECONDS for _, _, seconds in proofs)
    summary = f"{len(proofs)} proofs verify, {quick} of them within {QUICK_SECONDS} s; so do {words} words.\n"
    publish(summary + table(["a proof's", "median", "worst"], figures) + "\n".join(failures), args.out, "table.md")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
