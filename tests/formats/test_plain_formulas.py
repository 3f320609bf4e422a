"""The kernel reads a plain formula just as the lexer and the grammar do, and leaves every other to them."""

import pytest
from hypothesis import given

from imc2_plugin import load
from imc2_plugin.formats.ltl.lexemes import RESERVED
from imc2_plugin.formats.ltl.parsing import parsed
from imc2_plugin.kernel.decoding import plain_formula
from imc2_plugin.logic.syntax import Part
from tests.support import rngs

ATOMS = ["a", "p1", "req", "doorOpen", "x_1", "true", "false", "0", "1"]
PREFIXES = ["!", "X", "F", "G", "GF", "[]", "<>", "X[2]", "F[1:3]", "G[0:2]"]
INFIXES = ["&", "&&", "|", "||", "->", "<->", " xor ", " U ", " R ", " W ", " M "]
NOISE = [*"()!&|-<>[]:=.UXFGY01_a ", "until", "tt", "True", "F[3:1]", "X[01]", "()"]


def random_text(rng, size):
    """With few parentheses, so that the precedences matter."""
    space = rng.choice(["", " ", " "])
    if size <= 1:
        return rng.choice(ATOMS)
    if rng.random() < 0.35:
        return rng.choice(PREFIXES) + space + random_text(rng, size - 1)
    left = rng.randint(1, size - 1)
    text = f"{space}{rng.choice(INFIXES)}{space}".join([random_text(rng, left), random_text(rng, size - left)])
    return f"({text})" if rng.random() < 0.3 else text


def is_decoded_as_parsed(text, known=frozenset()):
    """False if the kernel leaves it to the grammar."""
    if (plain := plain_formula(text, RESERVED, Part)) is None:
        return False
    parsing = parsed(f"ltl:{text}", known, False, frozenset())
    assert plain == (parsing.formula.parts, parsing.formula.atoms), text
    assert (parsing.warnings, parsing.guesses, parsing.has_relations) == ([], set(), False), text
    return True


@given(rngs)
def test_both_ways_give_the_same_parts_in_the_same_order(rng):
    decoded = 0
    for _ in range(20):
        text = random_text(rng, rng.randint(1, 9))
        decoded += is_decoded_as_parsed(text, frozenset(rng.sample(["a", "p", "eq", "rue", "req"], 2)))
        at = rng.randrange(len(text))
        is_decoded_as_parsed(text[:at] + rng.choice(["", *NOISE]) + text[at + rng.randrange(2) :])
    assert decoded > 5


@pytest.mark.parametrize("text", ["a | b | c & d & e", "a xor b xor c", "a U b R c -> a <-> b", "GFa & XXp1 & []<>b"])
def test_these_are_plain(text):
    assert is_decoded_as_parsed(text)


@pytest.mark.parametrize(
    "text", ["Grant", "F1", "a U(b)", "f(x)", "a until b", "x > 0", "Y a", "tRue", "F[3:1]a", "(a"]
)
def test_these_are_not(text):
    assert not is_decoded_as_parsed(text)


def test_a_report_still_says_how_a_word_was_cut():
    assert load("ltl:GFa").as_read == ("G F a",)
    assert load("ltl:G F a").as_read == ()
