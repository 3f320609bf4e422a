import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from hypothesis import given

from benchmarks.random_automata import tabakov_vardi
from imc2_plugin import Lasso, accepts, check_inclusion, parse
from imc2_plugin.automata.edges import EdgeTable
from imc2_plugin.automata.formula import Formula
from imc2_plugin.checker.replay import Replay
from tests.support import always, hoa, random_model, random_word, rngs, spot_accepts


@given(rngs)
def test_kernel_and_replay_equal_the_naive_reference(rng):
    model = random_model(rng)
    automaton = parse(model.text)
    for word in (random_word(rng) for _ in range(4)):
        assert accepts(automaton, word) == Replay(automaton, word).accepted == model.accepts(word)


@given(rngs)
def test_kernel_and_replay_equal_spot(spot, rng):
    model = random_model(rng, states=8, sets=rng.randint(1, 6))
    automaton = parse(model.text)
    for word in (random_word(rng) for _ in range(10)):
        assert accepts(automaton, word) == Replay(automaton, word).accepted == spot_accepts(spot, model.text, word)


@given(rngs)
def test_decision_diagrams_mean_what_cubes_mean(rng):
    model = random_model(rng)
    automaton = parse(model.text)
    wrapped = replace(automaton, labels=tuple(Formula("!", (Formula("!", (x,)),)) for x in automaton.labels))
    assert not check_inclusion(wrapped, automaton, samples=50, effort=0.01).refuted
    for word in (random_word(rng) for _ in range(4)):
        assert accepts(wrapped, word) == accepts(automaton, word)


def test_bit_parallel_steps_equal_replay_from_several_threads():
    rng = random.Random(0)
    automaton = tabakov_vardi(150, 2, 1.3, 0.02, rng)
    words = [Lasso(*(rng.choices(["l0", "l1"], k=rng.randint(1, n)) for n in (25, 3))) for _ in range(600)]
    expected = [Replay(automaton, word).accepted for word in words]
    assert 0 < sum(expected) < len(words)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda word: accepts(automaton, word), words)) == expected


def test_letters_are_forgotten_without_harm():
    """So many distinct letters come by that the table is emptied several times."""
    a, b = parse(always("0", 200)), parse(always("0&1 | 0&!1", 200))
    assert check_inclusion(a, b, strategy="paper", samples=100_000).verdict == "no-counterexample"


@pytest.mark.parametrize(
    "damage",
    [
        {"initial": (5,)},
        {"initial": (-1,)},
        {"edges": EdgeTable.from_rows([[(9, 0, 0)]])},
        {"edges": EdgeTable.from_rows([[(0, -3, 0)]])},
        {"edges": EdgeTable.from_rows([[(0, 0, 9)]])},
        {"edges": EdgeTable.from_rows([[(0, 0, 0)]])._replace(targets=b"")},
        {"edges": EdgeTable.from_rows([[(0, 0, 0)]])._replace(first=b"\xff" * 8)},
        {"edges": EdgeTable(b"", b"", b"", b"")},
        {"labels": (((99,),),)},
        {"labels": (((-1,),),)},
        {"labels": (((3, 1),),)},
        {"labels": (7,)},
    ],
)
def test_a_forged_automaton_cannot_reach_past_an_array(damage):
    with pytest.raises(ValueError, match="malformed"):
        accepts(replace(parse(hoa("State: 0 {0} [0] 0")), **damage), Lasso([], [()]))
