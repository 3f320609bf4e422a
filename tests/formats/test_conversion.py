"""Converting a file changes no verdict."""

import random
from collections import Counter

import pytest
from hypothesis import given

from imc2_plugin import (
    Automaton,
    Network,
    accepts,
    check_equivalence,
    check_inclusion,
    check_universality,
    parse,
    to_ba,
    to_hoa,
)
from tests.logic.formulas import random_ltl
from tests.support import hoa, random_model, random_word, rngs

ONLY_A, A_OR_B = (parse(hoa(f"State: 0 {{0}} [{label}] 0", "ab")) for label in ("0 & !1", "0 | 1"))


def converted(automaton):
    return parse(to_ba(automaton))


@given(rngs)
def test_a_converted_automaton_has_the_language_of_its_source(rng):
    model = random_model(rng, ("p", "q"))
    source = parse(model.text)
    copy = converted(source)
    assert not check_equivalence(source, copy, strategy="guided", effort=0.05).refuted
    assert check_universality(copy, effort=0.1).refuted == check_universality(source, effort=0.1).refuted
    for word in (random_word(rng, model.propositions) for _ in range(5)):
        assert accepts(copy, word) == accepts(parse(to_hoa(copy)), word) == model.accepts(word)


@given(rngs)
def test_files_converted_one_by_one_give_the_verdict_of_their_sources(rng):
    a, b = random_model(rng, ("p", "q")), random_model(rng, ("p", "q"))
    a, b = (parse(x._replace(propositions=(*x.propositions, *{"p", "q"} - {*x.propositions})).text) for x in (a, b))
    pairs = [(a, b), (converted(a), converted(b)), (a, converted(b)), (converted(a), b)]
    assert len({check_inclusion(*pair, strategy="guided", effort=0.1).refuted for pair in pairs}) == 1


def test_a_letter_has_one_name_in_all_files():
    assert not check_inclusion(converted(ONLY_A), converted(A_OR_B)).refuted
    assert check_inclusion(converted(A_OR_B), converted(ONLY_A)).refuted


@pytest.mark.parametrize("form", [lambda x: x, converted])
def test_files_that_version_0_1_converted(form):
    only_a = parse("0\na,0->0\n0\n")
    a_or_b = parse("0\n!a & b,0->0\na & !b,0->0\na & b,0->0\n0\n")
    assert not check_inclusion(only_a, a_or_b).refuted
    assert not check_equivalence(only_a, form(ONLY_A)).refuted
    assert not check_equivalence(a_or_b, form(A_OR_B)).refuted
    assert check_inclusion(a_or_b, form(ONLY_A)).refuted


def random_component(rng):
    """Some have dead ends, several initial states, or a letter that they never read and so block."""
    letters = ["a", *rng.sample("bcd", 2)]
    edges = [(rng.randrange(3), rng.choice(letters), rng.randrange(4)) for _ in range(rng.randint(2, 7))]
    if rng.random() < 0.3:
        lines = [f'({source},"{letter}",{target})' for source, letter, target in edges]
        return parse("\n".join([f"des (0,{len(edges)},4)", *lines]))
    initial, accepting = {0, rng.choice([0, 0, 1])}, rng.sample(range(4), 3)
    return Automaton.from_transitions(edges, initial=initial, accepting=accepting, letters=letters)


def verdict(parts, formula, fairness=None):
    return check_inclusion(
        Network(dict(zip("xy", parts, strict=True))), formula, prover="builtin", fairness=fairness
    ).verdict


def test_converted_components_give_the_verdict_of_their_sources():
    tally = Counter()
    for seed in range(400):
        rng = random.Random(seed)
        parts = [random_component(rng) for _ in "xy"]
        atoms = [*parts[0].letters, *parts[1].letters, "x.0", "y.0"]
        formula, fairness = f"ltl:{random_ltl(rng, rng.randint(1, 5), atoms)}", rng.choice([None, "weak"])
        tally[expected := verdict(parts, formula, fairness)] += 1
        assert verdict(map(converted, parts), formula, fairness) == expected, seed
        if all(len(part.initial_states) == 1 < len(part.letters) for part in parts):
            by_way_of_hoa = [converted(parse(to_hoa(converted(part)))) for part in parts]
            assert verdict(by_way_of_hoa, formula) == verdict(parts, formula), seed
        whole = Network(dict(zip("xy", parts, strict=True)))
        if not whole.whole.warnings and "." not in formula:  # where it could rest wrongly, it says so
            other = random_component(rng)
            nested = check_inclusion(Network({"x": converted(whole), "z": other}), formula, prover="builtin")
            assert nested.verdict == check_inclusion(Network([whole, other]), formula, prover="builtin").verdict, seed
            tally["nested"] += 1
    assert min(tally.values()) > 50


def test_converted_components_over_propositions_still_move_together():
    tally = Counter()
    for seed in range(150):
        rng = random.Random(seed)
        parts = [parse(random_model(rng, names).text) for names in (("p", "q"), ("q", "r"))]
        if atoms := [name for part in parts for name in part.propositions]:
            formula = f"ltl:{random_ltl(rng, 4, atoms)}"
            tally[expected := verdict(parts, formula)] += 1
            assert verdict(map(converted, parts), formula) == expected, seed
            assert verdict([converted(parts[0]), parts[1]], formula) == expected, seed
    assert min(tally["included"], tally["not-included"]) > 15


@given(rngs)
def test_a_formula_has_one_verdict_on_a_file_and_on_its_conversion(rng):
    source = parse(random_model(rng, ("p", "q")).text)
    formula = f"ltl:{random_ltl(rng, 4, 'pq')}"
    for sides in (lambda x: (x, formula), lambda x: (formula, x)):
        forms = source, converted(source), parse(to_hoa(source))
        assert len({check_inclusion(*sides(form), prover="builtin").verdict for form in forms}) == 1
