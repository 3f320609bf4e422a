import pytest
from hypothesis import given
from hypothesis import strategies as st

from imc2_plugin import Automaton, InputError, Lasso, check_universality, parse, to_hoa
from imc2_plugin.formats.words import read_word, word_text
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
    assert ["taken as false: 'p', 'q'" in warnings[0], "does not know: 'z'" in warnings[1]] == [True, True]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a; b", "expected '&' or ';', but found the end"),
        ("cycle{}", "expected a name"),
        ("cycle{a | b}", "found '|'"),
        ("cycle{a & !a}", "both true and false"),
        ("cycle{a & b}", "exactly one name"),
        ("cycle{a} b", "found 'b'"),
    ],
)
def test_bad_words(text, cause):
    with pytest.raises(InputError) as caught:
        read_word(text, parse(EVERYTHING))
    assert cause in caught.value.cause
