"""What a network makes of its components, and a model of its functions."""

import itertools
import random

import pytest

from imc2_plugin import InputError, Network, System, check_inclusion, parse, to_ba, to_hoa, verify
from tests.logic.formulas import random_ltl
from tests.systems.reference import net

ACTIONS = 'des (0,4,2)\n(0,"put(3)",1)\n(1,"fail(3, a|b)",0)\n(1,"tick|fail",0)\n(1,"LOG !1 !\\"x\\"",0)\n'


@pytest.mark.parametrize("form", [parse, lambda text: Network([parse(text)]), lambda text: parse(to_ba(parse(text)))])
def test_an_action_stands_for_the_letters_that_have_it(form):
    def holds(formula):
        result = check_inclusion(form(ACTIONS), f"ltl:{formula}", prover="builtin")
        assert result.warnings == ()
        return result.proved

    assert holds("put & G(put <-> X(fail | LOG)) & G(tick -> fail) & G(put -> put(3))")
    assert not any(map(holds, ["G !fail", "G !tick", "G(fail -> tick)", "G !LOG", "G !fail(3,a|b)"]))


def test_a_name_that_is_both_a_letter_and_an_action():
    both = parse('des (0,2,2)\n(0,"fail",1)\n(1,"fail(1)",0)\n')
    assert check_inclusion(both, "ltl:G fail", prover="builtin").proved
    result = check_inclusion(parse(to_ba(both)), "ltl:G fail")
    assert (result.refuted, "not also as 'fail(1)'" in result.warnings[0]) == (True, True)


def test_internal_steps_get_a_warning():
    assert "the letter tau counts like any other" in parse("des (0,1,1)\n(0,tau,0)").warnings[0]


def test_a_system_keeps_its_fairness_as_a_component(tmp_path):
    verdicts = set()
    for seed in range(60):
        rng = random.Random(seed)
        moves = {f"t{n}": ({rng.choice("pqr"): 1}, {rng.choice("pqr"): 1}) for n in range(4)}
        targets = [rng.sample(range(3), 2) for _ in range(3)]
        model = System(0, lambda n, to=targets: enumerate(to[n]), {x: n.__eq__ for n, x in enumerate("pqr")})
        for system in (net({"p": 1, "q": 1, "r": 0}, moves), model):
            formula = f"ltl:G F {random_ltl(rng, 3)}"
            alone = [check_inclusion(system, formula, prover="builtin", fairness=x).verdict for x in (None, "weak")]
            network, proof = Network([system, "ltl:true"]), tmp_path / "proof"
            assert check_inclusion(network, formula, fairness="weak", certificate=proof).verdict == alone[1]
            assert verify(proof, network, formula, fairness="weak").verdict == alone[1]
            verdicts.add(tuple(alone))
    assert len(verdicts) == 3


def test_letters_that_were_written_as_propositions_get_a_warning():
    parts = [parse(to_hoa(parse(f"s\n{x},s->s\nsync,s->s\ns\n"))) for x in "ab"]
    assert "give them as BA" in Network(parts).warnings[0]


def test_a_formula_among_the_components_knows_their_names():
    network = Network(["ltl:G Grant", 'ltl:F "Grant"'])
    assert (network.propositions, network.warnings) == (("Grant",), ())


def fickle_models():
    once, seen, ticks = iter([("fail", 1)]), set(), itertools.count()
    bad = {"bad": bool}
    yield System(0, lambda n: once, bad)
    yield System(0, lambda n: [] if n in seen else [seen.add(n) or ("stay", 0)], bad)
    yield System(0, lambda n: [("go", next(ticks) % 2)], bad)
    yield System(0, lambda n: [("stay", 0)], {"bad": lambda n: next(ticks) % 2})


@pytest.mark.parametrize("number", range(4))
def test_a_model_that_changes_its_answers_is_refused(number):
    with pytest.raises(InputError, match=r"for one state, .* gave .*, and then .*the same answers"):
        check_inclusion(list(fickle_models())[number], "ltl:G !bad", prover="builtin")


def test_states_that_equal_only_themselves_are_no_such_change():
    class Count:
        def __init__(self, value):
            self.value = value

    model = System(Count(0), lambda n: [("up", Count(n.value + 1))], {"large": lambda n: n.value > 1})
    assert check_inclusion(model, "ltl:G !large").trace.stem == ("up", "up")
