import math

import pytest

from imc2_plugin import (
    Answer,
    Automaton,
    EquivalenceOracle,
    InputError,
    Lasso,
    Pipeline,
    PluginError,
    hookimpl,
    load,
    parse,
)
from tests.support import EVERYTHING, EXAMPLES, FIGURE1_A, FIGURE1_B, hoa

INFINITELY_MANY_A = "s\na,s->t\nb,s->s\na,t->t\nb,t->s\nt"


class Spy:
    def __init__(self, answer=None):
        self.options, self.answer = [], answer

    @hookimpl
    def imc2_precheck(self, query):
        self.options.append(query.options)

    @hookimpl
    def imc2_prove(self):
        return self.answer


def test_a_counterexample_names_the_side_that_accepts():
    oracle = EquivalenceOracle(FIGURE1_A)
    assert oracle.accepts(Lasso("a", "b"))
    word = oracle.find_counterexample(FIGURE1_B)
    assert (word, word.accepted_by) == (Lasso("a", "b"), "target")
    assert oracle.find_counterexample(parse(EVERYTHING)).accepted_by == "hypothesis"
    assert oracle.find_counterexample(load(FIGURE1_A)) is None
    assert (oracle.rounds, oracle.queries, oracle.exact, oracle.guarantee.delta) == (3, 1, False, 0.02)


def test_earlier_counterexamples_come_before_any_search():
    spy = Spy()
    oracle = EquivalenceOracle(FIGURE1_A, pipeline=Pipeline([spy]))
    assert oracle.find_counterexample(FIGURE1_B) == oracle.find_counterexample(FIGURE1_B)
    assert len(spy.options) == 1


def test_delta_covers_all_rounds_and_the_distribution_stays():
    spy = Spy()
    oracle = EquivalenceOracle(FIGURE1_A, pipeline=Pipeline([spy]), epsilon=0.01)
    for padding in range(20):
        oracle.find_counterexample(parse(FIGURE1_A.read_text() + "".join(f"x{n}\n" for n in range(padding))))
    counts = [options.sample_count for options in spy.options]
    assert counts[::2] == sorted(set(counts))
    assert sum(0.99**count for count in counts) <= 0.02
    assert {options.max_visits for options in spy.options} == {11}
    assert len({options.seed for options in spy.options}) == 20


def test_the_prover_is_the_last_resort(spot):
    oracle = EquivalenceOracle(FIGURE1_A, prover="spot")
    oracle.find_counterexample(FIGURE1_B)
    assert oracle.prover_calls == 0
    assert oracle.find_counterexample(FIGURE1_A) is None
    assert (oracle.prover_calls, oracle.exact) == (1, True)


def test_a_failed_proof_or_search_is_not_silent():
    oracle = EquivalenceOracle(FIGURE1_A, pipeline=Pipeline([Spy(Answer.unknown("tired"))]), prover="Spy")
    with pytest.warns(UserWarning, match="not proved: tired"):
        assert oracle.find_counterexample(FIGURE1_A) is None
    assert not oracle.exact
    oracle = EquivalenceOracle(FIGURE1_A, pipeline=Pipeline([Spy(Answer.not_included())]), prover="Spy")
    with pytest.raises(PluginError, match="gave no word"):
        oracle.find_counterexample(FIGURE1_A)
    with pytest.raises(TimeoutError):
        EquivalenceOracle(FIGURE1_A, samples=2**50, timeout=0.05).find_counterexample(FIGURE1_A)


def test_a_black_box_is_tested_on_both_sides_and_asked_once_a_word():
    asked = []

    def box(word):
        asked.append(word)
        return "a" in word.loop

    oracle = EquivalenceOracle(box, "ab")
    too_much, too_little = oracle.find_counterexample(parse(EVERYTHING)), oracle.find_counterexample(parse("s"))
    assert (too_much, too_much.accepted_by) == (Lasso("", "b"), "hypothesis")
    assert (too_little, too_little.accepted_by) == (Lasso("", "a"), "target")
    assert oracle.find_counterexample(parse(INFINITELY_MANY_A)) is None
    assert oracle.guarantee.samples == math.ceil(math.log(0.02 / 12) / math.log(0.999))
    assert len({word.normalized() for word in asked}) == len(asked) == oracle.queries


def test_a_black_box_is_asked_about_the_hypothesis_own_long_words():
    chain = parse("".join(f"a,{n}->{n + 1}\n" for n in range(80)) + "b,80->80\n80")
    assert len(EquivalenceOracle(lambda word: False, "ab").find_counterexample(chain).stem) == 80


def test_a_black_box_over_valuations():
    oracle = EquivalenceOracle(lambda word: all("p" in x for x in word.stem + word.loop), [(), {"p"}], epsilon=0.01)
    assert oracle.find_counterexample(parse(hoa("State: 0 {0} [0] 0"))) is None
    assert oracle.find_counterexample(parse(hoa("State: 0 {0} [t] 0", "p"))).word.count("!p") == 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: EquivalenceOracle(bool), "with an alphabet"),
        (lambda: EquivalenceOracle(bool, "ab", prover="spot"), "only an automaton has a prover"),
        (lambda: EquivalenceOracle(bool, ""), "at least one letter"),
        (lambda: EquivalenceOracle(bool, "a").find_counterexample(FIGURE1_A), "'b' is not in the black box's alphabet"),
        (lambda: EquivalenceOracle(print, "a").accepts(Lasso("", "a")), "True or False"),
    ],
)
def test_misuse(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_a_wrong_hypothesis_is_told_what_to_pass():
    over_letters = Automaton.from_transitions([(0, "x", 0)], initial=[0], accepting=[0])
    symbolic = EquivalenceOracle(EXAMPLES / "response.hoa")
    with pytest.raises(InputError, match=r"is a dict; pass .*from_transitions\(.*letters=\['a', 'b'\]"):
        EquivalenceOracle(FIGURE1_A).find_counterexample({})
    with pytest.raises(InputError, match=r"not over the target's alphabet: pass .*propositions=\['grant', 'request'\]"):
        symbolic.find_counterexample(over_letters)
    with pytest.raises(InputError, match=r"pass .*letters=\['a', 'b'\]"):
        EquivalenceOracle(lambda word: True, "ab").find_counterexample(over_letters)
    with pytest.warns(UserWarning, match="give the hypothesis the target's names"):
        EquivalenceOracle(FIGURE1_A).find_counterexample(over_letters)
