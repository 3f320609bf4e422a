"""Times us beside verifypn on the contest's properties, each as a whole process from the files.

python -m benchmarks.nets MANIFEST --verifypn PROGRAM

The manifest has the columns id, net, properties and expected. A property that is left open counts as the whole cap.
"""

from __future__ import annotations

import argparse
import csv
import itertools
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from benchmarks.output import cactus, publish, table
from benchmarks.peers import Timing, time_process
from imc2_plugin import load_all
from imc2_plugin.formats.source import read_source

Row = dict[str, str]

IMC2 = [str(Path(sys.executable).with_name("imc2")), "check", "--prover", "builtin", "--json"]
EACH, TOGETHER, PEER = "imc2, a process for each property", "imc2, a process for each file", "verifypn"
_OUR_VERDICTS = {'"not-included"': "not-included", '"included"': "included", '"unknown"': "timeout"}
_PEERS_VERDICTS = {" FALSE TECHNIQUES": "not-included", " TRUE TECHNIQUES": "included"}


def files_of_properties(manifest: Path, every: int) -> Iterator[tuple[Path, Path, list[Row]]]:
    with manifest.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    files = [(key, list(group)) for key, group in itertools.groupby(rows, lambda x: (x["net"], x["properties"]))]
    for (net, properties), group in files[::every]:
        yield manifest.parent / net, manifest.parent / properties, group


def time_file(paths: list[str], ids: list[str], verifypn: Path, cap: float) -> dict[str, list[Timing]]:
    numbers = {each.name: str(number) for number, each in enumerate(load_all(paths[1]), 1)}
    timings: dict[str, list[Timing]] = {EACH: [], TOGETHER: _time_together(paths, ids, cap), PEER: []}
    for id_ in ids:
        timings[EACH].append(time_process([*IMC2, *paths, "--property", id_], {}, cap, _OUR_VERDICTS))
        command = [str(verifypn.resolve()), "-n", "-ltl", "-x", numbers[id_], *paths]
        timings[PEER].append(time_process(command, {}, cap, _PEERS_VERDICTS))
    return timings


def _time_together(paths: list[str], ids: list[str], cap: float) -> list[Timing]:
    """What the process takes beyond its checks is shared out among them."""
    start = time.perf_counter()
    output = subprocess.run([*IMC2, *paths, "--timeout", str(cap)], capture_output=True).stdout
    seconds = time.perf_counter() - start
    results = {result["id"]: result for result in map(json.loads, output.splitlines())}
    overhead = (seconds - sum(result["seconds"] for result in results.values())) / len(ids)
    return [
        Timing("timeout", cap + overhead)
        if id_ not in results or results[id_]["verdict"] == "unknown"
        else Timing(results[id_]["verdict"], results[id_]["seconds"] + overhead)
        for id_ in ids
    ]


def report(rows: Sequence[Row], timings: Mapping[str, Sequence[Timing]]) -> str:
    def total(tool: str, chosen: Sequence[int]) -> float:
        return sum(timings[tool][index].seconds for index in chosen)

    known = [index for index, row in enumerate(rows) if row["expected"] != "unknown"]
    false, true = ([index for index in known if rows[index]["expected"] == x] for x in ("not-included", "included"))
    everything, summary, contrary = range(len(rows)), [], []
    for tool, results in timings.items():
        right = [sum(results[index].verdict == rows[index]["expected"] for index in part) for part in (false, true)]
        ratios = [total(PEER, part) / total(tool, part) if part else "" for part in (everything, false, true)]
        median = statistics.median(x.seconds / y.seconds for x, y in zip(timings[PEER], results, strict=True))
        summary.append([tool, *right, total(tool, everything), *ratios, median])
        contrary += [
            f"{tool} contradicts the manifest on {rows[index]['id']}\n"
            for index in known
            if results[index].verdict in {"included", "not-included"} - {rows[index]["expected"]}
        ]
    families: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        families.setdefault(row["id"].partition("-")[0], []).append(index)
    by_family = [[name, *(total(tool, part) for tool in timings)] for name, part in families.items()]
    header = ["tool", f"refuted of {len(false)}", f"proved of {len(true)}", "seconds", "total ratio"]
    header += ["on the false", "on the true", "median ratio"]
    return "\n".join([table(header, summary), table(["seconds", *timings], by_family), "".join(contrary)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("manifest", type=Path)
    parser.add_argument("--verifypn", type=Path, required=True, metavar="PROGRAM")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every N-th file of properties")
    parser.add_argument("--cap", type=float, default=5.0, help="seconds for a property (default: 5)")
    parser.add_argument("--out", type=Path, default=Path("results/nets"))
    args = parser.parse_args()
    rows, timings = list[Row](), dict[str, list[Timing]]()
    for *files, group in files_of_properties(args.manifest, args.every):
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, "model.pnml"), Path(folder, "properties.xml")]
            for path, file in zip(paths, files, strict=True):  # verifypn reads no gzip
                path.write_text(read_source(file).text, encoding="utf-8")
            for tool, results in time_file(
                list(map(str, paths)), [x["id"] for x in group], args.verifypn, args.cap
            ).items():
                timings.setdefault(tool, []).extend(results)
        rows += group
    publish(report(rows, timings), args.out, "table.md")
    (args.out / "times.json").write_text(json.dumps({"id": [row["id"] for row in rows]} | timings), encoding="utf-8")
    cactus(timings, args.out / "cactus.png", f"{len(rows):,} properties of Petri nets, {args.cap:g} s for each")


if __name__ == "__main__":
    main()
