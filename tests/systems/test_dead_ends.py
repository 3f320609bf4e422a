"""A path that ends is no word, unless its last state is to repeat."""

import pytest

from imc2_plugin import InputError, Network, check_equivalence, check_inclusion, parse, verify
from tests.support import hoa

LOCK = parse('des (0,3,3)\n(0,"lock",1)\n(1,"unlock",0)\n(1,"panic",2)\n', "lock")
NEVER_PANICS = parse("lock,s->s\nunlock,s->s\nother,s->s\ns\n")


def stopping(condition, marks=""):
    return parse(hoa(f"State: 0 [!0] 0 [0] 1\nState: 1 {marks}", ["panic"], condition))


@pytest.mark.parametrize("a", [LOCK, Network({"x": LOCK, "y": LOCK})], ids=["automaton", "network"])
@pytest.mark.parametrize("b", ["ltl:G !panic", NEVER_PANICS], ids=["formula", "letters"])
def test_a_path_into_a_dead_end(a, b, tmp_path):
    result = check_inclusion(a, b, prover="builtin")
    assert result.proved
    assert result.warnings[-1].endswith("--dead-ends repeat, this path into a dead end violates B: lock; panic")
    result = check_inclusion(a, b, dead_ends="repeat", certificate=tmp_path / "c")
    assert (result.trace.stem, result.trace.loop) == (("lock", "panic"), ())
    assert not any("deadlock" in warning for warning in result.warnings)
    assert verify(tmp_path / "c", a, b, dead_ends="repeat").refuted
    assert verify(tmp_path / "c", a, b).verdict == "unknown"


def test_it_repeats_on_no_letter(tmp_path):
    formula = "ltl:G(panic -> XG !(lock | unlock | panic))"
    assert check_inclusion(LOCK, formula, dead_ends="repeat", certificate=tmp_path / "c").proved
    assert verify(tmp_path / "c", LOCK, formula, dead_ends="repeat").proved
    assert "violates" not in check_inclusion(LOCK, formula).warnings[-1]


def test_a_component_that_does_not_accept_there_makes_no_run():
    assert check_inclusion(
        parse("s\ngo,s->s\npanic,s->t\ns\n"), "ltl:G !panic", dead_ends="repeat", prover="auto"
    ).proved


@pytest.mark.parametrize(
    ("condition", "marks", "rests"),
    [
        ("0 t", "", True),
        ("1 Inf(0)", "{0}", True),
        ("1 Inf(0)", "", False),
        ("1 Fin(0)", "", True),
        ("1 Fin(0)", "{0}", False),
    ],
)
def test_an_automaton_over_propositions(condition, marks, rests):
    a = stopping(condition, marks)
    assert check_inclusion(a, "ltl:G !panic", dead_ends="repeat", prover="builtin").refuted == rests
    assert check_inclusion(a, "ltl:FG !panic", dead_ends="repeat", prover="builtin").proved


def test_the_search_for_a_path_is_left_out_on_a_large_automaton():
    chain = parse("".join(f"go,s{n}->s{n + 1}\n" for n in range(3000)) + "go,s0->s0\n")
    assert check_inclusion(chain, "ltl:G go").warnings[-1].endswith("give the state an edge to itself")


def test_the_warning_shows_the_word():
    assert check_inclusion(stopping("0 t"), "ltl:G !panic").warnings[-1].endswith("violates B: panic; cycle{!panic}")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: check_equivalence(LOCK, LOCK, dead_ends="repeat"), "only in the question of inclusion"),
        (lambda: check_inclusion(LOCK, LOCK, dead_ends="stop"), "must be repeat"),
        (lambda: check_inclusion(Network([stopping("0 t")]), "ltl:panic", dead_ends="repeat"), "over propositions"),
        (lambda: check_inclusion(stopping("2 Inf(0)&Inf(1)"), "ltl:panic", dead_ends="repeat"), "several acceptance"),
    ],
)
def test_what_cannot_be_repeated_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
