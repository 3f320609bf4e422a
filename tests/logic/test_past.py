"""Formulas about the past."""

import json

import pytest

from imc2_plugin import InputError, Lasso, System, accepts, check_equivalence, check_inclusion, load, parse, verify
from imc2_plugin.report.explanation import explanation
from tests.logic.past import TWINS, judge, judge_twins
from tests.support import hoa


def test_random_formulas_agree_with_the_naive_evaluator(tmp_path):
    assert {judge(seed, tmp_path) for seed in range(100)} == {"included", "not-included"}


@pytest.mark.parametrize("twin", range(len(TWINS)))
def test_a_formula_agrees_with_its_twin_about_the_future(twin):
    for round_ in range(8):
        judge_twins(round_ * len(TWINS) + twin)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("G(a -> once b)", "G(a -> O b)"),
        ("G(a since historically(b))", "G(a S (H b))"),
        ("G O [0, 1] a", "G(a | Y a)"),
        ("G(H[1..2] a)", "G(Z a & Z Z a)"),
        ("G(! (Y TRUE) -> a)", "a"),
        ("G(a S b S c)", "G(a S (b S c))"),
        ("G(a & b T c)", "G(a & (b T c))"),
        ("G(Y(Mode))", 'G(Y "Mode")'),
        # These letters stay names wherever they can.
        ("G(Y -> F Z)", 'G("Y" -> F "Z")'),
        ("S U T", '"S" U "T"'),
        ("Y Mode", '"Y" M ode'),
        ("H Ua", '"H" U a'),
        ("O[1] & H[2]", '"O[1]" & "H[2]"'),
        ("G(O O S S)", 'G((O "O") S "S")'),
        ("Oa & once", '"Oa" & "once"'),
    ],
)
def test_how_it_is_read(text, meant):
    assert check_equivalence(load(f"ltl:{text}"), load(f"ltl:{meant}"), prover="builtin").proved


def test_a_text_with_two_readings_gets_a_warning_unless_the_other_side_decides():
    assert "could also be" in load("ltl:G(Y Mode)").warnings[0]
    result = check_inclusion(parse(hoa("State: 0 [0] 0 {0}", ["Mode"])), "ltl:XG(Y Mode)", prover="builtin")
    assert (result.proved, result.warnings) == (True, ())


@pytest.mark.parametrize(
    ("formula", "why"),
    [
        ("G(a -> Y b)", "`a` holds at step 1, and there is no step before step 1"),
        ("G(c -> O b)", "`c` holds at step 3, and `b` never holds from step 1 to step 3"),
        ("G(c -> H a)", "`c` holds at step 3, and `a` does not hold at step 3"),
        ("X X(c S a)", "`c` does not hold at step 2, and `a` never holds from step 2 to step 3"),
        ("X O[2,3] a", "there is no step 2 steps before step 2"),
    ],
)
def test_the_explanation(formula, why):
    assert explanation(load(f"ltl:{formula}"), Lasso([{"a"}, set()], [{"c"}])) == (False, why)


def test_a_loop_may_look_different_each_time_round():
    word = Lasso([], [{"a"}, set()])
    assert accepts("ltl:FG O(a & Y O(a & Y O(a & Y O a)))", word)
    assert not accepts("ltl:X[5] O(a & Y O(a & Y O(a & Y O a)))", word)


def test_an_infinite_system_is_refuted_by_a_stem(tmp_path):
    counter = System(0, lambda n: [("up", n + 1)], {"asked": (9).__eq__, "told": (5).__eq__})
    result = check_inclusion(counter, "ltl:G(told -> O asked)", certificate=tmp_path / "c")
    assert (len(result.trace.stem), result.trace.loop) == (5, None)
    assert verify(tmp_path / "c", counter, "ltl:G(told -> O asked)").refuted


def test_a_stem_is_judged_as_the_tableau_judges_it():
    """With no step before the first, this is F p & !F p."""
    assert check_inclusion(System(0, lambda n: [("up", n + 1)], {"p": bool}), "ltl:(F p | Y p) & !F p").refuted
    assert check_inclusion(System(0, lambda n: [("up", n + 1)], {"p": bool}), "ltl:(FG p | Y p) & !FG p").refuted


def test_each_requirement_remembers_only_its_own_past():
    each = [f"G(told{n} -> Y asked{n})" for n in range(40)]
    quiet = "ltl:G(" + " & ".join(f"!told{n}" for n in range(40)) + ")"
    assert check_inclusion(quiet, "ltl:" + " & ".join(each), prover="builtin", max_memory=50).proved


def test_its_certificate_has_version_4_and_proves_nothing_else(tmp_path):
    path = tmp_path / "c"
    assert check_inclusion("ltl:asked", "ltl:G(told -> O asked)", certificate=path).proved
    assert json.loads(path.read_text().splitlines()[0])[1] == 4
    assert verify(path, "ltl:asked", "ltl:G(told -> O asked)").proved
    assert verify(path, "ltl:asked", "ltl:G(told -> Y O asked)").verdict == "unknown"


def test_translators_are_not_asked_about_it():
    from imc2_plugin.cli.ltlcross.formulas import parsed

    with pytest.raises(InputError, match="speaks of the past"):
        parsed("G(a -> Y b)", "--formula")
