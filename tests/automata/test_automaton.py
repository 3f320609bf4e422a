import pickle

import pytest
from hypothesis import given

from imc2_plugin import Automaton, InputError, Lasso, accepts, check_equivalence, parse, to_hoa
from imc2_plugin.automata.buchi import has_state_marks, state_based_buchi
from imc2_plugin.automata.operations import intersection, union
from tests.support import hoa, random_model, random_word, rngs


def test_from_transitions_over_letters():
    automaton = Automaton.from_transitions([(0, "a", (1, 1)), ((1, 1), "b", (1, 1))], initial=[0], accepting=[(1, 1)])
    assert (automaton.num_states, automaton.num_edges, automaton.letters) == (2, 2, ("a", "b"))
    assert accepts(automaton, Lasso("a", "b"))
    assert not accepts(automaton, Lasso("", "b"))
    assert not accepts(automaton, Lasso("a", "c"))


def test_from_transitions_over_propositions():
    automaton = Automaton.from_transitions([(0, {"p"}, 0)], initial=[0], accepting=[0], propositions=["p", "q"])
    assert accepts(automaton, Lasso([], [{"p"}]))
    assert not accepts(automaton, Lasso([], [{"p", "q"}]))


@pytest.mark.parametrize(
    ("labels", "formula"),
    [
        (["p"], "G(p & !q)"),
        (["ltl:p"], "Gp"),
        (["p", "!p & q"], "G(p | q)"),
        (["p -> q"], "G(p -> q)"),
        (["true"], "true"),
        ([{"p"}, "p <-> q"], "G(p | !q)"),
    ],
)
def test_from_transitions_with_formulas(labels, formula):
    automaton = Automaton.from_transitions([(0, x, 0) for x in labels], initial=[0], accepting=[0], propositions="pq")
    assert check_equivalence(automaton, f"ltl:{formula}", prover="builtin").proved


@pytest.mark.parametrize(
    ("letter", "keywords", "cause"),
    [
        ("c", {"letters": "ab"}, "'c' is not among the letters"),
        ({"r"}, {"propositions": ["p"]}, "'r' is not among the propositions"),
        ("p & r", {"propositions": ["p"]}, "'r' is not among the propositions"),
        ("p &", {"propositions": ["p"]}, "and no formula"),
        ("F p", {"propositions": ["p"]}, "has a temporal operator"),
        ({"p"}, {}, "give propositions="),
        ("a", {"initial": "start"}, r"write \['start'\]"),
    ],
)
def test_from_transitions_refuses(letter, keywords, cause):
    with pytest.raises(InputError, match=cause):
        Automaton.from_transitions([(0, letter, 0)], **{"initial": [0], "accepting": [0]} | keywords)


@given(rngs)
def test_constructions_have_the_right_language(rng):
    left, right = random_model(rng), random_model(rng)
    a, b = parse(left.text), parse(right.text)
    either, both, buchi, copy = union(a, b), intersection(a, b), state_based_buchi(a), pickle.loads(pickle.dumps(a))
    assert has_state_marks(buchi)
    assert len(buchi.initial) == 1
    assert to_hoa(copy) == to_hoa(a)
    for word in (random_word(rng) for _ in range(8)):
        in_a, in_b = accepts(a, word), accepts(b, word)
        assert [accepts(x, word) for x in (either, both, buchi, copy)] == [in_a or in_b, in_a and in_b, in_a, in_a]


def test_a_nested_condition_is_made_flat():
    nested = "Inf(0) & (t & (Fin(1) & (f | (Inf(2) & (Inf(0) | Fin(2) | (Fin(1) | Inf(0)))))))"
    condition = parse(hoa("", acceptance=f"3 {nested}")).acceptance_condition
    assert condition == "Inf(0) & Fin(1) & Inf(2) & (Inf(0) | Fin(2) | Fin(1))"
