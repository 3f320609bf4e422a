"""Converting a file changes no verdict."""

import pytest
from hypothesis import given

from imc2_plugin import accepts, check_equivalence, check_inclusion, check_universality, parse, to_ba, to_hoa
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
