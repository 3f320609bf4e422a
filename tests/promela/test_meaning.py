"""What a model means. Where Spin is installed, it confirms each count of states."""

import re
import shutil

import pytest

from imc2_plugin import check_inclusion, parse
from imc2_plugin.engines.systems.counting import count_states
from tests.promela.judging import Spin, judge_many
from tests.promela.twins import compare

needs_spin = pytest.mark.skipif(not (shutil.which("spin") and shutil.which("gcc")), reason="needs Spin and gcc")
COUNTS = {
    "the youngest dies first": ("active [2] proctype P() { skip }", 7),
    "a jump is no step": ("byte x; init { a: x = 1; goto b; b: goto c; c: x = 2 }", 4),
    "a skip after a skip is dropped": ("byte x; init { if :: skip; skip; skip; x = 1 fi }", 4),
    "a true comparison is no skip": ("byte x; init { if :: 1 < 2; skip; 1 < 2; x = 1 fi }", 6),
    "a short select is one step": ("byte x; init { select (x : 1 .. 3) }", 7),
    "any other select counts": ("byte x, n = 3; init { select (x : 1 .. n) }", 12),
    "the receiver goes on": (
        "chan c = [0] of { bit }; byte x; active proctype P() { atomic { c!1; x = 1 } }"
        " active proctype Q() { atomic { c?1; x = x + 2 } }",
        6,
    ),
    "a sender rests at a jump": (
        "chan c = [0] of { bit }; active proctype P() { do :: atomic { if :: c!1 fi } od }"
        " active proctype Q() { do :: c?1 od }",
        2,
    ),
    "an atomic sequence that blocks is seen": (
        "bit go; active proctype P() { atomic { skip; go; go = 0 } } active proctype Q() { go = 1 }",
        9,
    ),
    "a d_step takes its first option": ("byte x; init { d_step { if :: x = 1 :: x = 2 fi } }", 3),
    "a late declaration is a step": ("init { skip; byte x = 2; byte a[2] }", 5),
    "the outer escape wins": (
        "byte x; init { { { x = 1; x = 2 } unless { x == 1; x = 3 } } unless { x == 1; x = 4; x = 5 } }",
        6,
    ),
}
# Each assertion holds.
FACTS = [
    "byte b = 255; short s = 32767; unsigned u : 3 = 7; "
    "init { b++; s++; u++; assert(b == 0 && s == -32768 && u == 0) }",
    "int n = -7; init { assert(n / 2 == -3 && n % 2 == -1 && n >> 1 == -4 && 1 + 2 * 3 << 1 == 14 && 'a' == 97) }",
    "int n = 2147483647; init { n++; assert(n < 0 && n / -1 == n && n % -1 == 0) }",
    "mtype = { a, b, c }; mtype = { d }; mtype:k = { e }; init { assert(a == 3 && c == 1 && d == 4 && e == 1) }",
    "bit one, many[2]; init { one = 2; many[0] = 2; assert(one == 0 && many[0] == 2) }",
    "byte a[4] = { 1, 2 }; init { assert(a[0] == 1 && a[3] == 2) }",
    "chan c = [3] of { byte }; byte x; init { c!!2; c!!3; c!!1; c?<x>; assert(x == 1); c??3; c?1; assert(c?[2]) }",
    "typedef T { byte a = 5; short b[2] }; T t, u; chan c = [1] of { T }; "
    "init { t.b[1] = -2; c!t; c?u; assert(u.b[1] == -2) }",
    "inline f(a) { x = a * 2 } byte x; init { f(1 + 2); assert(x == 5) }",
    "inline g(v) { return v + 1 } byte x; init { x = g(4); assert(x == 5) }",
    "byte x; init { x = 5\n -1\n assert(x == 5) }",
    "byte x; init { if :: if :: false :: else -> x = 1 fi :: x == 9 fi; assert(x == 1) }",
    "#define G(a, b) a ## b\n#define V(...) __VA_ARGS__\n#define x x\nbyte x1, x; "
    "init { G(x, 1) = V(3); assert(x1 == 3 + x) }",
    "#if 0x10 == 16 && !defined A\n#define A 1\n#elif 1 / 0\n#else\nit's left out\n#endif\ninit { assert(A) }",
    "proctype P(byte a; chan c) { c!a } "
    "init { chan c = [1] of { byte }; pid p = 9; p = run P(261, c); c?5; assert(p == 1) }",
    "byte sum, a[3] = 2; "
    "init { byte i; for (i in a) { sum = sum + a[i] }; for (i : 1 .. 3) { sum++ }; assert(sum == 9) }",
]
ERRORS = {
    "byte a[2], i = 2; init { a[i] = 1 }": "the index 2 is outside an array of length 2",
    "byte a[2], i = 2; init { a[i] > 0 }": "the index 2 is outside",
    "byte x; init { x = 1 / x }": "division by zero",
    "init { chan c; c!1 }": "not initialized",
    "chan c = [1] of { bit, bit }; init { c!1 }": "sends 1 fields, but the channel has 2",
    "byte x; init { d_step { x = 1; x == 2 } }": "a d_step blocks",
    "proctype P() { false } init { do :: run P() od }": "more than 255 processes",
    "chan c = [0] of { bit }; init { c?[1] }": "cannot be polled",
    "byte x = 3; init { assert(x < 2) }": "the assertion fails, with x = 3",
}


