"""What verifying costs, counted in calls, and how it is limited."""

import gzip
import itertools
import json
import random
import sys

import pytest

from benchmarks.multiplying import PROBLEMS, everything, hoa, proof
from imc2_plugin import InputError, check_inclusion, parse, verify
from imc2_plugin.checker import cycles, splitting
from imc2_plugin.support import progress
from imc2_plugin.support.scopes import Scope
from tests.support import FIGURE1_A, FIGURE1_B


def calls_to_verify(*arguments):
    counter = itertools.count()
    sys.setprofile(lambda *_: next(counter))
    try:
        assert verify(*arguments).proved
    finally:
        sys.setprofile(None)
    return next(counter)


def chain(length, ending):
    """Each state is a component that accepts, so that a proof has a slot for each."""
    steps = "".join(f"a,{q}->{q}\nb,{q}->{q + 1}\n" for q in range(length))
    return parse(f"0\n{steps}a,{length}->{length}\n{ending}" + "".join(f"{q}\n" for q in range(length + 1)))


def test_ten_times_the_components_cost_ten_times_the_calls(tmp_path):
    def cost(length):
        a, b = chain(length, ""), chain(length, f"a,{length}->other\n")
        check_inclusion(a, b, certificate=tmp_path / "proof")
        assert (tmp_path / "proof").read_text().count('"run"') >= length
        return calls_to_verify(tmp_path / "proof", a, b)

    assert cost(1000) < 11 * cost(100)


@pytest.mark.parametrize("name", ["cases by slots", "arcs by propositions"])
def test_ten_times_a_certificate_costs_ten_times_the_calls(write, name):
    def cost(size):
        certificate, *automata = PROBLEMS[name](size).texts
        return calls_to_verify(write("proof", certificate), *map(parse, automata))

    assert cost(500) < 11 * cost(50)


def test_cubes_for_which_the_order_of_a_diagram_is_bad(tmp_path):
    cubes = "&".join(map(str, range(23))), "|".join(f"{p}&{22 + p}" for p in range(22))
    a = parse(hoa(["State: 0 {0} " + " ".join(f"[{label}] 0" for label in cubes)], 44))
    for b in (parse(everything()), a):
        check_inclusion(a, b, certificate=tmp_path / "proof")
        assert verify(tmp_path / "proof", a, b).proved
    fewer = parse(hoa([f"State: 0 {{0}} [{cubes[0]}] 0 [{cubes[1].removeprefix('0&22|')}] 0"], 44))
    assert verify(tmp_path / "proof", a, fewer).verdict == "unknown"


def test_splitting_agrees_with_trying_every_letter():
    rng, verdicts = random.Random(0), []

    def label():
        sizes = rng.choices(range(4), [1, 8, 8, 4], k=rng.randint(0, 4))
        return tuple(tuple(sorted(2 * p + rng.randrange(2) for p in rng.sample(range(4), size))) for size in sizes)

    def holds(cubes, letter):
        return any(all(letter[literal // 2] == literal % 2 for literal in cube) for cube in cubes)

    for _ in range(500):
        ours, options = label(), [[label() for _ in range(rng.randint(1, 2))] for _ in range(rng.randint(0, 4))]
        letters = [letter for letter in itertools.product((0, 1), repeat=4) if holds(ours, letter)]
        verdicts.append(all(any(all(holds(x, y) for x in option) for option in options) for y in letters))
        assert splitting.is_covered(ours, options) == verdicts[-1]
    assert 100 < sum(verdicts) < 400


@pytest.mark.parametrize("line", ['["marks",[]]\n', "\n"])
def test_endless_repeats_are_refused_early(write, line):
    opening, _, end = proof([]).rpartition('["end"]')
    path = write("proof.gz", gzip.compress(f'{opening}{line * 1_000_000}["end"]{end}'.encode()))
    with pytest.raises(InputError, match="repeated lines pass the limit") as refusal:
        verify(path, FIGURE1_B, FIGURE1_A)
    assert refusal.value.line < 101_000


@pytest.fixture
def certified(tmp_path):
    def certified(*automata):
        check_inclusion(*automata, certificate=tmp_path / "proof")
        return tmp_path / "proof", *automata

    return certified


def test_a_limit_is_not_held_against_the_certificate(imc2, certified, write):
    files = certified(FIGURE1_B, FIGURE1_A)
    code, out, _ = imc2("verify", *files, "--timeout", 1e-9)
    assert (code, "UNKNOWN" in out, "a longer --timeout" in out) == (3, True, True)
    assert verify(*files, timeout=1e-9).reason == "the time limit was reached"
    assert verify(*files, timeout=600).proved
    assert "--timeout must be a number above 0" in imc2("verify", *files, "--timeout", -1)[2]
    large = write("large", proof(["letter", str(number)] for number in range(100_000)))
    code, out, _ = imc2("verify", large, FIGURE1_B, FIGURE1_A, "--max-memory", 40, "--json")
    assert (code, json.loads(out)["reason"].startswith("reading the certificate needs more memory")) == (3, True)


def test_progress_is_announced(certified):
    files, stages = certified(FIGURE1_B, FIGURE1_A), {}
    with Scope(progress.listener, stages.__setitem__):
        verify(*files)
    assert 0 < stages["reading the certificate"] < 1
    assert 0 < stages["checking the proof"] < 1


def test_a_condition_that_needs_too_many_cases_is_refused(monkeypatch):
    """The condition asks to avoid a colour of each pair, and then to visit both of the last pair."""
    pairs = 8
    choices = "&".join(f"(Fin({2 * n})|Fin({2 * n + 1}))" for n in range(pairs))
    loops = " ".join(f"[t] 0 {{{2 * n} {2 * n + 1}}} [t] 0 {{{2 * n}}} [t] 0 {{{2 * n + 1}}}" for n in range(pairs))
    both = f"Inf({2 * pairs - 2})&Inf({2 * pairs - 1})"
    a = parse(f"HOA: v1 Start: 0 AP: 0 Acceptance: {2 * pairs} {choices}&{both} --BODY-- State: 0 {loops} --END--")
    arcs = [(0, 0, a.mark_sets[marks]) for _, _, marks in a.edges.leaving(0)]
    assert cycles.accepting_scc(arcs, a.acceptance) is None
    monkeypatch.setattr(cycles, "_SPARE_CASE_SPLITS", 0)
    with pytest.raises(InputError, match="too hard to check"):
        cycles.accepting_scc(arcs, a.acceptance)
