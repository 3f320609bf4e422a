"""Formulas where automata are expected, and words as text."""

import itertools
import json
import random
import subprocess
import sys

import pytest

from imc2_plugin import (
    InputError,
    Query,
    accepts,
    check_complement,
    check_equivalence,
    check_inclusion,
    load,
    load_all,
    parse,
    to_ba,
    verify,
)
from imc2_plugin.pipeline.loading import load_sides
from tests.support import COMMAND, EXAMPLES, FIGURE1_A, hoa

RESPONSE = "ltl:G(request -> F grant)"


def test_a_formula_is_an_automaton():
    assert check_equivalence(RESPONSE, EXAMPLES / "response.hoa", prover="builtin").proved
    assert [x.name for x in load_all(RESPONSE)] == [RESPONSE]
    assert set(load("ltl:Fa | (Ga & Xb)").propositions) == {"a", "b"}


def test_the_callers_formula_is_left_as_it_is(spot):
    from imc2_plugin.spot import contains

    formula = spot.formula("Fa | (Ga & Xb)")
    assert contains(formula, "Ga")
    assert check_inclusion(spot.formula("Ga"), "ltl:GFa", prover="builtin").proved
    assert load(spot.formula('tt U "Fa"')).propositions == ("tt", "Fa")
    assert load(formula).name == "ltl:Fa | (Ga & Xb)" == f"ltl:{formula}"


def test_commands_and_manifests_take_formulas(imc2, write, tmp_path):
    assert imc2("check", EXAMPLES / "arbiter.hoa", RESPONSE)[0] == 1
    assert imc2("accepts", "ltl:GFa", "cycle{a; !a}")[0] == 0
    assert imc2("convert", "ltl:GFa")[1].startswith("HOA: v1")
    manifest = write(
        "pairs.tsv", "a\tb\texpected\nltl:Ga\tltl:a | Xa\tyes\nltl:Fa\tltl:Ga\tno\nltl:a U\tltl:a\terror\n"
    )
    code, out, _ = imc2("batch", manifest, "--out", tmp_path / "out", "--prove", "--json")
    assert (code, json.loads(out)["verdicts"]) == (0, {"included": 1, "not-included": 1, "error": 1})


def test_serve_takes_formulas():
    request = {"op": "equiv", "a": "ltl:GFFa", "b": {"path": "ltl:GFa"}, "options": {"prover": "auto"}}
    reply = subprocess.run([*COMMAND, "serve"], input=json.dumps(request), capture_output=True, text=True).stdout
    assert json.loads(reply)["result"]["verdict"] == "equivalent"


@pytest.mark.parametrize(("text", "column"), [("ltl:G(a -> ", 7), ("ltl:a $ b", 3), ("ltl:a\0", 2), ("ltl: ", None)])
def test_a_bad_formula_is_shown_with_its_place(text, column):
    with pytest.raises(InputError, match="formula") as caught:
        load(text)
    assert caught.value.column == column


def test_only_psl_needs_spot(monkeypatch):
    monkeypatch.setitem(sys.modules, "spot", None)
    assert check_equivalence(RESPONSE, EXAMPLES / "response.hoa", prover="builtin").proved
    with pytest.raises(InputError, match=r"PSL needs Spot.*pip install spottl"):
        load("ltl:{a;b}<>-> c")


def test_psl_goes_to_spot(spot):
    assert check_equivalence("ltl:{a;b}<>-> c", "ltl:a & X(b & c)", prover="builtin").proved


def test_a_file_with_such_a_name_stays_a_file(write, tmp_path, monkeypatch):
    write("ltl:a", FIGURE1_A.read_text())
    monkeypatch.chdir(tmp_path)
    assert load("ltl:a").letters == ("a", "b")


