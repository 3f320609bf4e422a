"""The sweep sees what the depth-first search sees, and the same on any number of threads."""

from collections import Counter
from contextlib import closing

import pytest

from benchmarks.philosophers import philosophers
from imc2_plugin import Query, check_inclusion, load, parse
from imc2_plugin.engines.systems.counting import count_states
from imc2_plugin.engines.systems.exhaustion import Exhaustion
from imc2_plugin.engines.systems.sweeping import Sweeping
from imc2_plugin.kernel.systems import Outcome
from tests.systems.proving import judge_sweep, sweep
from tests.systems.reference import net

DIALS = """short dial[4]; byte turns; chan log = [2] of { byte };
active [4] proctype P() { do :: d_step { dial[_pid] > -5; dial[_pid]--; turns++ } :: log!_pid :: log?_ od }"""


def test_a_sweep_proves_only_what_holds():
    verdicts = Counter(map(judge_sweep, range(600)))
    assert min(verdicts[True], verdicts[False]) >= 50


@pytest.mark.parametrize(
    ("system", "formula", "outcome"),
    [
        (philosophers(9, takes_both=False), "G!(p0.eats & p1.eats)", Outcome.EXHAUSTED),
        (parse(DIALS), "G(turns <= 20)", Outcome.EXHAUSTED),
        (parse(DIALS), "G(turns < 20)", Outcome.FOUND),
        (parse(DIALS.replace(":: log!_pid :: log?_", "").replace("-5", "-23")), "F(turns = 92)", Outcome.EXHAUSTED),
        (parse(DIALS), "F(turns = 20)", Outcome.GAVE_UP),
    ],
    ids=["network", "invariant", "violation", "no loop", "loop"],
)
def test_threads_change_nothing(system, formula, outcome, monkeypatch):
    monkeypatch.setattr("imc2_plugin.engines.systems.sweeping._PENDING_FOR_THREADS", 50)
    query, results = Query(system, load(f"ltl:{formula}")), []
    for threads in (1, 2, 5):
        with closing(Sweeping(query.a, query.b, 1 << 28, threads)) as sweeping:
            found, work = sweeping.advance(1 << 40)
            explorer, run, _ = sweeping.violation() if found == Outcome.FOUND else (None, None, None)
            results.append((found, work, sweeping.sweep.size, run and explorer.path(run)))
    assert results[0][0] == outcome
    assert results == results[:1] * 3


def test_a_memo_that_is_full_changes_nothing(monkeypatch):
    query = Query(parse(DIALS), load("ltl:G(turns <= 20)"))
    exhaustion, roomy = Exhaustion(query.a, query.b, None), sweep(query.a, query.b)
    monkeypatch.setattr("imc2_plugin.engines.systems.sweeping._MOST_BYTES_OF_A_MEMO", 3000)
    assert sweep(query.a, query.b) == roomy == (exhaustion.advance(1 << 40)[0], exhaustion.search.size)


def test_states_whose_hashes_agree_are_told_apart():
    """Among so many, some dozens do."""
    model = parse("byte a, b, c; init { do :: a = (a + 1) % 128 :: b = (b + 1) % 128 :: c = (c + 1) % 128 od }")
    assert count_states(model) == 128**3


def test_what_is_too_much_for_a_sweep_is_left_to_the_other_search():
    assert count_states(net({"a": 2**40, "b": 0}, {"go": ({"a": 2**38}, {"b": 2**39})})) == 5
    assert count_states(net({"a": 3, "b": 0}, {"go": ({"a": 1}, {"b": 2**30})})) == 4
    assert count_states(parse("int a[400]; short i; init { do :: d_step { i < 400; a[i] = -1; i++ } od }")) == 401


def test_it_finds_a_needle_by_a_short_trace():
    model = parse("int n = 1; active proctype P() { do :: n < 900000 -> n = 2 * n :: n < 900000 -> n = 2 * n + 1 od }")
    result = check_inclusion(model, 'ltl:G "(n ^ 777777) != 0"', prover="builtin", strategy="paper", threads=2)
    assert (result.decided_by, len(result.trace.stem)) == ("builtin", 2 * 19)
