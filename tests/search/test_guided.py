import pytest
from hypothesis import given

from benchmarks.calibration import figure3
from benchmarks.needles import KINDS, mutated
from imc2_plugin import check_inclusion, parse, to_hoa
from imc2_plugin.checker.replay import Replay
from imc2_plugin.report.runs import accepting_run
from tests.support import FIGURE1_A, FIGURE1_B, always, hoa, random_model, rngs, spot_accepts, spot_includes


@given(rngs)
def test_verdicts_equal_spots_under_any_acceptance(spot, rng):
    a = parse(random_model(rng).text)
    b = parse(random_model(rng).text) if rng.random() < 0.5 else mutated(a, rng.choice(KINDS), rng)
    texts = to_hoa(a), to_hoa(b)
    result = check_inclusion(a, b, strategy="guided", effort=0.3)
    assert result.refuted != spot_includes(spot, *texts)
    assert result.proved == spot.automaton(texts[0]).is_empty()
    if result.refuted:
        word = result.counterexample
        assert [spot_accepts(spot, text, word) for text in texts] == [True, False]
        assert word == word.normalized()


@given(rngs)
def test_the_reported_run_is_a_run(rng):
    automaton = parse(random_model(rng).text)
    word = check_inclusion(automaton, parse(hoa("State: 0"))).counterexample
    if word is not None:
        replay = Replay(automaton, word)
        stem, cycle = accepting_run(replay)
        states = stem + cycle + cycle
        assert states[0] in automaton.initial
        assert len(cycle) % len(word.loop) == 0
        assert all(states[n + 1] in replay.step([states[n]], word.letter(n)) for n in range(len(states) - 1))


def test_figure_3_at_3000():
    result = check_inclusion(FIGURE1_A, figure3(3000))
    assert result.decided_by == "guided"
    assert (result.counterexample.stem, result.counterexample.loop) == (("a",) * 3000, ("b",))


@pytest.mark.parametrize("count", [120, 700, 5000])
def test_one_missing_valuation(count):
    clause = "|".join("!" * (n % 3 == 0) + str(n) for n in range(count))
    word = check_inclusion(parse(always("t", count)), parse(always(clause, count))).counterexample
    assert frozenset(f"p{n}" for n in range(0, count, 3)) in word.stem + word.loop


def test_a_label_with_2_to_the_60_cubes():
    cnf, everything = parse(always("&".join(f"({n}|{n + 1})" for n in range(0, 120, 2)), 120)), parse(always("t", 120))
    assert not check_inclusion(cnf, everything).refuted
    assert check_inclusion(everything, cnf).counterexample.loop == (frozenset(),)


def test_letters_are_chosen_state_by_state_when_classes_are_many():
    """The labels of B cut the letters into 2^60 classes, and one path of 60 choices leads out."""
    body = " ".join(f"State: {n} {{0}} [{n}] {n + 1} [!{n}] 0" for n in range(60)) + " State: 60 [t] 60"
    assert check_inclusion(parse(always("t", 60)), parse(hoa(body, [f"p{n}" for n in range(60)]))).refuted


def test_effort_scales_the_budget():
    assert not check_inclusion(FIGURE1_A, figure3(3000), strategy="guided", effort=1e-4).refuted


def test_the_search_stops_when_nothing_new_turns_up():
    assert check_inclusion(FIGURE1_B, FIGURE1_A, effort=1e9, timeout=60).verdict == "no-counterexample"


def test_sampled_words_are_shrunk():
    result = check_inclusion(
        parse(always("t", 300)), parse(always("!7|!200", 300)), strategy="paper", stop_probability=0.02, max_visits=200
    )
    word = result.counterexample
    assert len(word.loop) == 1
    assert set().union(*word.stem, *word.loop) == {"p7", "p200"}
    assert len(word.stem) <= 1