def test_accepts_takes_the_words_that_are_printed():
    word = check_inclusion(EXAMPLES / "arbiter.hoa", EXAMPLES / "response.hoa").counterexample.word
    assert accepts(EXAMPLES / "arbiter.hoa", word)
    assert not accepts(EXAMPLES / "response.hoa", word)
    assert accepts(FIGURE1_A, "a; cycle{b}")
    with pytest.warns(UserWarning, match="taken as false: 'request'"):
        assert accepts(EXAMPLES / "response.hoa", "cycle{grant}")
    with pytest.raises(InputError, match="expected"):
        accepts(FIGURE1_A, "a; b")


def test_the_timeout_ends_a_translation():
    result = check_inclusion("ltl:G(request -> X[40] grant)", EXAMPLES / "response.hoa", timeout=0.2)
    assert (result.verdict, result.reason) == ("unknown", "the time limit was reached")


def test_a_long_formula_is_translated_like_a_short_one():
    long = "ltl:G(request -> F grant) & G(request -> (grant | X F grant)) & (other | F !other | X other)"
    assert check_inclusion(long, RESPONSE, prover="builtin").proved
    assert check_inclusion(RESPONSE, long, prover="builtin").proved
    assert load(long).name == long


def shown(automaton):
    return automaton.formula.text(automaton.formula.root)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("always (ask implies eventually answer)", "G(ask -> F answer)"),
        ("a until b and not c or next d", "((a U b) & !c) | X d"),
        ("a weakuntil (b release c) equivalent a stronguntil d", "(a W (b R c)) <-> (a U d)"),
        ("next U until & G always", "(next U until) & G always"),
        ("x = 1 & y= 0 & a[i + 1] & !a[i+1]", 'x & !y & "a[i + 1]" & !"a[i + 1]"'),
        ('"n>1" & n > 1 & "n > 1"', '"n>1" & "n>1" & "n > 1"'),
        ('"P 1" > 0 & "P1" > 0', r'"\"P 1\" > 0" & "\"P1\" > 0"'),
        ("□(call → ◊reply) ∧ ¬○⊥", "G(call -> F reply) & !X false"),
        ("G\xa0(a\u2009->\u202fb)", "G(a -> b)"),
        ("[](count > 3 -> <>req[0])", 'G("count > 3" -> F "req[0]")'),
        ("x+1>=y U P[1]@cs | Flag == 0", '("x+1>=y" U "P[1]@cs") | "Flag == 0"'),
        ("x - y = 0 U x-y=0 & x % 2 = 1", '("x - y = 0" U "x - y = 0") & "x % 2 = 1"'),
        ("n > 1 & n>1", '"n > 1" & "n > 1"'),
        ("a=0Ub=1 + c*d", "(!a U b) | (c & d)"),
        ("GX[2]a & F[1..3]b & G[2:$]c /* a /* nested */ comment */", "G X[2] a & F[1:3] b & G[2:] c"),
    ],
)
def test_formulas_as_people_type_them(text, meaning):
    formula = load(f"ltl:{text}")
    assert (shown(formula), formula.warnings) == (meaning, ())


def test_whatever_spot_reads_keeps_its_meaning(spot):
    pieces = "a b p1 F G X U R W M V ( ) ( ) ! & && | + * -> => <-> <=> [] <> () =0 =1 1 0 true False xor ^ ~ _ ."
    pieces = [*pieces.split(), "X[2]", "F[1:2]", "X[!]", "next", "until", "not", "or", "/\\", "/*x*/", '"a"', *"    "]
    rng, compared = random.Random(0), 0
    for _ in range(20_000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 7)))
        if not (theirs := spot.parse_infix_psl(text)).errors and not (ours := load(f"ltl:{text}")).warnings:
            assert spot.are_equivalent(spot.formula(shown(ours)), theirs.f), text
            compared += 1
    assert compared > 1500


def over(*propositions):
    return parse(hoa("State: 0 [t] 0 {0}", propositions), "model.hoa")


