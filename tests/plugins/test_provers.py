"""The adapters: on the real tools where IMC2_RABIT and the like name them, and on recorded output."""

import os
import random
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.agreement import NoSampling, outcomes
from imc2_plugin import InputError, Lasso, Pipeline, PluginError, accepts, check_inclusion, load, parse, to_ba
from imc2_plugin.plugins.external import prover as external
from tests.support import COMMAND, FIGURE1_A, FIGURE1_B, hard_pair, hoa, wait_until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are scripts with a #! line")
BLIND = {"strategy": "paper", "max_visits": 2}  # cannot find Figure 1's word, so the prover has to
WORD = Lasso("a", "b")


@pytest.fixture
def stand_in(write, monkeypatch):
    """Makes a script play Java and every prover."""

    def make(body):
        script = write("odd name; $x/java", f"#!{sys.executable}\nimport os, sys, time\n{body}\n")
        script.chmod(0o755)
        monkeypatch.setattr(external, "java", lambda: str(script))
        return script

    return make


@pytest.mark.parametrize(("prover", "pairs"), [("spot", 12), ("rabit", 100), ("forklift", 100), ("kofola", 100)])
def test_the_real_tool_agrees_with_spot(spot, prover, pairs):
    if prover != "spot" and not os.environ.get(f"IMC2_{prover.upper()}"):
        pytest.skip(f"IMC2_{prover.upper()} is not set")
    counts = outcomes(prover, pairs, random.Random(0))
    assert counts["wrong"] == 0
    assert min(counts["included"], counts["not-included"]) > 0
    assert counts["included"] + counts["not-included"] >= 0.95 * pairs


@pytest.mark.parametrize(
    ("prover", "output", "code", "verdict", "detail"),
    [
        ("rabit", "Counterexample: x0x0 (x1)\nNot included.\nTime used(ms): 81.", 0, "not-included", WORD),
        ("rabit", "Aut B: # of Trans. 2, # of States 2.\nfalse\nx0, x1\nNot included.", 0, "not-included", WORD),
        ("rabit", "Counterexample: x0 ()\nNot included.", 0, "not-included", WORD),
        ("rabit", "Counterexample: x0 (x0)\nNot included.", 0, "not-included", WORD),
        ("rabit", "true\nnull, null\nIncluded.", 0, "included", None),
        ("rabit", "java.lang.OutOfMemoryError: Java heap space\nIncluded.", 0, "unknown", "ran out of memory"),
        ("rabit", "java.lang.UnsupportedClassVersionError: mainfiles/RABIT", 1, "unknown", "newer Java"),
        ("forklift", "NON-INCLUSION WITNESS\n  (x0)(x1) cycle{(x1)}\n\nOUTPUT:false", 1, "not-included", WORD),
        ("forklift", "OUTPUT:true", 0, "included", None),
        ("forklift", "Error: Invalid or corrupt jarfile", 1, "unknown", "corrupt jarfile"),
        ("kofola", "Inclusion holds!", 0, "included", None),
        ("kofola", "Inclusion does not hold!", 1, "not-included", WORD),
        ("kofola", "something else", 1, "unknown", "exit code 1"),
    ],
)
def test_recorded_output(stand_in, prover, output, code, verdict, detail):
    script = stand_in(f"print({output!r}); sys.exit({code})")
    result = check_inclusion(FIGURE1_A, FIGURE1_B, prover=prover, prover_path=script, **BLIND)
    assert result.verdict == verdict
    assert detail in result.reason if verdict == "unknown" else result.counterexample == detail


def test_a_false_word_names_the_prover(stand_in):
    script = stand_in("print('cycle{(x1)}\\nOUTPUT:false'); sys.exit(1)")
    with pytest.raises(PluginError, match="'forklift' gave a false counterexample"):
        check_inclusion(FIGURE1_A, FIGURE1_B, prover="forklift", prover_path=script, **BLIND)


def test_a_refutation_without_a_word_rests_on_the_tool(stand_in, imc2, write):
    script = stand_in("print('Inclusion does not hold!'); sys.exit(1)")
    files = [write(f"{side}.ba", to_ba(x)) for side, x in zip("ab", hard_pair(), strict=True)]
    code, out, _ = imc2("check", *files, "--prover", "kofola", "--prover-path", script, "--effort", 0.01)
    assert code == 1
    assert "This rests on kofola alone" in out


