import pytest
from hypothesis import given
from hypothesis import strategies as st

from imc2_plugin import Automaton, InputError, Lasso, accepts, check_equivalence, check_inclusion, parse, to_ba, to_hoa
from imc2_plugin.formats.ba.reader import read_ba
from imc2_plugin.formats.source import Source
from tests.support import hoa


def transitions(automaton):
    name = automaton.state_name
    return [name(state) for state in automaton.initial], [
        (automaton.letters[label], name(state), name(target), marks)
        for state in range(automaton.num_states)
        for label, target, marks in automaton.edges.leaving(state)
    ]


@pytest.mark.parametrize(
    "text",
    [
        "p\na,p->q\nb,q->q\nq\n",
        "a,p->q\nb,q->q\nq",
        "% note\r\n p \r\n\r\n\ta , p -> q\t\r\n  // note, more->q\r\nb,q->q\r\nq\r\n",
        "\n\n p\n \n\n  a,p->q\n  % c,d->e\n\tb,q->q\n\nq\n ",
        "p\ra,p->q\rq\rb,q->q\r",
        "p\na,p->q\nb,q->q\nq\nunused\n",
    ],
)
def test_spellings_of_one_automaton(text):
    assert transitions(parse(text)) == (["p"], [("a", "p", "q", 0), ("b", "q", "q", 1)])
    assert not parse(text).warnings


@pytest.mark.parametrize(
    ("letter", "state"),
    [
        ("x>0", "a-b"),
        ("", "[1 1][2]"),
        ("f(a,b)", "[0,(1,[2,3])]"),
        ("p->next", "a>b"),
        ("(", "q-"),
        ("[bold]", "[x->y]"),
        ("é 字", "[/x]"),
    ],
)
def test_names(letter, state):
    expected = ([state], [(letter, state, state, 1)])
    automaton = parse(f"{state}\n{letter},{state}->{state}\n{state}\n")
    assert transitions(automaton) == transitions(parse(to_ba(automaton))) == expected


@pytest.mark.parametrize(
    ("text", "warning", "accepted"),
    [("p\na,p->p\n", "every state accepts", True), ("q\np\na,p->p\np\n", "are initial", True), ("p\n", "empty", False)],
)
def test_readings_that_tools_disagree_on_are_warned_about(text, warning, accepted):
    automaton = parse(text)
    assert [warning in text for text in automaton.warnings] == [True]
    assert accepts(automaton, Lasso("", "a")) == accepted


def test_brackets_make_a_different_state():
    assert not accepts(parse("0\na,[0]->[0]\n[0]"), Lasso("", "a"))


@pytest.mark.parametrize("line", ["a,p->", "a,->q", "a,b,p->q", "p->q", "a,p", "a,p->q->r", "[0,1]->q", "a,p->q,r"])
def test_bad_lines(line):
    with pytest.raises(InputError, match=r"^a.ba:3:\d+: expected .* letter,source->target") as caught:
        parse(f"p\r\na,p->q\r\n{line}\r\nq\r\n", "a.ba")
    assert line in caught.value.excerpt


@pytest.mark.parametrize("text", ["", " \n", "% only a note\n"])
def test_no_automaton(text):
    with pytest.raises(InputError, match="no automaton"):
        parse(text)


names = st.lists(st.sampled_from([*"ab [](),->%\té\0", "->", "//", "[a]", "(a,b)"]), max_size=4).map("".join)


@given(st.lists(st.one_of(names, st.builds("{},{}->{}".format, names, names, names)), min_size=1, max_size=3))
def test_bulk_terminal_equals_the_ordinary_rules(lines):
    def outcome(text, bulk):
        try:
            return transitions(read_ba(Source(text, "x"), bulk))
        except InputError as error:
            return error.line, error.column

    for text in [*lines, "\n".join(lines)]:
        assert outcome(text, True) == outcome(text, False)


def test_a_nul_is_a_part_of_a_name():
    assert parse("a\0,[p\0]->q\0\nq\0\n").letters == ("a\0",)


def test_ba_against_hoa():
    letters, valuations = parse("s\np,s->s\ns"), parse(hoa("State: 0 {0}\n[0] 0"))
    assert not check_inclusion(letters, valuations).refuted
    assert check_inclusion(valuations, letters).counterexample.word == "cycle{p & q}"
    with pytest.raises(InputError, match="'z' is not a proposition"):
        check_inclusion(parse("s\nz,s->s\ns"), valuations)


def test_ba_survives_hoa():
    automaton = parse("p\na,p->q\nb,q->q\nq\n")
    assert not check_equivalence(automaton, parse(to_hoa(automaton))).refuted
    assert transitions(parse(to_ba(parse(to_hoa(automaton))))) == transitions(automaton)


@pytest.mark.parametrize("state", ["a,b", "% x", " padded", "two\nlines", "", "HOA: v1", "<pnml>"])
def test_unwritable_states_are_numbered(state):
    automaton = Automaton.from_transitions([(state, "a", state)], initial=[state], accepting=[state])
    assert to_ba(automaton) == "[0]\na,[0]->[0]\n[0]\n"


@pytest.mark.parametrize(("state", "letter"), [("init", "{a}"), ("init {}", "a"), ("p", "#include <x>")])
def test_what_looks_like_promela_reads_back(state, letter):
    automaton = Automaton.from_transitions([(state, letter, state)], initial=[state], accepting=[state])
    assert to_ba(automaton) == f"{state}\n{letter},{state}->{state}\n{state}\n"
    assert parse(to_ba(automaton)).letters == (letter,)


def test_a_state_named_init_before_a_letter_in_braces_is_no_process():
    assert parse("{a}, start -> init\n{b}, init -> start\ninit\n").letters == ("{a}", "{b}")


def test_a_lone_state_that_would_be_read_as_a_model_is_numbered():
    assert to_ba(Automaton.from_transitions([], initial=["init {}"], accepting=[])) == "[0]\n"


def test_unwritable_letters_are_refused():
    with pytest.raises(InputError, match="'a,b' cannot be written"):
        to_ba(Automaton.from_transitions([(0, "a,b", 0)], initial=[0], accepting=[0]))