@pytest.mark.parametrize(
    ("text", "names", "meaning"),
    [
        ("F Grant", ["Grant"], 'F "Grant"'),
        ("GFGrant", ["Grant"], 'G F "Grant"'),
        ("Fgrant", ["grant"], "F grant"),
        ("GF a & b Uc", ["GF", "a", "b", "c", "Uc"], "G F a & (b U c)"),
        ("G tt", ["tt"], "G tt"),
        ("always Ready", ["Ready"], 'G "Ready"'),
        ("next Udone", ["next", "done"], "next U done"),
        ("G count>3", ["count > 3"], 'G "count > 3"'),
        ("Fcount>3", ["count > 3"], 'F "count > 3"'),
        ("not R1 or not M1", ["R1", "M1"], '!"R1" | !"M1"'),
        ("G(s=0 | Xs = 1)", ["s=0", "s=1"], 'G("s=0" | X "s=1")'),
        ("s = 0 + s = 1", ["s=0", "s=1"], '"s=0" | "s=1"'),
        ("F send(1,2) U P-1", ["send(1, 2)", "P-1"], 'F "send(1, 2)" U "P-1"'),
        ("door  open U Tür", ["door open", "dooropen", "Tür"], '"door open" U "Tür"'),
        ("G G U U", ["G", "U"], 'G "G" U "U"'),
        ("X[2] U X[2] a", ["X[2]", "a"], '"X[2]" U X[2] a'),
    ],
)
def test_a_proposition_of_the_other_side_is_that_proposition(text, names, meaning):
    _, formula = load_sides([over(*names), f"ltl:{text}"], load)
    assert shown(Query(over(*names), formula).b) == shown(Query(formula, over(*names)).a) == meaning
    assert check_inclusion(over(*names), formula).warnings == ()


def test_even_the_letter_of_an_operator_can_be_a_proposition(imc2, write, tmp_path):
    lights, formula = write("lights.ba", "r\nR,r->g\nG,g->r\nr\n"), "ltl:G(R -> X G) & GF R"
    assert check_inclusion(lights, formula, certificate=tmp_path / "proof").proved
    assert verify(tmp_path / "proof", lights, formula).proved
    assert imc2("batch", write("pairs", f"lights.ba;{formula}\n"), "--csv", tmp_path / "out", "--prove")[0] == 0


def test_a_quoted_name_in_another_formula_helps_too():
    assert check_equivalence("ltl:F Grant", 'ltl:F "Grant"', prover="builtin").proved


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("F Grant", "Grant is read as G rant;"),
        ("G FULL", "FULL is read as F ULL;"),
        ("a Ready", "Ready is read as R eady;"),
    ],
)
def test_a_capitalised_word_that_is_split_gets_a_warning(text, warning):
    assert warning in load(f"ltl:{text}").warnings[0]
    assert load("ltl:GFa & Xp0 U Gb").warnings == ()


@pytest.mark.parametrize(
    ("text", "names", "meaning", "warning"),
    [
        ("tt U a", [], "true U a", 'tt is read as true, but could also be "tt"'),
        ("a + b = 1", [], "a | b", 'could also be "a + b = 1"'),
        ("G ff", [], "G false", 'ff is read as false, but could also be "ff"'),
        ("not R1", [], '!"R1"', 'not R1 is read as !"R1", but could also be "not" R true'),
        ("F FP1 >= 1", [], 'F F "P1 >= 1"', "FP1 >= 1 is read as F P1 >= 1;"),
        ("G s=0", ["s", "s=0"], 'G "s=0"', 's=0 is read as "s=0", but could also be s=0'),
        ("G(a | b)", ["a", "b", "a|b"], "G(a | b)", 'could also be "a|b"'),
        ("GF 1", ["0", "1"], 'G F "1"', '1 is read as "1", but could also be true'),
        ("G true", ["true"], 'G "true"', 'true is read as "true", but could also be true'),
        ("G x > 1 & x>1", ["x > 1", "x>1"], 'G "x > 1" & "x>1"', 'could also be "x>1"'),
    ],
)
def test_text_with_two_readings_gets_a_warning(text, names, meaning, warning):
    formula = Query(over(*names), load(f"ltl:{text}")).b
    assert (shown(formula), warning in formula.warnings[0]) == (meaning, True)