def verdict(text, name, **options):
    model = parse(text)
    b = name if name.startswith("ltl:") else model.properties[name]
    return check_inclusion(model, b, prover="builtin", **options)


@pytest.mark.parametrize("name", COUNTS)
def test_the_number_of_states(name):
    assert count_states(parse(COUNTS[name][0])) == COUNTS[name][1]


@needs_spin
@pytest.mark.parametrize("name", COUNTS)
def test_spin_has_that_number(name, tmp_path):
    said = Spin(COUNTS[name][0], tmp_path).search("-E")
    assert int(re.search(r"(\d+) states, stored", said)[1]) == COUNTS[name][1]


@pytest.mark.parametrize("text", FACTS)
def test_facts(text):
    assert verdict(text, "assertions").proved
    assert verdict(text, "end-states").proved  # and so the assertion is reached


@pytest.mark.parametrize("text", ERRORS)
def test_an_error_at_run_time_has_a_trace(text):
    assert ERRORS[text] in verdict(text, "assertions").trace.to_dict()["statements"][-1][-1]["error"]


def test_each_property_is_checked_alone():
    text = "byte x; init { assert(false); x = 1; x = 1 / (x - 1) }"
    assert verdict(text, "ltl:F(x = 1)").proved
    result = verdict(text, "end-states")
    assert result.proved
    assert "a run ends in an error" in result.warnings[0]


def test_a_proposition_with_no_value_is_false():
    result = verdict("byte a[1], i = 1; init { skip }", "ltl:G !(a[i] = 0)")
    assert result.proved
    assert "has no value" in result.warnings[0]


def test_an_implication_groups_to_the_left_only_in_a_block():
    text = "bool p, q, r; init { skip } ltl { p -> q -> r }"
    assert verdict(text, "ltl_0").refuted
    assert verdict(text, "ltl:p -> q -> r").proved


def test_a_property_sees_no_state_inside_atomic():
    text = "byte x; init { atomic { x = 1; x = 2 }; x = 3 }"
    assert verdict(text, "ltl:G(x != 1) & X(x = 2) & FG(x = 3)").proved


def test_an_atomic_loop_is_found_and_so_are_its_ways_out():
    text = "byte x; bit done; init { atomic { do :: x++ :: x-- :: x == 200 -> break od }; done = 1 }"
    assert verdict(text, "ltl:G !done").refuted
    spinning = verdict(text, "ltl:F done").trace.to_dict()["statements"][-1][-1]
    assert "can go on for ever" in spinning["error"]
    assert verdict(text, "end-states").proved


