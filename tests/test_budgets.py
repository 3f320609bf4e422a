"""`timeout` and `max_memory` on inputs in which two sizes multiply. Steps and bytes are counted, never seconds."""

import os
import subprocess
import sys
import tracemalloc
from contextlib import closing

import pytest

from benchmarks.multiplying import PROBLEMS, everything, hoa, subsets
from imc2_plugin import Options, Query, check_complement, check_inclusion, parse, verify
from imc2_plugin.contract.query import Conjunction
from imc2_plugin.engines.automata.coding import Pair
from imc2_plugin.engines.automata.diagram_cover import split_by_diagrams
from imc2_plugin.engines.prover import Prover
from imc2_plugin.kernel.core import Meter
from imc2_plugin.support import clock
from tests.support import FIGURE1_A, FIGURE1_B, ROOT, hard_pair

CALLS = {"check": check_inclusion, "complement": check_complement, "verify": verify}


def run(write, name, size, **options):
    command, texts = PROBLEMS[name](size)
    return CALLS[command](*(write(str(number), text) for number, text in enumerate(texts)), **options)


class CallClock:
    """A clock on which each call of a function, Python's or C's, takes one second."""

    def __init__(self):
        self.now = self.last_look = self.longest_gap = 0

    def monotonic(self):
        self.longest_gap, self.last_look = max(self.longest_gap, self.now - self.last_look), self.now
        return self.now

    def tick(self, *_):
        self.now += 1


@pytest.fixture
def call_clock(monkeypatch):
    check_inclusion(FIGURE1_B, FIGURE1_A, prover="builtin")  # imports and parsers are not the input's doing
    check_complement(parse(everything()), parse(hoa(["State: 0 [(0|0)&!(0&0)] 0"])))
    monkeypatch.setattr(clock, "time", counting := CallClock())
    yield counting
    sys.setprofile(None)


@pytest.mark.parametrize("name", [name for name in PROBLEMS if name != "subsets"])
def test_no_loop_goes_long_without_a_look_at_the_clock(write, call_clock, name):
    options = {} if PROBLEMS[name](1).command == "verify" else {"effort": 0.05, "samples": 50}
    arguments = PROBLEMS[name](600)
    paths = [write(str(number), text) for number, text in enumerate(arguments.texts)]
    sys.setprofile(call_clock.tick)
    result = CALLS[arguments.command](*paths, timeout=1_500_000, **options)
    sys.setprofile(None)
    call_clock.monotonic()
    assert call_clock.longest_gap < 150_000  # 600 × 600 steps would be over 700,000
    assert result.verdict != "unknown" or result.reason == clock.OUT_OF_TIME


def test_the_kernel_polls_more_often_on_a_large_condition():
    def polls(pairs):
        automaton, count = parse(PROBLEMS["pairs by pairs"](pairs).texts[0]), []
        membership, _ = Pair(automaton, automaton).memberships(Meter(lambda: count.append(1)))
        assert membership.accepts((), (1,) * 50_000)
        return len(count)

    assert polls(2) == 0
    assert polls(2000) > 10


def test_the_cover_by_diagrams_can_be_stopped():
    pair = Pair(parse(everything(2)), parse(hoa(["State: 0 {0} [0] 0 [!0] 0"], 2)))
    assert len(split_by_diagrams(pair, 0, [0, 1], 10)) == 2
    looks = []
    with clock.interruptible(lambda: looks.append(sys._getframe(2).f_code.co_name)):
        split_by_diagrams(pair, 0, [0, 1], 10)
    assert looks.count("split_by_diagrams") == 6  # for each of the two letters, once and once more for each label


@pytest.mark.parametrize(
    ("name", "size", "what"),
    [
        ("marks by edges", 3000, "putting the marks of states on their edges"),
        ("letters by propositions", 3000, "reading letters as valuations"),
        ("aliases by labels", 3000, "writing out the labels"),
        ("starts by starts", 1000, "building"),
        ("word by states", 3000, "the search"),
    ],
)
def test_a_table_past_the_budget_is_named_before_it_is_built(write, name, size, what):
    tracemalloc.start()
    try:
        result = run(write, name, size, max_memory=40, effort=0.01, samples=10)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (result.verdict, result.reason.startswith(what)) == ("unknown", True)
    assert result.reason.endswith("needs more memory than the 40 MB of max_memory")
    assert peak < 60 << 20


