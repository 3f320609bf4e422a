"""What `auto` asks, and in which order."""

import sys
import threading

import pytest

from imc2_plugin import Answer, Pipeline, PluginError, check_inclusion, hookimpl
from imc2_plugin.pipeline import race
from imc2_plugin.plugins.external.spot_prover import Spot
from tests.support import FIGURE1_A, FIGURE1_B, hard_pair

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a script with a #! line")


@pytest.fixture
def only_kofola(write, monkeypatch):
    """Makes a script the one outside prover, and shortens the head start."""

    def make(body):
        script = write("kofola", f"#!{sys.executable}\nimport os, sys, time\n{body}\n")
        script.chmod(0o755)
        monkeypatch.setenv("IMC2_KOFOLA", str(script))
        for name in ("IMC2_RABIT", "IMC2_FORKLIFT"):
            monkeypatch.setenv(name, "/nowhere")
        monkeypatch.setattr(Spot, "why_unavailable", lambda *_: "not here")
        monkeypatch.setattr(race, "HEAD_START_SECONDS", 0.05)

    return make


def test_an_easy_proof_looks_for_no_outside_prover(monkeypatch):
    monkeypatch.setattr(race, "HEAD_START_SECONDS", 600)
    monkeypatch.setattr(Spot, "why_unavailable", lambda *_: pytest.fail("Spot was looked for"))
    assert check_inclusion(FIGURE1_B, FIGURE1_A, prover="auto").decided_by == "builtin"


def test_a_third_partys_prover_goes_first():
    class Theirs:
        name = "theirs"
        answer = Answer.included()

        @hookimpl
        def imc2_prove(self, query):
            return self.answer

    pipeline = Pipeline([theirs := Theirs()])
    assert pipeline.check_inclusion(FIGURE1_B, FIGURE1_A, prover="auto").decided_by == "theirs"
    assert pipeline.check_inclusion(FIGURE1_B, FIGURE1_A, prover="builtin").decided_by == "builtin"
    theirs.answer = Answer.unknown("too hard")
    assert pipeline.check_inclusion(FIGURE1_B, FIGURE1_A, prover="auto").decided_by == "builtin"
    theirs.name, theirs.answer = "builtin", Answer.unknown("it had the name first")
    assert Pipeline([theirs]).check_inclusion(FIGURE1_B, FIGURE1_A, prover="builtin").reason == theirs.answer.reason


@pytest.mark.parametrize("options", [{}, {"max_memory": 0.01, "effort": 0.001, "samples": 1}])
def test_an_outside_prover_wins_where_ours_is_slow_or_gives_up(only_kofola, options):
    only_kofola("print('Inclusion holds!')")
    result = check_inclusion(*hard_pair(), prover="auto", **options)
    assert (result.verdict, result.decided_by) == ("included", "kofola")


def test_when_ours_wins_the_rivals_are_stopped(only_kofola):
    only_kofola("time.sleep(600)")
    threads = threading.active_count()
    assert check_inclusion(*hard_pair(delay=11), prover="auto").decided_by == "builtin"
    assert threading.active_count() == threads


def test_each_reason_is_given_when_nobody_wins(only_kofola):
    only_kofola("print('Error: no luck'); sys.exit(3)")
    reason = check_inclusion(*hard_pair(), prover="auto", max_memory=1, effort=0.01).reason
    assert "max_memory" in reason
    assert "no luck" in reason


def test_a_refutation_without_a_word_is_confirmed_or_contradicted(only_kofola, imc2):
    only_kofola("print('Inclusion does not hold!'); sys.exit(1)")
    confirmed = check_inclusion(FIGURE1_A, FIGURE1_B, prover="kofola", strategy="paper", max_visits=2)
    assert (confirmed.decided_by, confirmed.counterexample.word, confirmed.warnings) == ("kofola", "a; cycle{b}", ())
    with pytest.raises(PluginError, match=r"'kofola' gave no word .* the built-in prover proves it wrong"):
        check_inclusion(FIGURE1_B, FIGURE1_A, prover="kofola")


def test_prove_is_short_for_auto(imc2):
    assert "For one, add --prove." in imc2("check", FIGURE1_B, FIGURE1_A)[1]
    code, report, _ = imc2("check", FIGURE1_B, FIGURE1_A, "--prove")
    assert (code, "INCLUDED  This is certain: the built-in prover proved it." in report) == (0, True)