def test_kofola_gets_labels_that_are_single_letters(stand_in, tmp_path):
    script = stand_in(f"import shutil; shutil.copytree('.', {str(tmp_path / 'seen')!r}); print('Inclusion holds!')")
    a, b = parse(hoa("State: 0 {0} [t] 0")), parse(hoa("State: 0 {0} [0] 0 [!0 & 1] 0 [!0 & !1] 0"))
    assert check_inclusion(a, b, prover="kofola", prover_path=script).proved
    for seen in map(load, (tmp_path / "seen" / "a.hoa", tmp_path / "seen" / "b.hoa")):
        assert seen.num_edges == 3
        assert all(len(label) == 1 and len(label[0]) == len(seen.propositions) for label in seen.labels)


def test_provers_get_trimmed_automata(stand_in, tmp_path):
    script = stand_in(f"import shutil; shutil.copy('b.ba', {str(tmp_path)!r}); print('OUTPUT:true')")
    b = parse("0\na,0->0\na,0->dead\na,dead->dead\na,unreachable->0\n0\n")
    assert check_inclusion(b, b, prover="forklift", prover_path=script).proved
    assert load(tmp_path / "b.ba").num_states == 1


def test_an_empty_b_needs_no_prover(spot):
    a, b = parse("0\na,0->0\nb,0->1\nb,1->0\n1\n"), parse("0\na,1->0\na,1->2\n0\n")
    result = Pipeline([NoSampling()]).check_inclusion(a, b, prover="spot")
    assert (result.verdict, result.decided_by) == ("not-included", "emptiness")
    assert accepts(a, result.counterexample)


def test_spots_limit_on_sets_is_named(spot):
    many = parse(hoa("State: 0 [t] 0 {39}", acceptance="40 Inf(39)"))
    assert "at most 32 acceptance sets" in check_inclusion(many, many, prover="spot").reason


def test_a_spot_that_cannot_be_imported_is_missing(write, tmp_path, monkeypatch, imc2):
    write("spot/__init__.py", "raise ImportError('GLIBC_2.99 not found')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "spot", raising=False)
    assert "missing: it cannot be imported (ImportError: GLIBC_2.99" in imc2("plugins")[1]


def test_a_crash_is_unknown(stand_in):
    script = stand_in("os.kill(os.getpid(), 9)")
    assert "signal 9" in check_inclusion(FIGURE1_B, FIGURE1_A, prover="kofola", prover_path=script).reason


def test_spots_word_comes_back_in_the_users_letters(spot):
    result = check_inclusion(FIGURE1_A, FIGURE1_B, prover="spot", **BLIND)
    assert (result.decided_by, result.counterexample) == ("spot", WORD)


def test_where_a_prover_is_found(stand_in, write, monkeypatch):
    monkeypatch.delenv("IMC2_KOFOLA", raising=False)
    script = stand_in("print('Inclusion holds!')")
    monkeypatch.setenv("PATH", str(script.parent))
    with pytest.raises(InputError, match=r"kofola is missing: get it from github\.com/VeriFIT/kofola"):
        check_inclusion(FIGURE1_B, FIGURE1_A, prover="kofola")
    monkeypatch.setenv("IMC2_KOFOLA", str(script))
    assert check_inclusion(FIGURE1_B, FIGURE1_A, prover="kofola").proved
    monkeypatch.delenv("IMC2_KOFOLA")
    script.rename(script.with_name("kofola"))
    assert check_inclusion(FIGURE1_B, FIGURE1_A, prover="kofola").proved


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(("stop", "code"), [(None, 3), (signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_stopped_prover_leaves_no_process_and_no_file(stand_in, tmp_path, stop, code):
    pids, scratch = tmp_path / "pids", tmp_path / "scratch"
    scratch.mkdir()
    script = stand_in(f"os.fork(); print(os.getpid(), file=open({str(pids)!r}, 'a'), flush=True); time.sleep(600)")
    arguments = ["check", FIGURE1_B, FIGURE1_A, "--prover", "kofola", "--prover-path", script]
    process = subprocess.Popen(
        [*COMMAND, *arguments, "--timeout", "600" if stop else "3"],
        env=os.environ | {"TMPDIR": str(scratch)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert wait_until(lambda: pids.exists() and len(pids.read_text().split()) == 2)
    if stop:
        process.send_signal(stop)
    assert process.wait() == code
    assert wait_until(lambda: not any(map(is_running, pids.read_text().split())))
    assert list(scratch.iterdir()) == []