def test_a_sample_past_the_budget_ends_the_call():
    result = check_inclusion(*hard_pair(), strategy="paper", max_visits=2**40, stop_probability=1e-12, max_memory=40)
    assert result.reason == "the search needs more memory than the 40 MB of max_memory"


def test_a_replay_past_the_budget_gives_no_verdict(write):
    assert run(write, "word by states", 450).refuted
    assert run(write, "word by states", 450, max_memory=40).reason.startswith("replaying the word")


def test_a_tiny_budget_costs_no_counterexample():
    assert check_inclusion(FIGURE1_A, FIGURE1_B, max_memory=1e-6).refuted


def test_the_inclusions_of_a_question_share_the_budget(monkeypatch):
    (a, b), options, totals = hard_pair(), Options(max_memory=8, effort=0.01, samples=1), []
    queries = [Query(a, b, options), Query(a, b, options)]
    with closing(Prover(Conjunction(queries))) as prover:
        portfolios = list(map(prover.attempt, queries))
        monkeypatch.setattr(
            "imc2_plugin.engines.prover.checkpoint", lambda: totals.append(sum(x.memory for x in portfolios))
        )
        assert prover.answer(queries[0]).verdict == "unknown"
    assert 4 << 20 < max(totals) <= 8 << 20


def test_many_pairs_and_many_starts_are_answered(write):
    assert run(write, "pairs by pairs", 2000, prover="builtin", max_memory=50).proved
    ring = [f"State: {q} [0] {q} {{0}} [!0] {(q + 1) % 4000}" for q in range(4000)]
    often = parse(hoa(ring, header="\n".join(f"Start: {q}" for q in range(4000))))
    for prover in (None, "builtin"):
        assert check_complement(often, often, prover=prover, max_memory=50).counterexample.accepted_by == "neither"


def test_unknown_says_what_to_try(imc2, write):
    paths = [write(side, text) for side, text in zip("ab", subsets(40).texts, strict=True)]
    flags = "--prover", "builtin", "--effort", 0.01
    assert "Try a higher --max-memory." in imc2("check", *paths, *flags, "--max-memory", 1)[1]
    assert "Try a longer --timeout." in imc2("check", *paths, *flags, "--timeout", 0.01)[1]


def test_serve_reads_within_the_limits():
    request = '{"op": "check", "a": {"text": "a,s->s"}, "b": {"text": "a,s->s"}, "options": {"timeout": 1e-9}}'
    reply = subprocess.check_output([sys.executable, "-m", "imc2_plugin", "serve"], input=request, text=True)
    assert clock.OUT_OF_TIME in reply


SWEEP = """
import os, random, resource, signal
from benchmarks.multiplying import subsets
from benchmarks.random_automata import tabakov_vardi
from imc2_plugin import check_inclusion, parse

hard = [parse(text) for text in subsets(40).texts]
large = tabakov_vardi(20_000, 2, 3, 0.3, random.Random(0))
jobs = [
    lambda: check_inclusion(*hard, threads=2),
    lambda: check_inclusion(*hard, prover="builtin", max_memory=30),
    lambda: check_inclusion(large, large, prover="builtin", timeout=0.3),
]
check_inclusion(parse("a,s->s"), parse("a,s->s"), prover="builtin")
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
for job in jobs:
    for spare in range(0, 12 << 20, 400 << 10):
        if os.fork() == 0:
            signal.alarm(300)  # so that a hang fails the test
            resource.setrlimit(resource.RLIMIT_AS, (size + spare, size + spare))
            try:
                os._exit(3 if job().verdict == "unknown" else 0)
            except MemoryError:
                os._exit(2)
        print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""


@pytest.mark.skipif(sys.platform != "linux" or "asan" in os.environ.get("LD_PRELOAD", ""), reason="caps address space")
def test_no_cap_on_the_address_space_kills_the_process():
    no_slack = os.environ | {"MALLOC_MMAP_THRESHOLD_": "16384"}  # so that each large allocation meets the cap
    codes = subprocess.check_output([sys.executable, "-c", SWEEP], cwd=ROOT, text=True, env=no_slack).split()
    assert len(codes) == 93
    assert {"2", "3"} <= set(codes) <= {"0", "2", "3"}
