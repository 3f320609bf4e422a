"""Run a manifest on imc2 and Spot, and on ROLL, RABIT and FORKLIFT if given; write a table and a cactus plot.

imc2 and Spot are timed from the files to the verdict, each in a fork of one warm process. The Java
tools are timed as whole processes, so with any of them `imc2 check` is timed that way too.
"""

from __future__ import annotations

import argparse
import statistics
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.output import cactus, publish, table, verdict_table
from benchmarks.peers import Timing, texts_for_spot, time_jar, time_ours, time_process, time_spot, warm_up
from imc2_plugin.batch.manifest import read_manifest

JAVA_TOOLS = ("roll", "rabit", "forklift")
Tool = Callable[[Path, Path, float], Timing]


def chosen_tools(args: argparse.Namespace) -> dict[str, Tool]:
    options: dict[str, Any] = {"strategy": args.strategy, "prover": args.prover}
    flags = [f"--{name}={value}" for name, value in options.items() if value]

    def whole_process(a: Path, b: Path, cap: float) -> Timing:
        command = [sys.executable, "-m", "imc2_plugin", "check", "--json", *flags, str(a), str(b)]
        return time_process(command, {}, cap, {f'"{v}"': v for v in ("not-included", "included", "no-counterexample")})

    tools: dict[str, Tool] = {
        "imc2": lambda a, b, cap: time_ours(a, b, cap, args.rehearsals, **options),
        "Spot": lambda a, b, cap: time_spot(texts_for_spot(a, b), cap, rehearsals=args.rehearsals),
    }
    jars = {name.upper(): partial(time_jar, name, getattr(args, name)) for name in JAVA_TOOLS if getattr(args, name)}
    return tools | ({"imc2 process": whole_process, **jars} if jars else {})


def ratio_table(timings: dict[str, list[Timing]]) -> str:
    rows = []
    for peer in timings:
        if not peer.startswith("imc2"):
            ours = timings["imc2" if peer == "Spot" else "imc2 process"]
            for name, refuted in (("imc2 refutes", True), ("the others", False)):
                pairs = [
                    (t, o) for t, o in zip(timings[peer], ours, strict=True) if (o.verdict == "not-included") == refuted
                ]
                if pairs:
                    total = sum(t.seconds for t, _ in pairs) / sum(o.seconds for _, o in pairs)
                    rows.append(
                        [peer, name, len(pairs), total, statistics.median(t.seconds / o.seconds for t, o in pairs)]
                    )
    return table(["peer", "problems", "count", "its total time / ours", "median ratio"], rows)


def family_table(names: list[str], ours: list[Timing], theirs: list[Timing]) -> str:
    """Against Spot. A problem's family is its id up to the first slash."""
    families: dict[str, list[tuple[Timing, Timing]]] = {}
    for name, pair in zip(names, zip(ours, theirs, strict=True), strict=True):
        families.setdefault(name.partition("/")[0] if "/" in name else "others", []).append(pair)
    rows = []
    for family, pairs in [*families.items(), ("all", list(zip(ours, theirs, strict=True)))]:
        sides = list(zip(*pairs, strict=True))
        unanswered = [sum(t.verdict in ("timeout", "crash") for t in side) for side in sides]
        seconds = [sum(t.seconds for t in side) for side in sides]
        median = statistics.median(t.seconds / o.seconds for o, t in pairs)
        rows.append([family, len(pairs), *unanswered, *seconds, seconds[1] / seconds[0], median])
    header = "family", "problems", "we fail", "Spot fails", "our seconds", "Spot's", "total ratio", "median ratio"
    return table(header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifest")
    parser.add_argument("--match", default="", help="only rows whose id contains this")
    parser.add_argument("--cap", type=float, default=5.0, help="seconds for one tool on one problem (default: 5)")
    parser.add_argument("--rehearsals", type=int, default=0, help="untimed runs of imc2 and Spot before the timed one")
    parser.add_argument("--strategy", default="auto")
    parser.add_argument("--prover")
    for name in JAVA_TOOLS:
        parser.add_argument(f"--{name}", type=Path, metavar="JAR")
    parser.add_argument("--out", type=Path, default=Path("results/compare"))
    args = parser.parse_args()
    rows = [row for row in read_manifest(args.manifest) if args.match in row.id and row.expected != "error"]
    tools = chosen_tools(args)
    timings: dict[str, list[Timing]] = {name: [] for name in tools}
    warm_up()
    for row in rows:
        for name, tool in tools.items():
            timings[name].append(tool(Path(str(row.a.place)).resolve(), Path(str(row.b.place)).resolve(), args.cap))
    wrong = [
        row.id
        for row, t in zip(rows, timings["imc2"], strict=True)
        if {row.expected, t.verdict} == {"included", "not-included"}
    ]
    families = family_table([row.id for row in rows], timings["imc2"], timings["Spot"])
    summary = (
        f"{verdict_table(timings)}\n{ratio_table(timings)}\n{families}\nWrong verdicts of imc2: {wrong or 'none'}\n"
    )
    publish(summary, args.out, "table.md")
    cactus(timings, args.out / "cactus.png", f"{len(rows)} problems, {args.cap:g} s cap")


if __name__ == "__main__":
    main()