@pytest.mark.parametrize("keyword", ["atomic", "d_step"])
def test_an_endless_sequence_obeys_the_memory_budget(keyword):
    result = verdict(f"int x; init {{ {keyword} {{ do :: x++ od }} }}", "assertions", max_memory=40)
    assert (result.verdict, "max_memory" in result.reason) == ("unknown", True)


def test_labels():
    text = "bit x; active proctype P() { do :: x == 0; accept: x = 1 :: x == 1; progress: x = 0 :: x == 1 od }"
    assert verdict(text, "acceptance").refuted
    assert len(verdict(text, "progress").trace.loop) == 1
    assert verdict("init { progress: skip; false }", "progress").proved
    assert verdict("init { end: false }", "end-states").proved


@pytest.mark.parametrize(
    ("body", "is_refuted"),
    [
        ("do :: atomic { x = 1; accept: x = 0 } od", True),
        ("do :: atomic { x = 1; if :: skip :: x = 1; accept: x = 0 fi; x = 0 } od", True),
        ("atomic { x = 1; accept: x = 0 }; do :: x = 1 od", False),
        ("atomic { x = 1; accept: x = 0 }; x == 1", False),
    ],
)
def test_an_accept_label_counts_inside_atomic_each_time_it_is_passed(body, is_refuted):
    result = verdict(f"bit x; active proctype P() {{ {body} }}", "acceptance")
    assert (result.refuted, result.proved) == (is_refuted, not is_refuted)


def test_a_claim_is_violated_by_what_it_matches():
    model = "byte x; init { x = 1; x = 2 }"
    assert verdict(model + "never { do :: x < 2 :: else -> break od }", "never_0").refuted
    assert verdict(model + "never { do :: assert(x != 1) od }", "never_0").trace.loop is None
    assert verdict(model + "never slow { accept: do :: x < 2 od }", "slow").proved


def test_fairness_is_to_processes():
    spinning = "bit done; active proctype P() { do :: done == 0 od } active proctype Q() { done = 1 }"
    assert verdict(spinning, "ltl:F done").refuted
    assert verdict(spinning, "ltl:F done", fairness="weak").proved
    lock = "bit held, got; active [2] proctype P() { do :: atomic { !held -> held = 1 }; got = _pid; held = 0 od }"
    assert verdict(lock, "ltl:F got", fairness="weak").refuted
    assert verdict(lock, "ltl:F got", fairness="strong").proved
    receivers = "chan c = [0] of { bit }; bit got; init { do :: c!1 od }"
    receivers += " active [2] proctype R() { do :: c?1; got = _pid - 1 od }"
    assert verdict(receivers, "ltl:F got", fairness="weak").proved
    assert verdict("byte v; active [2] proctype P() { v = _pid + 1 }", "ltl:FG(v = 1)", fairness="weak").refuted


def test_the_distance_leads_to_a_goal_that_chance_does_not_find():
    text = "short a, b, c; init { do :: a++ :: a-- :: b++ :: b-- :: c++ :: c-- od }"
    trace = check_inclusion(parse(text), "ltl:G !(a = 40 & b = -30 & c = 20)").trace
    assert len(trace.stem) == 90


@needs_spin
@pytest.mark.parametrize("first", [0, 100])
def test_random_programs_agree_with_spin(first, tmp_path):
    tally = judge_many(12, first, tmp_path)
    assert tally["not judged"] < 12
    assert len(tally) > 6


@pytest.mark.parametrize("first", [0, 60])
def test_the_kernel_agrees_with_the_cursor(first):
    tallies = list(map(compare, range(first, first + 60)))
    assert all(sum(tally[kind] for tally in tallies) > 5 for kind in ("with several choices", "that halt"))
