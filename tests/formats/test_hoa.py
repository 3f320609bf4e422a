import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imc2_plugin import InputError, Lasso, accepts, load, load_all, parse, to_hoa
from imc2_plugin.formats.hoa.plain import plain_automaton
from imc2_plugin.formats.hoa.reader import read_hoa
from imc2_plugin.formats.hoa.stream import names_of_automata
from imc2_plugin.formats.source import Source
from tests.support import hoa, random_model, random_word, rngs, spot_accepts

PLAIN = hoa('State: 0 "é" {0}\n[0 & !1] 1\nState: 1\n[t] 0 {0}')


@given(rngs, st.sampled_from(["", "l", "t", "m", "i", "k", "b", "1.1", "sv"]))
def test_reading_agrees_with_spot_in_each_of_its_styles(spot, rng, style):
    original = spot.automaton(random_model(rng).text)
    if style in ("i", "k", "sv"):
        original = spot.complete(spot.sbacc(original.postprocess("generic", "deterministic")))
    text = original.to_str("hoa", style) + "\n"
    ours = parse(text)
    for word in (random_word(rng) for _ in range(6)):
        assert accepts(ours, word) == spot_accepts(spot, original, word)


@given(rngs)
def test_what_we_write_means_the_same_to_spot_and_reads_back(spot, rng):
    text = random_model(rng).text
    written = to_hoa(parse(text))
    for word in (random_word(rng) for _ in range(6)):
        assert accepts(parse(written), word) == spot_accepts(spot, written, word) == spot_accepts(spot, text, word)


def outcome(text, bulk):
    try:
        return [(to_hoa(x), x.warnings, x.accepting_ends) for x in read_hoa(Source(text, "x"), bulk)]
    except InputError as error:
        return error.line, error.column


@given(rngs)
def test_bulk_terminals_equal_the_ordinary_rules(rng):
    text = random_model(rng).text.replace("State: 1", 'State: 1 "é \\" ]"')
    text = text.replace("AP:", 'acc-name: Rabin 1 name: "AP: 0" properties: a-b c AP:')
    assert isinstance(outcome(text, True), list)
    assert outcome(text, True) == outcome(text, False)
    for _ in range(6):
        at = rng.randrange(len(text))
        insertion = rng.choice(
            ["", " ", "7", "0", "&", "!", "/* ] */", "(", "{0}", "[0]", "@x", "t", ":", '"', " --ABORT-- "]
        )
        damaged = text[:at] + insertion + text[at + (not insertion) :]
        assert outcome(damaged, True) == outcome(damaged, False)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("\n", " "),
        PLAIN.replace("\n", "\r\n").replace(" ", "\t"),
        "REALIZABLE\n" + PLAIN,
        "VAR_MAP: {'v': ['p'], \"/*\": 1}\n" + PLAIN,
        "/* a /* nested */ --END-- */" + PLAIN.replace("[0 &", "[0 /* ] */ &"),
        "HOA: v1 States: 2 --BODY-- State: 0 [ --ABORT--\n" + PLAIN,
        PLAIN.replace("--BODY--", 'tool: "a" "b" "c" x: foo--ABORT-- name: "--END--" --BODY--'),
        PLAIN.replace("AP:", "Alias: @p 0 Alias: @x @p&!1 AP:").replace("0 & !1", "@x"),
        PLAIN.replace("AP:", "Alias: @0 1 Alias: @1 0 AP:").replace("0 & !1", "@1 & !@0"),
        PLAIN.replace("0 & !1", "!(!!1 | !0)"),
        PLAIN.replace("0 & !1", "!(1) & (0|1) & (0|!1) & t"),
        PLAIN.replace("State: 1\n[t] 0 {0}", "State: 1 0 {0} 0 {0} 0 {0} 0 {0}"),
        PLAIN.replace("State: 1\n[t]", "State: [t] 1\n"),
    ],
)
def test_spellings_of_one_automaton(text):
    automaton = parse(text)
    assert automaton.state_name(0) == "é"
    assert [accepts(automaton, Lasso([], [letter])) for letter in ({"p"}, {"p", "q"}, (), {"q"})] == [1, 0, 0, 0]


def test_implicit_labels_count_from_the_first_proposition():
    automaton = parse(hoa("State: 0 1 0 {0} 1 1 State: 1"))
    assert accepts(automaton, Lasso([], [{"p"}]))
    assert not accepts(automaton, Lasso([], [{"q"}]))


