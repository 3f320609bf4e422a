"""Times the search beside Spin's, on the dining philosophers as a network and in Promela.

python -m benchmarks.spin [COUNT]

Both have the same states. The run fails if the exhaustive searches count them differently, or a verdict differs.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks.output import table
from benchmarks.philosophers import STARVATION, philosophers
from imc2_plugin import Query, check_inclusion, load, parse, to_ba
from imc2_plugin.engines.systems.sweeping import Sweeping
from imc2_plugin.kernel.systems import Outcome

PROMELA = """
#define THINKS 0
#define HUNGRY 1
#define WAITS 2
#define EATS 3
byte phase[COUNT];
bit held[COUNT];
#define next ((_pid + 1) % COUNT)
#define first (_pid < next -> _pid : next)
#define second (_pid < next -> next : _pid)

active [COUNT] proctype philosopher() {
    do
    :: d_step { phase[_pid] == THINKS; phase[_pid] = HUNGRY }
    :: d_step { phase[_pid] == HUNGRY && !held[first]; held[first] = 1; phase[_pid] = WAITS }
    :: d_step { phase[_pid] == WAITS && !held[second]; held[second] = 1; phase[_pid] = EATS }
    :: d_step { phase[_pid] == EATS; held[first] = 0; held[second] = 0; phase[_pid] = THINKS }
    od
}
"""
EXCLUSION = "ltl:G!(p0.eats & p1.eats)"
IN_PROMELA = {
    EXCLUSION: "[] !(phase[0] == EATS && phase[1] == EATS)",
    STARVATION: "[] (phase[0] == HUNGRY -> <> phase[0] == EATS)",
}


def promela_text(count: int, formula: str) -> str:
    return f"#define COUNT {count}\n{PROMELA}\nltl claim {{ {IN_PROMELA[formula]} }}\n"


def timed(command: list[str], folder: str) -> tuple[str, float]:
    start = time.perf_counter()
    output = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    return output, time.perf_counter() - start


def run_spin(count: int, formula: str, *flags: str) -> tuple[bool, int, float, float]:
    """Whether it holds, the states that are stored, and the seconds to compile and to search."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "m.pml").write_text(promela_text(count, formula))
        steps = (
            ["spin", "-a", "m.pml"],
            ["gcc", "-O2", "-DNFAIR=8", *["-DSAFETY"] * ("-a" not in flags), "-o", "pan", "pan.c"],
        )
        compiling = sum(timed(step, folder)[1] for step in steps)
        output, searching = timed(["./pan", "-n", f"-m{min(4**count, 10**7)}", *flags], folder)
    states = re.search(r"(\d+) states, stored", output)
    assert states is not None, output
    assert "too small" not in output, output
    return "errors: 0" in output, int(states[1]), compiling, searching


def run_ours(count: int, formula: str, *flags: str) -> tuple[bool, float]:
    """As a whole process, from the files."""
    with tempfile.TemporaryDirectory() as folder:
        components = philosophers(count, takes_both=False).components
        for name, component in components.items():
            Path(folder, f"{name}.ba").write_text(to_ba(component))
        command = [sys.executable, "-m", "imc2_plugin", "check", *(f"{name}.ba" for name in components), formula]
        output, seconds = timed([*command, "--prover", "builtin", "--json", *flags], folder)
    assert '"unknown"' not in output, output
    return '"included"' in output, seconds


def main(count: int) -> None:
    check_inclusion(philosophers(2, takes_both=False), EXCLUSION)  # so that no row pays for the imports
    holds, states, _, searching = run_spin(count, EXCLUSION)
    network = Query(philosophers(count, takes_both=False), load(EXCLUSION))
    model = parse(promela_text(count, EXCLUSION))
    rows = []
    for name, query in ("network", network), ("Promela", Query(model, model.properties["claim"])):  # type: ignore[attr-defined]
        for threads in (1, 2):
            start = time.perf_counter()
            with closing(Sweeping(query.a, query.b, 1 << 32, threads)) as sweeping:  # type: ignore[arg-type]
                outcome, _ = sweeping.advance(1 << 60)
            ours = time.perf_counter() - start
            assert (outcome, holds, states) == (Outcome.EXHAUSTED, True, sweeping.sweep.size)
            rows.append([f"The search alone, of {states:,} states: {name}, threads={threads}", ours, searching, ""])
    for name, formula, our_flags, spins_flags in [
        ("Neighbours never eat together", EXCLUSION, [], []),
        ("One can starve", STARVATION, [], ["-a"]),
        ("One can starve on a fair run", STARVATION, ["--fairness", "weak"], ["-a", "-f"]),
    ]:
        is_proved, ours = run_ours(count, formula, *our_flags)
        holds, _, compiling, searching = run_spin(count, formula, *spins_flags)
        assert is_proved == holds, name
        rows.append([name, ours, searching, compiling])
    print(table([f"{count} philosophers", "imc2", "Spin's search", "Spin's compiling"], rows))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 11)
