"""The opening alone, and the portfolio that takes it over at any point, against the complete method."""

import random
from collections import Counter

import pytest

from benchmarks.random_automata import tabakov_vardi
from imc2_plugin import Options, check_inclusion, parse, verify
from imc2_plugin.checker.counterexamples import confirm
from imc2_plugin.engines.automata import opening
from imc2_plugin.engines.automata.coding import Pair
from imc2_plugin.engines.automata.portfolio import Portfolio
from tests.naive_prover import near_miss
from tests.proving import certificate_lines, check_lines, verdict
from tests.support import hoa


def decided(a, b):
    """The verdict once the checker has confirmed it, and whether the opening has come to it alone."""
    pair = Pair(a, b)
    if (begun := opening.played_opening(pair, float("inf"))) is None:
        return None, False
    attempt = begun if begun.finished else Portfolio(pair, Options(strategy="paper"), opening=begun)
    while not attempt.finished:
        attempt.take_turn()
    attempt.close()
    if attempt.counterexample is not None:
        confirm(a, b, pair.alphabet.decode(attempt.counterexample))
    else:
        assert check_lines(certificate_lines(pair, attempt.proof), a, b) is None
    return attempt.counterexample is None, begun.finished


@pytest.mark.parametrize("turns", [(1,), (30, 100, 300), (100,) * 30, opening.TURNS])
def test_it_agrees_with_the_determinization_wherever_it_is_taken_over(turns, monkeypatch):
    monkeypatch.setattr(opening, "TURNS", turns)
    seen = Counter()
    for seed in range(150):
        a, b = (parse(model.text) for model in near_miss(random.Random(seed), states=5))
        found, was_alone = decided(a, b)
        assert len({found, verdict(a, b, "determinization")} - {None}) <= 1, seed
        seen.update([found, ("alone", was_alone)])
    assert min(seen[True], seen[False]) > 20
    assert seen["alone", sum(turns) > 1000] > 40


def test_a_word_that_only_the_bold_opening_rejects_is_not_believed():
    """The run that enters first stays in state 1 and never accepts. Only a later one gets to state 2."""
    a = parse(hoa("State: 0 [!0&!1] 1 State: 1 [0&!1] 2 State: 2 [!0&!1] 2 [0&1] 0 {0}", acceptance="1 Fin(0)"))
    b = parse(hoa("State: 0 [t] 0 [!0] 1 [0] 2 State: 1 [!1] 1 [0&1] 2 State: 2 {0} [!0] 2 [0&1] 1"))
    assert decided(a, b) == (True, True)


def test_its_proofs_are_written(tmp_path):
    for seed in range(10):
        a = tabakov_vardi(12, 2, 1.6, 0.3, random.Random(seed))
        assert check_inclusion(a, a, certificate=tmp_path / "proof").proved
        assert verify(tmp_path / "proof", a, a).proved


@pytest.mark.parametrize("padding", [0, 600])
def test_direct_simulation_heeds_acceptance_with_matrices_and_without(padding):
    """States 1 and 2 read the same words, but only 2 accepts often enough. A padded B is too large for matrices."""
    ring = "".join(f" State: {3 + n} {{0}} [1] {3 + (n + 1) % padding}" for n in range(padding))
    start = "State: 0 [0] 1 [0] 2" + " [1] 3" * bool(padding)
    b = parse(hoa(f"{start} State: 1 [0] 1 [!0] 1 {{0}} State: 2 [0] 2 {{0}} [!0] 2{ring}"))
    assert verdict(parse(hoa("State: 0 [0&!1] 1 State: 1 {0} [!1] 1")), b, "pruned", most_work=10**8)
