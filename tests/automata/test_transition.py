"""The read-only view that plugins get."""

import itertools

import pytest
from hypothesis import given

from imc2_plugin import InputError, check_inclusion, load, parse
from tests.support import FIGURE1_A, always, hoa, random_model, rngs

LETTERS = [set(itertools.compress("pqr", bits)) for bits in itertools.product((0, 1), repeat=3)]


@given(rngs)
def test_the_view_shows_what_was_read(rng):
    model = random_model(rng)
    automaton = parse(model.text)
    assert automaton.initial_states == tuple(model.initial)
    for state, edges in enumerate(model.edges):
        seen = [
            (x.source, x.target, x.marks, [x.reads(letter) for letter in LETTERS]) for x in automaton.edges_from(state)
        ]
        assert seen == [
            (state, to, set(marks), [model.holds(x, letter) for letter in LETTERS]) for x, to, marks in edges
        ]


def test_labels_conditions_and_names():
    automaton = load(FIGURE1_A)
    assert [(x.label, automaton.state_name(x.target), x.reads("a")) for x in automaton.edges_from(0)] == [
        ("a", "s1", True),
        ("b", "s2", False),
    ]
    assert automaton.acceptance_condition == "Inf(0)"
    assert parse(always("0&!1 | 2", 3)).edges_from(0)[0].label == "p0 & !p1 | p2"
    with pytest.raises(InputError, match="from 0 to 1, not -1"):
        automaton.edges_from(-1)


def test_a_large_label_is_a_formula_that_spot_reads(spot):
    clauses = [(n, n + 1) for n in range(0, 20, 2)]
    (edge,) = parse(always("!(" + "&".join(f"({p}|{q})" for p, q in clauses) + ")", 20)).edges_from(0)
    assert spot.are_equivalent(edge.label, " | ".join(f"(!p{p} & !p{q})" for p, q in clauses))


def test_the_way_back_to_spot(spot):
    from imc2_plugin.spot import to_spot

    original = spot.translate("GFa -> GFb", "parity", "deterministic")
    assert spot.are_equivalent(to_spot(load(original)), original)
    assert spot.are_equivalent(to_spot(FIGURE1_A), spot.formula("(a & !b) U G(!a & b)").translate())


def test_spot_gets_every_initial_state_though_one_has_no_edge(spot):
    from imc2_plugin.spot import to_spot

    body = "State: 0 {0} [0] 0 State: 1 State: 2 {0} [!0&!1] 2 State: 3 [1] 0"
    automaton = parse(hoa(body).replace("Start: 0", "Start: 1 Start: 0 Start: 3 Start: 2"))
    assert spot.are_equivalent(to_spot(automaton), spot.translate("Gp | G(!p & !q) | (q & XGp)"))
    assert check_inclusion("ltl:Gp", automaton, prover="spot").proved
