"""The benchmarks run and count correctly. Nothing here looks at how long they take."""

import shutil
import subprocess
import sys

import pytest

from benchmarks import nets
from benchmarks.calibration import counterexample_probability
from benchmarks.output import verdict_table
from benchmarks.peers import Timing
from tests.support import FIGURE1_A, FIGURE1_B, ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks fork")


def run(module, *arguments):
    command = [sys.executable, "-m", f"benchmarks.{module}", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout


def test_a_miss_is_an_answer_without_the_refutation_that_another_tool_found():
    verdicts = {"x": ["not-included", "not-included", "included"], "y": ["no-counterexample", "timeout", "included"]}
    lines = verdict_table({tool: [Timing(v, 1) for v in column] for tool, column in verdicts.items()}).splitlines()
    assert lines[2:] == ["| x | 2 | 1 | 0 | 0 | 0 | 0 | 3.0 |", "| y | 0 | 1 | 1 | 1 | 0 | 1 | 3.0 |"]


def test_compare(spot, write, tmp_path):
    pytest.importorskip("matplotlib")
    out = run(
        "compare", write("m", f"{FIGURE1_A};{FIGURE1_B}\n{FIGURE1_B};{FIGURE1_A}"), "--cap", 60, "--out", tmp_path
    )
    assert "| imc2 | 1 | 0 | 1 | 0 | 0 | 0 |" in out
    assert "| Spot | 1 | 1 | 0 | 0 | 0 | 0 |" in out
    assert (tmp_path / "cactus.png").read_bytes().startswith(b"\x89PNG")


def test_needles(spot, tmp_path):
    assert "| all | 5 |" in run("needles", "--count", 5, "--out", tmp_path)


def test_the_miss_rate_is_what_theory_says(tmp_path):
    assert counterexample_probability(1) == pytest.approx(1 / 6, rel=1e-4)
    assert run("calibration", "--out", tmp_path).count("\n|") == 6  # it exits with 1 if a rate is off


@pytest.mark.skipif(not shutil.which("spin"), reason="Spin is not installed")
def test_spin_counts_the_same_states():
    assert "One can starve on a fair run" in run("spin", 4)  # it fails if a count or a verdict differs


@pytest.mark.skipif(not shutil.which("spin"), reason="Spin is not installed")
def test_spin_gives_the_same_verdicts_on_a_folder(write, tmp_path):
    write("m.pml", "byte n; active proctype P() { n++; assert(n == 2) }\nltl grows { <> (n == 1) }")
    out = run("promela", tmp_path, "--timeout", 60)  # it fails if a verdict differs
    assert (out.count("| not-included |"), out.count("| included |")) == (2, 4)


def test_the_table_of_nets_has_ratios_and_contrary_verdicts():
    rows = [{"id": "a-1", "expected": "not-included"}, {"id": "b-1", "expected": "included"}]
    ours, peers = [Timing("included", 1), Timing("included", 1)], [Timing("not-included", 1), Timing("timeout", 5)]
    text = nets.report(rows, {"ours": ours, nets.PEER: peers})
    assert "| ours | 0 | 1 | 2 | 3 | 1 | 5 | 3 |" in text
    assert text.endswith("ours contradicts the manifest on a-1\n")