@pytest.mark.parametrize(
    ("old", "new", "line", "column", "cause"),
    [
        ("[0 & !1]", "[0 & !2]", 7, 7, "proposition 2 is out of range"),
        ("[0 & !1]", "[(0|5)&1]", 7, 5, "proposition 5 is out of range"),
        ("[0 & !1]", "[0 & ]", 7, 6, "expected a number, 't', 'f', an @alias, '!' or '(', but found ']'"),
        ("[0 & !1]", "[@x]", 7, 2, "the alias @x is not defined"),
        ("!1] 1", "!1] 01", 7, 10, "leading zero"),
        ("Start: 0", "States: 1", 7, 1, "state 1 is out of range: States: declares 1"),
        ("Start: 0", 'Alphabet: 1 "a"', 2, 1, "Alphabet:"),
        ("Start: 0", "AP: 0", 3, 1, "AP: appears twice"),
        ("Start: 0", "Alias: @a 0 Alias: @a 1", 2, 20, "defined twice"),
        ("AP: 2", "AP: 3", 3, 5, "declares 3 propositions but names 2"),
        ('"q"', '"p"', 3, 11, "'p' is declared twice"),
        ("Inf(0)", "Imf(0)", 4, 15, "expected Fin or Inf"),
        ("Inf(0)", "Inf(1)", 4, 19, "acceptance set 1 is out of range"),
        ('"é" {0}', '"é" {0 4}', 6, 17, "acceptance set 4 is out of range"),
        ("Acceptance: 1 Inf(0)", "", 5, 1, "Acceptance: is missing"),
        ("State: 1", "State: 0", 8, 1, "defined twice"),
        ("State: 1", "State: [0] 1", 9, 1, "may not have one"),
        ("[t] 0 {0}", "[t] 0 1", 9, 7, "with a label and edges without"),
        ("[t] 0 {0}", "0 0", 8, 1, "implicit labels"),
        ("--BODY--", "--BODY-- [0] 0", 5, 10, "before the first State:"),
        ("--END--", "", 9, 10, "'--END--', but found the end of the text"),
        ("--END--", "/* /* */ --END--", 10, 1, "never closed"),
        ("--END--", "--END-- junk", 10, 9, "found 'junk'"),
        ("v1", "v2", 1, 6, "version 'v2'"),
    ],
)
def test_errors_give_place_and_cause(old, new, line, column, cause):
    with pytest.raises(InputError) as caught:
        parse(PLAIN.replace(old, new), "a.hoa")
    assert str(caught.value).startswith(f"a.hoa:{line}:{column}: ")
    assert cause in caught.value.cause


@pytest.mark.parametrize("opening", ["/* note */ ", "a line of a log\n"])
def test_a_damaged_file_is_not_taken_for_ba(opening):
    with pytest.raises(InputError, match="expected"):
        parse(opening + "HOA: v1\nStates: 1\n")


def test_warnings():
    warnings = parse(PLAIN.replace("Start: 0", "Start: 0 States: 3 Colours: 2 harmless: 1")).warnings
    assert len(warnings) == 2
    assert "Colours:" in warnings[0]
    assert "dead ends" in warnings[1]


def test_streams(write):
    path = write("stream.hoa", PLAIN + "HOA: v1 --ABORT--" + hoa("State: 0"))
    assert [automaton.num_states for automaton in load_all(path)] == [2, 1]
    with pytest.raises(InputError, match="several automata"):
        load(path)
    for read in (load, load_all):
        with pytest.raises(InputError, match="--ABORT--"):
            read(write("aborted.hoa", "HOA: v1 --ABORT--"))


def test_runs_longer_than_one_bulk_token():
    body = "".join(f"State: {n} {{0}}\n[0] {(n + 1) % 60_000}\n" for n in range(60_000))
    assert accepts(parse(hoa(body)), Lasso([], [{"p"}]))


def test_a_parity_condition_with_3003_colours():
    condition = "".join(f"Inf({n}) | (" if n % 2 == 0 else f"Fin({n}) & (" for n in range(3003)) + "f" + ")" * 3003
    body = "".join(f"State: {n}\n[0] {(n + 1) % 3003} {{{n}}}\n[!0] {n} {{{n}}}\n" for n in range(3003))
    automaton = parse(to_hoa(parse(hoa(body, "p", f"3003 {condition}"))))
    assert accepts(automaton, Lasso([], [{"p"}]))
    assert [accepts(automaton, Lasso([{"p"}] * n, [()])) for n in (3001, 3002)] == [False, True]


@given(rngs, st.sampled_from(["", "l", "t", "m", "k", "sv"]))
def test_what_spot_writes_is_decoded_whole(spot, rng, style):
    automaton = spot.automaton(random_model(rng).text)
    if style in ("k", "sv"):
        automaton = spot.complete(spot.sbacc(automaton.postprocess("generic", "deterministic")))
    text = automaton.to_str("hoa", style)
    assert plain_automaton(text, "x") is not None
    assert outcome(text, True) == outcome(text, False)


WHOLE = (
    'HOA: v1 tool: "a \\" b" x.y 0 States: 3 Start: 0 Start: 1 AP: 2 "p" "é" acc-name: Rabin 1\n'
    "Acceptance: 3 (Fin(0) | Inf(!1) & t) & Inf(2) properties: a-b --BODY--\n"
    'State: 0 "é" {0 1} [0&!1 | (1)] 1 [t] 2 State: [!0] 1 0 {2} 1 State: 2 {0} --END--\n'
)
PIECES = [*' 07&|!(){}[]tf:"-.\\é', "Inf(0)", "State:", "States: 2", "AP: 0", "Acceptance: 0 t", "x:", "X:", "--END--"]


def test_the_whole_decoder_takes_only_what_the_grammar_takes():
    assert plain_automaton(WHOLE, "x") is not None
    for at, piece, cut in itertools.product(range(len(WHOLE)), ["", *PIECES], [0, 1, 2]):
        damaged = WHOLE[:at] + piece + WHOLE[at + cut :]
        if plain_automaton(damaged, "x") is not None:
            assert outcome(damaged, True) == outcome(damaged, False)


def test_a_name_with_a_dot_is_one_name_in_a_stream():
    text = hoa("State: 0").replace("--BODY--", 'tool: x.--END-- x.name: "no" name: "yes" --BODY--')
    stream = Source(text + text, "x")
    assert len(list(read_hoa(stream))) == 2
    assert list(names_of_automata(stream)) == ["yes", "yes"]


def test_each_automaton_of_a_stream_with_comments_is_decoded_whole(monkeypatch):
    monkeypatch.setattr("imc2_plugin.formats.hoa.parsing.parsed_automaton", None)
    stream = read_hoa(Source(f"/* first */ {WHOLE} /* second */ {hoa('State: 0')}", "x"))
    assert [automaton.num_states for automaton in stream] == [3, 1]
