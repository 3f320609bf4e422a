"""Times `imc2 check --prover builtin` beside Spin, on each property of the Promela models in a folder.

python -m benchmarks.promela [FOLDER] [--timeout SECONDS]

Both run as whole processes. Spin's time is that of writing, compiling and running its verifier, with the better of -O0
and -O2. What a tool leaves open costs it the whole timeout. The run fails if two verdicts contradict each other.
"""

from __future__ import annotations

import argparse
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.output import table
from benchmarks.peers import Timing
from imc2_plugin import InputError, load

OWN_MODELS = Path(__file__).parent / "models"
CERTAIN = ("included", "not-included")
# For the compiler, and for the verifier.
FLAGS = {
    "assertions": (["-DSAFETY", "-DNOCLAIM"], ["-E"]),
    "end-states": (["-DSAFETY", "-DNOCLAIM"], ["-A"]),
    "acceptance": (["-DNOCLAIM"], ["-a", "-A", "-E"]),
    "progress": (["-DNP"], ["-l", "-A", "-E"]),
}
SIZES = {"-O0": ["-m300000", "-w20"], "-O2": ["-m5000000", "-w24"]}
SECONDS_TO_OPTIMISE = 2


def output_of(commands: list[list[str]], seconds: float, folder: str | None = None) -> str:
    """That of the last, or nothing if time runs out."""
    end, output = time.perf_counter() + seconds, ""
    for command in commands:
        limit = ["timeout", "-s", "KILL", str(max(0.01, end - time.perf_counter()))]
        output = subprocess.run([*limit, *command], cwd=folder, capture_output=True, text=True, errors="replace").stdout
    return output


def run_ours(path: Path, name: str, timeout: float) -> Timing:
    command = [sys.executable, "-m", "imc2_plugin", "check", str(path), "--property", name, "--prover", "builtin"]
    start = time.perf_counter()
    output = output_of([[*command, "--timeout", str(timeout), "--json"]], 3 * timeout)
    verdict = json.loads(output)["verdict"] if output else "timeout"
    return Timing(verdict, time.perf_counter() - start) if verdict in CERTAIN else Timing("timeout", timeout)


def run_spin(path: Path, name: str, timeout: float) -> Timing:
    compiler_flags, pan_flags = FLAGS.get(name, ([], ["-a", "-N", name]))
    best = Timing("timeout", timeout)
    for level, sizes in SIZES.items():
        with tempfile.TemporaryDirectory() as folder:
            skipping = "" if name in FLAGS else "#define assert(x) skip\n"
            Path(folder, "m.pml").write_text(f'{skipping}#include "{path.resolve()}"\n')
            compiling = ["gcc", "-w", level, "-DVECTORSZ=16384", "-DMEMLIM=4000", *compiler_flags, "-o", "pan", "pan.c"]
            start = time.perf_counter()
            said = output_of(
                [["spin", "-a", "m.pml"], compiling, ["./pan", "-n", *sizes, *pan_flags]], best.seconds, folder
            )
            is_complete = "errors: 0" in said and not re.search("too small|not completed|MEMLIM", said)
            if "pan:1:" in said or is_complete:
                best = Timing("included" if is_complete else "not-included", time.perf_counter() - start)
        if best.seconds < SECONDS_TO_OPTIMISE:
            break
    return best


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?", default=OWN_MODELS)
    parser.add_argument("--timeout", type=float, default=5.0, help="seconds for a property (default: 5)")
    args = parser.parse_args()
    rows: list[tuple[str, Timing, Timing]] = []
    for path in sorted(args.folder.rglob("*.pml")):
        try:
            names = list(getattr(load(path), "properties", ()))
        except InputError as error:
            print(f"left out: {error}", file=sys.stderr)
            continue
        rows += [(f"{path.stem}: {x}", run_ours(path, x, args.timeout), run_spin(path, x, args.timeout)) for x in names]
    if not (decided := [(ours, spins) for _, ours, spins in rows if {ours.verdict, spins.verdict} != {"timeout"}]):
        parser.error("no property was decided")
    cells = [[name, *ours, *spins, spins.seconds / ours.seconds] for name, ours, spins in rows]
    print(table(["property", "imc2", "seconds", "Spin", "seconds", "ratio"], cells))
    total = sum(spins.seconds for _, spins in decided) / sum(ours.seconds for ours, _ in decided)
    median = statistics.median(spins.seconds / ours.seconds for ours, spins in decided)
    print(f"Ratio in total: {total:.2f}. At the median: {median:.2f}.")
    contrary = [name for name, ours, spins in rows if {ours.verdict, spins.verdict} == set(CERTAIN)]
    for name in contrary:
        print(f"The verdicts differ on {name}")
    return int(bool(contrary))


if __name__ == "__main__":
    sys.exit(main())
