import pytest

from imc2_plugin import InputError, System, verify
from imc2_plugin.testing import assert_equivalent, assert_included
from tests.support import FIGURE1_A, FIGURE1_B, hard_pair


def test_a_proof_passes_and_is_returned(tmp_path):
    assert assert_included(FIGURE1_B, FIGURE1_A, certificate=tmp_path / "proof").verdict == "included"
    assert verify(tmp_path / "proof", FIGURE1_B, FIGURE1_A).proved
    assert assert_equivalent("ltl:FFa", "ltl:Fa").verdict == "equivalent"


def test_a_counterexample_fails_with_the_report():
    with pytest.raises(AssertionError, match=r"(?s)NOT INCLUDED.*cycle\{"):
        assert_included(FIGURE1_A, FIGURE1_B)
    with pytest.raises(AssertionError, match="NOT EQUIVALENT"):
        assert_equivalent("ltl:Ga", "ltl:Fa")


def test_what_is_not_proved_fails():
    with pytest.raises(AssertionError, match="UNKNOWN"):
        assert_included(*hard_pair(), timeout=0.1)
    with pytest.raises(AssertionError, match="not a proof"):
        assert_included(FIGURE1_B, FIGURE1_A, prover=None)


def test_the_liveness_of_a_system():
    def successors(state):
        yield "wait", state
        yield "serve", "served"

    system = System("waiting", successors, {"served": lambda state: state == "served"})
    assert_included(system, "ltl:F served", fairness="weak")
    with pytest.raises(AssertionError, match="wait"):
        assert_included(system, "ltl:F served")


def test_bad_input_is_no_failed_assertion():
    with pytest.raises(InputError, match="no_such"):
        assert_included("ltl:a", "ltl:a", no_such=1)


def test_warnings_are_raised():
    with pytest.warns(UserWarning, match="proposition"):
        assert_included("ltl:a & !a", "ltl:b")
