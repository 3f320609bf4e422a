from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imc2_plugin import (
    Automaton,
    EquivalenceOracle,
    InputError,
    Lasso,
    accepts,
    check_universality,
    load,
    parse,
    to_hoa,
)
from imc2_plugin.automata.spelling import word_text
from imc2_plugin.formats.words import read_word
from tests.support import EVERYTHING, hoa

AWKWARD = ["0", "Fa", "X", "true", "xor", "cycle", "a b", 'a"b', "a\\b", "a;b}", "é", "cycle{x}", "a.b"]


@given(st.lists(st.text() | st.sampled_from(AWKWARD), min_size=1, max_size=3, unique=True))
def test_any_name_reads_back(names):
    for letter, propositions in (({names[0]}, names), (names[0], None)):
        automaton = Automaton.from_transitions([(0, letter, 0)], initial=[0], accepting=[0], propositions=propositions)
        word = Lasso([letter], [letter])
        assert read_word(word_text(word, automaton.propositions), automaton) == (word, [])
    assert parse(to_hoa(automaton)).propositions == (names[0],)


@pytest.mark.parametrize("name", AWKWARD)
def test_spot_reads_our_words(spot, name):
    automaton = Automaton.from_transitions([(0, (), 0)], initial=[0], accepting=[0], propositions=[name])
    word = spot.parse_word(check_universality(automaton).counterexample.word)
    theirs = spot.automaton(to_hoa(automaton))
    assert not word.intersects(theirs)
    assert word.intersects(spot.complement(theirs))
    assert [p.ap_name() for p in word.as_automaton().ap()] == [name]


def test_without_propositions_a_letter_is_1():
    assert check_universality(parse(hoa("State: 0", ()))).counterexample.word == "cycle{1}"


def test_assumptions_are_warned_about():
    word, warnings = read_word("(p && z); cycle {1}", parse(hoa("State: 0")))
    assert word == Lasso([{"p", "z"}], [()])
    assert warnings == ["a proposition that a letter leaves out is taken as false: 'p', 'q'"]


@pytest.mark.parametrize(
    ("formula", "letter", "chosen"),
    [("p | q", {"p"}, "p & !q"), ("(p & q) | (!p & q)", {"q"}, "!p & q"), ("!(p | !q) | p & q", {"q"}, "!p & q")],
)
def test_a_choice_of_letters_is_made_and_named(formula, letter, chosen):
    word, warnings = read_word(f"cycle{{{formula}}}", parse(hoa("State: 0")))
    assert word == Lasso([], [letter])
    assert warnings == [f"letter 1 of the word can be several, and is taken as {chosen}"]


@pytest.mark.parametrize("formula", ["p & !1", "0", "!true", "p & !(p | q)", "false | p & 0"])
def test_a_letter_that_nothing_satisfies_is_refused(formula):
    with pytest.raises(InputError, match="no letter satisfies"):
        read_word(f"cycle{{{formula}}}", parse(hoa("State: 0")))


def test_spots_words_are_read(spot):
    for formula in spot.randltl(3, 60, tree_size=10):
        theirs = spot.translate(formula)
        if word := theirs.accepting_word():
            assert accepts(theirs, read_word(str(word), load(theirs))[0])


def test_a_misspelt_proposition_is_warned_about(imc2, write):
    path = write("a.hoa", hoa("State: 0"))
    for ask in (partial(accepts, path), EquivalenceOracle(path).accepts):
        with pytest.warns(UserWarning, match="does not know: 'qq'"):
            ask(Lasso([], [{"p", "qq"}]))
    assert "does not know: 'qq'" in imc2("accepts", path, "cycle{p & qq}")[2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a; b", "expected '&', '|' or ';', but found the end"),
        ("cycle{}", "expected a name"),
        ("cycle{a | }", "found '}'"),
        ("cycle{a & !a}", "both true and false"),
        ("cycle{a & b}", "exactly one name"),
        ("cycle{a} b", "found 'b'"),
    ],
)
def test_bad_words(text, cause):
    with pytest.raises(InputError) as caught:
        read_word(text, parse(EVERYTHING))
    assert cause in caught.value.cause


@pytest.mark.parametrize(
    ("letter", "true"),
    [
        ("(p -> q) & (p xor !q) & q", {"p", "q"}),
        ("(p <-> q) /\\ ~p", set()),
        ("(p ^ q) * q=0", {"p"}),
        ("(p => q => 0) & q=1", {"q"}),
    ],
)
def test_a_letter_is_any_boolean_formula(letter, true):
    assert read_word(f"cycle{{{letter}}}", parse(hoa("State: 0"))) == (Lasso([], [true]), [])
