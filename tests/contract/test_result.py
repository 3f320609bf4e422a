import json
import math
import pickle

import pytest

from imc2_plugin import InputError, check_complement, check_equivalence, check_inclusion, check_universality, parse
from imc2_plugin.engines.automata import shrink
from tests.support import EVERYTHING, EXAMPLES, FIGURE1_A, FIGURE1_B, hoa


def test_schema_1():
    result = check_inclusion(EXAMPLES / "arbiter.hoa", EXAMPLES / "response.hoa")
    assert json.loads(json.dumps(result.to_dict())) | {"seconds": 0} == {
        "schema": 1,
        "question": "inclusion",
        "verdict": "not-included",
        "counterexample": {
            "stem": [["request"]],
            "loop": [[]],
            "word": "request & !grant; cycle{!request & !grant}",
            "accepted_by": "a",
        },
        "trace": None,
        "guarantee": None,
        "decided_by": "guided",
        "reason": None,
        "seed": 0,
        "samples": 0,
        "seconds": 0,
        "warnings": [],
    }
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_result_is_no_boolean():
    with pytest.raises(TypeError, match="no proof"):
        bool(check_inclusion(FIGURE1_B, FIGURE1_A))


def test_an_empty_language_is_included():
    result = check_inclusion(parse(hoa("State: 0 {0} [0&!0] 0")), parse(hoa("State: 0")))
    assert (result.verdict, result.decided_by, result.guarantee) == ("included", "emptiness", None)


def test_equivalence_names_the_side():
    assert check_equivalence(FIGURE1_A, FIGURE1_B).counterexample.accepted_by == "a"
    assert check_equivalence(FIGURE1_B, FIGURE1_A).counterexample.accepted_by == "b"
    same = check_equivalence(FIGURE1_A, FIGURE1_A)
    assert (same.verdict, same.samples, same.guarantee.samples) == ("no-counterexample", 7822, 3911)


def test_universality():
    assert check_universality(FIGURE1_A).verdict == "not-universal"
    assert check_universality(parse(EVERYTHING)).verdict == "no-counterexample"


@pytest.mark.parametrize(("other", "side"), [("FG!p", None), ("FG!p | Gq", "both"), ("G!p", "neither")])
def test_complements(spot, other, side):
    word = check_complement(spot.translate("GFp"), spot.translate(other)).counterexample
    assert (word and word.accepted_by) == side


def test_complements_over_letters():
    starts_with = "i\n{0},i->s\na,s->s\nb,s->s\ns".format
    assert not check_complement(parse(starts_with("a")), parse(starts_with("b"))).refuted
    assert check_complement(parse(starts_with("a")), parse(EVERYTHING)).counterexample.accepted_by == "both"


def test_disjoint_propositions_are_warned_about():
    assert (
        "share no proposition" in check_inclusion(parse(hoa("State: 0", "p")), parse(hoa("State: 0", "q"))).warnings[0]
    )


def test_a_fault_in_the_kernel_never_becomes_a_verdict(monkeypatch):
    monkeypatch.setattr(shrink, "shrink", lambda pair, word: ((), word[1]))
    with pytest.raises(RuntimeError, match="B accepts it"):
        check_inclusion(FIGURE1_A, FIGURE1_B)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_timeout_is_unknown(threads):
    result = check_inclusion(FIGURE1_B, FIGURE1_A, samples=2**50, timeout=0.05, threads=threads)
    assert (result.verdict, result.guarantee, result.reason) == ("unknown", None, "the time limit was reached")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("epsilon", value) for value in (0, 1, math.nan, "0.1", None, 1e-300, 5e-324)],
        *[("max_visits", value) for value in (1, 2.5, True, 2**70)],
        *[("delta", 1), ("samples", 0), ("stop_probability", 0), ("effort", math.inf), ("seed", -1)],
        *[("timeout", 0), ("threads", 0), ("strategy", "best"), ("prover", "best"), ("prover_path", "x"), ("sed", 1)],
    ],
)
def test_options_are_refused_by_name(name, value):
    with pytest.raises(InputError, match=name):
        check_inclusion(FIGURE1_A, FIGURE1_B, **{name: value})
