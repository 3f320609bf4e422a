"""Threads change how soon the prover answers, and nothing else."""

import random
import threading
from contextlib import closing

import pytest

from benchmarks.random_automata import tabakov_vardi
from imc2_plugin import check_inclusion
from imc2_plugin.engines.lanes import Crew
from tests.support import hard_pair


def test_the_result_and_the_certificate_are_the_same_on_any_number_of_threads(monkeypatch, tmp_path):
    monkeypatch.setattr("imc2_plugin.engines.automata.attempt._WORK_BEFORE_ROUNDS", 0)
    deciders = set()
    for seed in range(60):
        rng = random.Random(seed)
        a, b = tabakov_vardi(20, 2, 2, 0.3, rng), tabakov_vardi(rng.choice([25, 40]), 2, rng.choice([2, 2.5]), 0.2, rng)
        results = []
        for threads in (1, 2, 4):
            result = check_inclusion(a, b, threads=threads, seed=seed, certificate=tmp_path / "c")
            results.append((result.to_dict() | {"seconds": 0}, (tmp_path / "c").read_text()))
        assert results[0] == results[1] == results[2]
        deciders.add((result.verdict, result.decided_by))
    assert deciders >= {("included", "builtin"), ("not-included", "builtin"), ("not-included", "guided")}


def test_the_time_limit_reaches_every_thread():
    before = threading.active_count()
    assert "time limit" in check_inclusion(*hard_pair(), prover="builtin", threads=3, timeout=0.3).reason
    assert threading.active_count() <= before


def test_lanes_run_side_by_side_and_the_first_failure_is_raised():
    meeting = threading.Barrier(2, timeout=60)

    def fail(message):
        meeting.wait()
        raise ValueError(message)

    with closing(Crew(threads=2)) as crew, pytest.raises(ValueError, match="first"):
        crew.run([[lambda: fail("first")], [lambda: fail("second")]])
