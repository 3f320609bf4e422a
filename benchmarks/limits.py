"""Measure how far the command goes past `--timeout` and `--max-memory`, on inputs in which two sizes multiply.

Each problem runs as a whole process, with and without the prover. What a run on two tiny automata takes is deducted.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks.multiplying import PROBLEMS, Problem, everything
from benchmarks.output import publish, table


class Usage(NamedTuple):
    outcome: str
    seconds: float
    megabytes: float


def usage(problem: Problem, flags: list[str]) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, str(number)) for number in range(len(problem.texts))]
        for path, text in zip(paths, problem.texts, strict=True):
            path.write_text(text)
        command = [sys.executable, "-m", "imc2_plugin", problem.command, *map(str, paths), "--json", *flags]
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
            assert child.stdout is not None
            output = child.stdout.read()
            _, status, used = os.wait4(child.pid, 0)
    outcome = json.loads(output)["verdict"] if output else f"exit code {os.waitstatus_to_exitcode(status)}"
    return Usage(outcome, time.perf_counter() - start, used.ru_maxrss / 1024)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=4000, help="of each factor (default: 4,000)")
    parser.add_argument("--timeout", type=float, default=1)
    parser.add_argument("--max-memory", type=float, default=50)
    parser.add_argument("--match", default="", help="only the problems whose name has this text")
    parser.add_argument("--out", type=Path, default=Path("results/limits"))
    args = parser.parse_args()
    limits = ["--timeout", str(args.timeout), "--max-memory", str(args.max_memory)]
    tiny = usage(Problem("check", [everything()] * 2), limits)
    rows: list[tuple[str, str, str, float, float]] = []
    for name in (name for name in PROBLEMS if args.match in name):
        problem = PROBLEMS[name](args.size)
        for prover in [[], ["--prover", "builtin"]][: 1 if problem.command == "verify" else 2]:
            outcome, seconds, megabytes = usage(problem, limits + prover)
            rows.append((name, " ".join(prover), outcome, seconds - tiny.seconds, megabytes - tiny.megabytes))
    worst = ("the most", "", "", max(row[3] for row in rows), max(row[4] for row in rows))
    publish(table(["problem", "flags", "outcome", "seconds", "MB"], [*rows, worst]), args.out, "table.md")


if __name__ == "__main__":
    main()
