"""Formulas where automata are expected, and words as text."""

import json
import subprocess
import sys

import pytest

from imc2_plugin import InputError, accepts, check_equivalence, check_inclusion, load, load_all
from tests.support import COMMAND, EXAMPLES, FIGURE1_A

RESPONSE = "ltl:G(request -> F grant)"


def test_a_formula_is_an_automaton(spot):
    assert check_equivalence(RESPONSE, EXAMPLES / "response.hoa", prover="builtin").proved
    assert check_inclusion(spot.formula("Ga"), "ltl:GFa", prover="builtin").proved
    assert [x.name for x in load_all(RESPONSE)] == [RESPONSE]
    assert set(load("ltl:Fa | (Ga & Xb)").propositions) == {"a", "b"}


def test_the_callers_formula_is_left_as_it_is(spot):
    from imc2_plugin.spot import contains

    formula = spot.formula("Fa | (Ga & Xb)")
    assert contains(formula, "Ga")
    assert load(formula).name == "ltl:Fa | (Ga & Xb)" == f"ltl:{formula}"


def test_commands_and_manifests_take_formulas(spot, imc2, write, tmp_path):
    assert imc2("check", EXAMPLES / "arbiter.hoa", RESPONSE)[0] == 1
    assert imc2("accepts", "ltl:GFa", "cycle{a; !a}")[0] == 0
    assert imc2("convert", "ltl:GFa")[1].startswith("HOA: v1")
    manifest = write(
        "pairs.tsv", "a\tb\texpected\nltl:Ga\tltl:a | Xa\tyes\nltl:Fa\tltl:Ga\tno\nltl:a U\tltl:a\terror\n"
    )
    code, out, _ = imc2("batch", manifest, "--out", tmp_path / "out", "--prove", "--json")
    assert (code, json.loads(out)["verdicts"]) == (0, {"included": 1, "not-included": 1, "error": 1})


def test_serve_takes_formulas(spot):
    request = {"op": "equiv", "a": "ltl:GFFa", "b": {"path": "ltl:GFa"}, "options": {"prover": "auto"}}
    reply = subprocess.run([*COMMAND, "serve"], input=json.dumps(request), capture_output=True, text=True).stdout
    assert json.loads(reply)["result"]["verdict"] == "equivalent"


@pytest.mark.parametrize(("text", "column"), [("ltl:G(a -> ", 8), ("ltl:a $ b", 3), ("ltl:a\0", 2), ("ltl: ", None)])
def test_a_bad_formula_is_shown_with_its_place(spot, text, column):
    with pytest.raises(InputError, match="formula") as caught:
        load(text)
    assert caught.value.column == column


def test_without_spot_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "spot", None)
    with pytest.raises(InputError, match=r"a formula needs Spot.*pip install spottl"):
        load(RESPONSE)


def test_a_file_with_such_a_name_stays_a_file(write, tmp_path, monkeypatch):
    write("ltl:a", FIGURE1_A.read_text())
    monkeypatch.chdir(tmp_path)
    assert load("ltl:a").letters == ("a", "b")


def test_accepts_takes_the_words_that_are_printed():
    word = check_inclusion(EXAMPLES / "arbiter.hoa", EXAMPLES / "response.hoa").counterexample.word
    assert accepts(EXAMPLES / "arbiter.hoa", word)
    assert not accepts(EXAMPLES / "response.hoa", word)
    assert accepts(FIGURE1_A, "a; cycle{b}")
    with pytest.warns(UserWarning, match="taken as false: 'request'"):
        assert accepts(EXAMPLES / "response.hoa", "cycle{grant}")
    with pytest.raises(InputError, match="expected"):
        accepts(FIGURE1_A, "a; b")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_the_timeout_ends_a_translation(spot):
    result = check_inclusion("ltl:G(a -> X[40] b)", "ltl:Ga", timeout=0.2)
    assert (result.verdict, result.reason) == ("unknown", "the time limit was reached")


def test_a_long_formula_is_translated_like_a_short_one(spot):
    long = "ltl:G(request -> F grant) & G(request -> (grant | X F grant)) & (other | F !other | X other)"
    assert check_inclusion(long, RESPONSE, prover="builtin").proved
    assert check_inclusion(RESPONSE, long, prover="builtin").proved
    assert load(long).name == long
