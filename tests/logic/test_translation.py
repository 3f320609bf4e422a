import os
import pickle
import subprocess
import sys

import pytest

from imc2_plugin import Automaton, Lasso, accepts, check_inclusion, load, parse, to_hoa
from tests.logic.formulas import judge
from tests.support import EXAMPLES


def pairs(count):
    return " & ".join(f"(GF r{n} -> GF g{n})" for n in range(count))


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_spot_agrees(spot, tmp_path, first):
    verdicts = [verdict for seed in range(first, first + 100) for verdict in judge(seed, spot, tmp_path)]
    assert 20 < verdicts.count("included") < 270


def test_a_fair_formula_under_always_is_not_lost():
    whole = parse(to_hoa("ltl:FG(FG q | (F p & FG q))"))
    assert [accepts(whole, Lasso([], [letter])) for letter in ({"p"}, {"q"})] == [False, True]


@pytest.mark.parametrize("count", [2, 9])
def test_fairness_pairs_cost_one_state(count):
    automaton = load(f"ltl:{pairs(count)}")
    assert (automaton.num_states, automaton.acceptance_condition.count("Fin")) == (1, count)
    whole = parse(to_hoa(automaton))
    words = [[{"r0", "r1"}, {"g0", "g1"}], [{"r0", "r1"}, {"g1"}], [set()]]
    assert [accepts(whole, Lasso([], loop)) for loop in words] == [True, False, True]


def test_every_process_gives_the_same_automaton():
    formula = "ltl:G(a -> (b U X c)) & (GF d -> F(e W a)) & FG(b | c)"
    code = f"import imc2_plugin as i; i.to_hoa('ltl:e U d'); print(i.to_hoa({formula!r}), end='')"
    for seed in "12":
        environment = os.environ | {"PYTHONHASHSEED": seed}
        assert subprocess.check_output([sys.executable, "-c", code], text=True, env=environment) == to_hoa(formula)


def test_a_formula_is_an_automaton_that_is_built_on_request():
    formula = load("ltl:G(request -> F grant)")
    assert check_inclusion(EXAMPLES / "arbiter.hoa", formula).refuted
    assert isinstance(formula, Automaton)
    assert "whole" not in vars(formula)
    assert (formula.num_states, formula.initial_states, len(formula.edges_from(0))) == (2, (0,), 2)
    assert formula.with_fields(name="other").num_edges == formula.num_edges
    assert to_hoa(pickle.loads(pickle.dumps(formula))) == to_hoa(formula)


def test_deep_formulas_need_no_stack():
    deep = "ltl:" + "X(" * 3000 + "!" * 3000 + "a" + ")" * 3000
    assert check_inclusion("ltl:G a", deep, prover="builtin").proved
    assert accepts(deep, Lasso([()] * 3000, [{"a"}]))