def test_one_guess_does_not_confirm_another():
    assert len(check_inclusion("ltl:G Grant", "ltl:F Grant").warnings) == 2


def test_the_report_shows_a_reading_that_was_chosen(imc2, write):
    model = write("model.hoa", hoa("State: 0 [t] 0 {0}", ["Grant", "a"]))
    assert 'read as: G F "Grant" & X(a)\n' in imc2("check", model, "ltl:GFGrant & X(a)")[1]
    assert "read as" not in imc2("check", model, 'ltl:G F "Grant" & X(a)')[1]
    code, out, error = imc2("accepts", "ltl:F Grant", "cycle{Grant}")
    assert (code, 'read as  F "Grant"' in out, error) == (0, True, "")


def test_a_formula_of_spot_is_never_read_again(spot):
    result = check_equivalence(spot.formula('(1 U "1") & Fa & F"Fa" & Xnext'), 'ltl:F"1" & F a & F"Fa" & X"next"')
    assert (result.refuted, result.warnings) == (False, ())


def test_against_letters_exactly_one_holds_on_either_side(tmp_path):
    often_a = parse("0\na,0->1\nb,0->0\na,1->1\nb,1->0\n1\n")
    for check, formula in ((check_equivalence, "ltl:GF !b"), (check_complement, "ltl:FG b")):
        for sides in itertools.permutations([often_a, formula]):
            assert check(*sides, certificate=tmp_path / "proof").proved
            assert verify(tmp_path / "proof", *sides).proved
    assert check_inclusion("ltl:G !a", often_a).counterexample.word == "cycle{!a & b}"
    assert check_inclusion("ltl:G c", often_a).refuted  # a BA file cannot list the letters that it never reads
    assert check_inclusion("ltl:G !a", parse("[0]")).refuted
    (tmp_path / "word").write_text('["imc2-certificate",2,"inclusion"]\n["word",[],[["a","b"]]]\n["end"]\n')
    assert verify(tmp_path / "word", "ltl:GF a", often_a).verdict == "unknown"


def test_a_proposition_that_only_the_formula_has_gets_a_warning():
    for sides in itertools.permutations([EXAMPLES / "response.hoa", "ltl:G(request -> F grnat)"]):
        (warning,) = check_inclusion(*sides).warnings
        assert warning.startswith("'grnat' in the formula is no proposition of")
        assert warning.endswith("did you mean 'grant'?")
    assert check_inclusion("ltl:G a & F b", "ltl:F(a | c)").warnings == ()


def test_a_formula_need_not_name_each_letter():
    assert check_inclusion(FIGURE1_A, "ltl:FG b", prover="builtin").proved
    assert check_inclusion(FIGURE1_A, "ltl:G b").refuted
    assert check_inclusion(parse(to_ba(EXAMPLES / "arbiter.hoa")), "ltl:GF grant").refuted
    assert "did you mean 'grant'" in check_inclusion(parse(to_ba(EXAMPLES / "arbiter.hoa")), "ltl:F grnt").warnings[-1]
    assert "'c' in the formula is no letter" in check_inclusion(FIGURE1_A, "ltl:F c").warnings[0]


@pytest.mark.parametrize(
    ("argument", "cause"),
    [
        ("ltl:G(a – b)", "U+2013, en dash"),
        ('ltl:G "a', "never closed"),
        ("ltl:F[3]a", "expected steps as in"),
        ("ltl:X[99999999999]a", "the limit of 10,000 steps"),
        ("G(request -> F grant)", "write ltl: in front of it"),
        ("GFa", "write ltl: in front of it"),
        ("missing.hoa", "cannot read the file"),
    ],
)
def test_an_error_names_its_cause(imc2, argument, cause):
    code, out, error = imc2("check", FIGURE1_A, argument)
    assert (code, out, cause in error) == (2, "", True)
