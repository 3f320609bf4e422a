from collections import Counter

import pytest

from benchmarks.calibration import figure3
from imc2_plugin import Options, check_inclusion, load, parse
from imc2_plugin.engines.automata.coding import Pair
from imc2_plugin.engines.automata.paper import draw_lassos
from imc2_plugin.kernel.core import Meter
from imc2_plugin.kernel.sampling import Sampler
from tests.support import EVERYTHING, FIGURE1_A, FIGURE1_B, always, hoa

DRAWS = 40_000


def sampler_and_judge(max_visits, stop_probability=0.5):
    a, b = Pair(load(FIGURE1_A), load(FIGURE1_B)).memberships(Meter(int))
    return Sampler(a, max_visits, stop_probability, 0), b


def assert_frequencies(outcomes, expected):
    counts = Counter(outcomes)
    assert counts.keys() == expected.keys()
    for outcome, p in expected.items():
        assert counts[outcome] / DRAWS == pytest.approx(p, abs=4 * (p * (1 - p) / DRAWS) ** 0.5)


@pytest.mark.parametrize("p", [0.5, 0.2])
def test_the_leaves_of_figure_2(p):
    sampler, _ = sampler_and_judge(3, p)
    runs = ("".join(str(state + 1) for state in sampler.draw(n)[2]) for n in range(DRAWS))
    go = 1 - p
    leaves = {"11": p / 2, "111": go / 4, "1122": go * p / 4, "11222": go * go / 4, "122": p / 2, "1222": go / 2}
    assert_frequencies(runs, leaves)


@pytest.mark.parametrize(("max_visits", "expected"), [(3, {True: 1 / 8, False: 7 / 8}), (2, {False: 1})])
def test_the_probability_of_a_counterexample(max_visits, expected):
    sampler, b = sampler_and_judge(max_visits)
    assert_frequencies((sampler.first_counterexample(b, n, n + 1) is not None for n in range(DRAWS)), expected)


def test_the_loop_starts_at_each_earlier_visit_equally_often():
    words = draw_lassos(parse("a,s->s\ns"), Options(samples=DRAWS, max_visits=4, stop_probability=1e-9))
    assert_frequencies((len(word.stem) for word in words), dict.fromkeys(range(3), 1 / 3))


def test_an_edge_is_picked_before_its_letter():
    words = draw_lassos(parse(hoa("State: 0 {0} [0] 0 [!0&1] 0")), Options(samples=DRAWS, max_visits=2))
    assert_frequencies(("".join(sorted(word.loop[0])) for word in words), {"p": 1 / 4, "pq": 1 / 4, "q": 1 / 2})


def test_dead_ends_and_repeated_lines_do_not_count():
    words = draw_lassos(parse("s\na,s->s\na,s->s\nb,s->s\nc,s->t\nc,t->t\ns"), Options(samples=DRAWS, max_visits=2))
    assert_frequencies((word.loop for word in words), {("a",): 1 / 2, ("b",): 1 / 2})


@pytest.mark.parametrize("strategy", ["paper", "auto"])
def test_the_guarantee_at_the_defaults(strategy):
    result = check_inclusion(FIGURE1_B, FIGURE1_A, strategy=strategy)
    assert (result.verdict, result.samples) == ("no-counterexample", 3911)
    assert result.guarantee == (0.001, 0.02, 11, 0.5, 3911)


def test_the_guarantee_follows_the_options():
    assert check_inclusion(FIGURE1_B, figure3(50)).guarantee.max_visits == 51
    assert check_inclusion(FIGURE1_B, FIGURE1_A, samples=100).guarantee.epsilon == pytest.approx(1 - 0.02**0.01)
    assert check_inclusion(FIGURE1_B, FIGURE1_A, strategy="guided").guarantee is None


def test_a_word_counts_even_if_the_sampled_run_rejects():
    """With K = 2 the one lasso that reaches t spells (aa)^ω, like the one that stays in s."""
    a, b = Pair(parse("s\na,s->s\na,s->t\na,t->t\nt"), parse("s\nb,s->s\ns")).memberships(Meter(int))
    sampler = Sampler(a, 2, 0.5, 0)
    assert [sampler.first_counterexample(b, n, n + 1) for n in range(20)] == list(range(20))


@pytest.mark.parametrize(
    "b",
    [
        "i\na,i->i\nb,i->i\na,i->x\nb,i->y\na,x->x\nb,y->y\nx\ny",
        "i\na,i->A\nb,i->B\na,A->A\nb,A->C\na,C->A\nb,C->C\nb,B->B\na,B->D\nb,D->B\na,D->D\nA\nB",
    ],
)
@pytest.mark.parametrize("strategy", ["paper", "guided"])
def test_words_that_a_fixed_loop_start_would_lose(b, strategy):
    assert check_inclusion(parse(EVERYTHING), parse(b), strategy=strategy).decided_by == strategy


@pytest.mark.parametrize("seed", range(4))
def test_threads_do_not_change_the_result(seed):
    a, b = parse(always("t", 40)), parse(always("|".join(map(str, range(14))), 40))
    results = [check_inclusion(a, b, strategy="paper", samples=10**6, seed=seed, threads=n) for n in (1, 2, 7)]
    assert results[0].refuted
    assert len({(result.counterexample, result.samples) for result in results}) == 1
    assert check_inclusion(b, a, threads=3, seed=seed).samples == 3911


def test_remembering_long_samples_changes_no_outcome():
    chain = "".join(f"c,{n}->{n + 1}\n" for n in range(300)) + "c,300->s1\n"
    a, b = (parse("0\n" + chain + "a,s1->s1\n" * free + "b,s1->s2\nb,s2->s2\ns2") for free in (True, False))
    ours, theirs = Pair(a, b).memberships(Meter(int))
    sampler = Sampler(ours, 5, 0.5, 0)
    words = [sampler.draw(n)[:2] for n in range(1000)]
    expected = [ours.accepts(*word) and not theirs.accepts(*word) for word in words]
    assert [sampler.first_counterexample(theirs, n, n + 1) == n for n in range(1000)] == expected
    assert 0 < sum(expected) < 1000


def test_a_long_chain_is_walked_a_few_times_only():
    chain = parse("".join(f"a,{n}->{n + 1}\n" for n in range(10_000)) + "b,10000->10000\n10000")
    meter = Meter(int)
    a, b = Pair(chain, chain).memberships(meter)
    assert Sampler(a, 11, 0.5, 0).first_counterexample(b, 0, 3911) is None
    assert meter.work < 1000 * chain.num_edges
