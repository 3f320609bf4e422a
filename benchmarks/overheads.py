"""Measure what surrounds the search, each as a ratio: reading, start-up, threads, size and batch jobs."""

from __future__ import annotations

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.output import publish, table
from benchmarks.peers import texts_for_spot, warm_up
from benchmarks.random_automata import tabakov_vardi
from imc2_plugin import check_inclusion, load
from imc2_plugin.batch.manifest import read_manifest

EXAMPLES = Path(__file__).parent.parent / "examples"
IMC2 = str(Path(sys.executable).with_name("imc2"))
Row = tuple[str, float, float]


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def medians(rounds: int, *jobs: Callable[[], object]) -> list[float]:
    """The jobs take turns, so that a slow spell of the machine falls on all."""
    return [statistics.median(column) for column in zip(*([*map(seconds, jobs)] for _ in range(rounds)), strict=True)]


def command(*words: object) -> Callable[[], object]:
    return partial(subprocess.run, list(map(str, words)), stdout=subprocess.DEVNULL)


def reading(manifest: str) -> Iterator[Row]:
    import spot

    warm_up()
    paths = sorted({Path(str(side.place)) for row in read_manifest(manifest) for side in (row.a, row.b)})
    files = {path: texts_for_spot(path, path)[0] for path in paths if path.suffix == ".hoa"}
    ours, theirs = medians(3, lambda: all(map(load, files)), lambda: all(map(spot.automaton, files.values())))
    yield f"`load` against Spot's reader, {len(files)} HOA files", ours, theirs


def start_up(manifest: str) -> Iterator[Row]:
    for names in (("arbiter.hoa", "response.hoa"), ("figure1-A.ba", "figure1-B.ba")):
        check = command(IMC2, "check", "--json", *(EXAMPLES / name for name in names))
        ours, bare = medians(31, check, command(sys.executable, "-c", "pass"))
        yield f"`imc2 check --json` on {names[0]} against `python -c pass`", ours, bare


def threads(manifest: str) -> Iterator[Row]:
    a = tabakov_vardi(100, 4, 2.0, 0.3, random.Random(0))
    one, two = medians(5, *(partial(check_inclusion, a, a, strategy="paper", samples=10**6, threads=n) for n in (1, 2)))
    yield "1,000,000 samples, one thread against two", one, two


def size(manifest: str) -> Iterator[Row]:
    """A random automaton with ten edges a state, as A and then as B, against one that accepts every word."""
    with tempfile.TemporaryDirectory() as folder:
        header = 'HOA: v1\nStart: 0\nAP: 2 "p" "q"\nAcceptance: 1 Inf(0)\n--BODY--\n'
        (other := Path(folder, "all.hoa")).write_text(f"{header}State: 0 {{0}}\n[t] 0\n--END--\n")
        labels, rng = ["0&1", "0&!1", "!0&1", "!0&!1"], random.Random(0)
        large, small = paths = [Path(folder, f"{states}.hoa") for states in (10**6, 10**5)]
        for path in paths:
            with path.open("w") as file:
                file.write(header)
                for state in range(states := int(path.stem)):
                    file.write(f"State: {state}{' {0}' * (state % 5 == 0)}\n")
                    file.writelines(f"[{labels[n % 4]}] {rng.randrange(states)}\n" for n in range(10))
                file.write("--END--\n")
        for side, order in (("A", 1), ("B", -1)):
            commands = [[IMC2, "check", "--json", *[str(path), str(other)][::order]] for path in (large, small)]
            big, little = medians(3, *(command(*words) for words in commands))
            peak = os.wait4(subprocess.Popen(commands[0], stdout=subprocess.DEVNULL).pid, 0)[2].ru_maxrss
            yield f"10,000,000 edges in {side} (peak {peak / 1e6:.2f} GB) against 1,000,000", big, little


def jobs(manifest: str) -> Iterator[Row]:
    def batch(count: int) -> None:
        with tempfile.TemporaryDirectory() as folder:
            command(IMC2, "batch", manifest, "--out", Path(folder, "results"), "--jobs", count)()

    one, two = medians(3, partial(batch, 1), partial(batch, 2))
    yield "`imc2 batch`, one job against two", one, two


def main() -> None:
    measures = {measure.__name__: measure for measure in (reading, start_up, threads, size, jobs)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifest", help="for reading and jobs")
    parser.add_argument("--only", choices=measures, action="append")
    parser.add_argument("--out", type=Path, default=Path("results/overheads"))
    args = parser.parse_args()
    rows = [(*row, row[1] / row[2]) for name in args.only or measures for row in measures[name](args.manifest)]
    publish(table(["measure", "seconds", "against", "ratio"], rows), args.out, "table.md")


if __name__ == "__main__":
    main()
