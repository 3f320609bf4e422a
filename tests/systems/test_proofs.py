"""The prover is right about systems, by each of its methods, and keeps its limits."""

import subprocess
import sys
from collections import Counter

import pluggy
import pytest

from benchmarks.philosophers import philosophers
from imc2_plugin import Automaton, Network, Options, Query, System, add_precheck, check_inclusion, load, verify
from imc2_plugin.engines.systems.exhaustion import Exhaustion
from imc2_plugin.kernel.systems import Outcome
from imc2_plugin.support.bitsets import bits, members
from imc2_plugin.support.clock import OutOfTimeError, time_limit
from imc2_plugin.systems import reductions
from tests.support import EXAMPLES, ROOT
from tests.systems.proving import (
    exhausts,
    judge_certificate,
    judge_exhaustion,
    judge_invariant,
    judge_lockstep,
    judge_refinement,
    judge_slice,
    judge_stubborn_sets,
    refined,
)
from tests.systems.reference import net
from tests.systems.test_search import COUNTER, component

PETERSON = Network(sorted((EXAMPLES / "peterson").glob("*.ba")))
ENDLESS = System(0, lambda n: [("up", n + 1)], {"p": lambda n: True})
NOISE = {"noise": ({}, {"n": 1})}  # so that no search can end


@pytest.fixture
def highs():
    pytest.importorskip("highspy")


def test_exhaustion_agrees_with_the_unfolded_automaton():
    assert set(map(judge_exhaustion, range(300))) >= {
        (True,) * 3,
        (False,) * 3,
        (False, True, True),
    }


def test_exhaustion_in_lockstep_agrees_with_spot(spot):
    assert set(map(judge_lockstep, range(60))) == {True, False}


def test_the_state_equation_agrees_with_the_unfolded_automaton(highs):
    uses = Counter(use for seed in range(500) for use in judge_refinement(seed))
    assert all(uses[use] >= 10 for use in ("Never", "Ranking", "Trap", "step", "split", "proved"))


def test_a_slice_proves_only_what_holds():
    verdicts = Counter(map(judge_slice, range(1200)))
    assert min(verdicts[True], verdicts[False]) >= 30


@pytest.mark.parametrize("fairness", [None, "weak"])
def test_a_slice_proves_what_the_state_equation_cannot(fairness, tmp_path):
    """The equation lets `breed` fire once, though it needs the token that it is to make."""
    system = net({"a": 1, "b": 0, "n": 0}, {"breed": ({"a": 2}, {"a": 3}), "see": ({"a": 2}, {"b": 1})} | NOISE)
    assert check_inclusion(system, "ltl:G !b", fairness=fairness, certificate=tmp_path / "c").proved
    assert (tmp_path / "c").read_text().splitlines()[1].endswith('["slice"]]')
    assert verify(tmp_path / "c", system, "ltl:G !b", fairness=fairness).proved


@pytest.mark.parametrize("fairness", ["weak", "strong"])
def test_a_hundred_independent_components_are_live(fairness, tmp_path):
    def worker(name):
        edges = [("n", f"{name}_wants", "t"), ("t", f"{name}_enters", "c"), ("c", f"{name}_leaves", "n")]
        return Automaton.from_transitions(edges, initial=["n"], accepting=["n", "t", "c"])

    network, path = Network({f"p{number}": worker(f"p{number}") for number in range(100)}), tmp_path / "c"
    assert check_inclusion(network, "ltl:GF p0.c", fairness=fairness, certificate=path).proved
    assert verify(path, network, "ltl:GF p0.c", fairness=fairness).proved
    assert not verify(path, network, "ltl:GF p0.c").proved


def test_a_slice_keeps_a_component_that_can_refuse(tmp_path):
    def component(*edges):
        return Automaton.from_transitions(edges, initial=[0], accepting=[0, 1])

    parts = {"p": component((0, "go", 1), (1, "back", 0)), "gate": component((0, "shut", 1), (0, "go", 0))}
    network = Network(parts | {"clock": component((0, "tick", 0))})
    (tmp_path / "c").write_text('["imc2-certificate",4,"inclusion"]\n["exhaustion",null,["slice"]]\n["end"]')
    assert "cycle rule" in verify(tmp_path / "c", network, "ltl:GF p.1", fairness="weak").reason


def test_stubborn_sets_keep_the_verdicts_of_nets_and_networks():
    verdicts = Counter(map(judge_stubborn_sets, range(1500)))
    assert min(verdicts[True], verdicts[False]) >= 50


def test_stubborn_sets_prove_that_many_racers_arrive(tmp_path):
    racers = range(25)
    transitions = {f"run{x}_{at}": ({f"r{x}_{at}": 1}, {f"r{x}_{at + 1}": 1}) for x in racers for at in range(2)}
    transitions["finish"] = {f"r{x}_2": 1 for x in racers}, {"done": 1}
    system = net({f"r{x}_{at}": int(at == 0) for x in racers for at in range(3)} | {"done": 0}, transitions)
    query = Query(system, load("ltl:F done"))
    exhaustion = Exhaustion(query.a, query.b, None, footprints=reductions.footprints_of(query.a, query.b))
    assert (exhaustion.advance(10**7)[0], exhaustion.search.size) == (Outcome.EXHAUSTED, 52)
    (tmp_path / "c").write_text('["imc2-certificate",4,"inclusion"]\n["exhaustion",null,["stubborn"]]\n["end"]')
    assert verify(tmp_path / "c", system, "ltl:F done").proved
    assert not verify(tmp_path / "c", system, "ltl:G(r0_1 -> !r1_1)").proved


def test_stubborn_sets_wait_for_an_inhibitor_to_go(tmp_path):
    moves = {"leave": ({"a": 1}, {}), "enter": ({"a": 1}, {"c": 1}, {"b": 1}), "clear": ({"b": 1}, {})}
    (tmp_path / "c").write_text('["imc2-certificate",4,"inclusion"]\n["exhaustion",null,["stubborn"]]\n["end"]')
    assert "cycle rule" in verify(tmp_path / "c", net({"a": 1, "b": 1, "c": 0}, moves), "ltl:G !c").reason


def test_cases_are_split_only_against_true_invariants(highs):
    verdicts = Counter(map(judge_invariant, range(500)))
    assert verdicts[True, True] > 10 * verdicts[True, False]
    assert verdicts[False, False] > 100


def test_an_invariant_with_many_atoms_has_a_certificate(tmp_path, highs):
    rings = range(30)
    moves = {f"t{x}{a}": ({f"{a}{x}": 1}, {f"{b}{x}": 1}) for x in rings for a, b in ("ab", "ba")}
    system = net({f"{a}{x}": int(a == "a") for x in rings for a in "ab"} | {"n": 0}, moves | NOISE)
    formula = "ltl:G(" + " & ".join(f"((a{x} ^ b{x}) | n > {x} & a{(x + 1) % 30})" for x in rings) + ")"
    assert check_inclusion(system, formula, certificate=tmp_path / "c").proved
    assert '["invariant",' in (tmp_path / "c").read_text()
    assert verify(tmp_path / "c", system, formula).proved
    for false in (formula.replace("a7 ^ b7", "a7 & b7"), formula.replace("G(", "G(a3 U ")):
        assert "invariant rule" in verify(tmp_path / "c", system, false).reason


def test_each_verdict_has_a_certificate(tmp_path):
    assert {judge_certificate(seed, tmp_path / "c") for seed in range(150)} >= {"included", "not-included"}


@pytest.mark.parametrize(
    ("formula", "fairness", "verdict"),
    [
        ("G!(p0.critical & p1.critical)", None, "included"),
        ("GF p0.critical", "weak", "included"),
        ("GF p0.critical", None, "not-included"),
    ],
)
def test_petersons_algorithm(formula, fairness, verdict, tmp_path):
    assert check_inclusion(PETERSON, f"ltl:{formula}", fairness=fairness, certificate=tmp_path / "c").verdict == verdict
    assert verify(tmp_path / "c", PETERSON, f"ltl:{formula}", fairness=fairness).verdict == verdict


@pytest.mark.parametrize(
    ("marking", "transitions", "formula"),
    [
        ({"a": 1, "b": 0}, {"go": ({"a": 1}, {"b": 1}), "back": ({"b": 1}, {"a": 1})}, "G(a + b = 1)"),
        ({"a": 0}, {"two": ({}, {"a": 2})}, "G(a != 7)"),
        ({"a": 5, "b": 0}, {"go": ({"a": 1}, {"b": 1})}, "FG(b = 3) | FG(b != 3)"),
        ({"a": 1, "b": 0, "c": 0}, {"go": ({"a": 1}, {"b": 1}), "on": ({"b": 1}, {"c": 1})}, "G(a -> X !c)"),
        ({"a": 0, "b": 0}, {"breed": ({"a": 1}, {"a": 2, "b": 1})}, "G !b"),
        ({"a": 3}, {"fight": ({"a": 2}, {"a": 1})}, "G a"),
        ({"a": 10**9, "b": 0}, {"go": ({"a": 977}, {"b": 991})}, f"G(b <= {10**9 // 977 * 991})"),
    ],
    ids=["invariant", "parity", "ranking", "step", "unfed", "trap", "fractions"],
)
def test_an_infinite_net_is_proved_by_facts(marking, transitions, formula, tmp_path, highs):
    system = net(marking | {"n": 0}, transitions | NOISE)
    formula += " & G(n >= 0)"  # so that no slice does it
    assert check_inclusion(system, f"ltl:{formula}", certificate=tmp_path / "c", max_memory=100).proved
    assert verify(tmp_path / "c", system, f"ltl:{formula}").proved


def test_floating_point_decides_nothing(highs):
    """A double cannot tell these two bounds apart."""
    system = net({"a": 2**60, "b": 0, "n": 0}, {"go": ({"a": 2**60}, {"b": 2**60})} | NOISE)
    query = Query(system, load(f"ltl:G(b < {2**60})"))
    assert refined(query)[-1].loops


def test_a_large_network_gains_from_the_state_equation(tmp_path, highs):
    network, formula = philosophers(500, takes_both=False), "ltl:G!(p0.eats & p1.eats)"
    assert check_inclusion(network, formula, certificate=tmp_path / "c").proved
    assert verify(tmp_path / "c", network, formula).proved


def test_without_highs_the_report_says_what_it_would_add(monkeypatch, imc2):
    monkeypatch.setitem(sys.modules, "imc2_plugin.engines.systems.equation.solver", None)
    system = net({"a": 0, "b": 0}, {"both": ({}, {"a": 1, "b": 1})})
    result = check_inclusion(system, "ltl:G(a = b)", prover="builtin", max_memory=32, effort=0.001)
    assert "32 MB of max_memory; the state equation" in result.reason
    assert "[nets]" in result.reason
    assert check_inclusion(COUNTER, "ltl:G(n >= 0)", prover="builtin").proved  # plain facts need no solver


HOST_OF_HIGHS = """
import highspy
from imc2_plugin import check_inclusion
from tests.systems.reference import net

def solve(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk

def prove():
    system = net({"a": 0, "b": 0}, {"both": ({}, {"a": 1, "b": 1})})
    return check_inclusion(system, "ltl:G(a = b)", prover="builtin", max_memory=100).proved

print(prove(), solve(3), prove(), solve(5), solve(3))
"""


def test_a_proof_leaves_the_hosts_highs_as_it_was(highs):
    """HiGHS refuses 5 threads as long as the host's own pool of 3 is there."""
    output = subprocess.check_output([sys.executable, "-c", HOST_OF_HIGHS], cwd=ROOT, text=True)
    assert output.split() == ["True", "True", "True", "False", "True"]


def test_highs_is_not_called_if_it_could_not_even_start_in_time(highs, monkeypatch):
    from imc2_plugin.engines.systems.equation import solver

    monkeypatch.setattr(solver, "_SECONDS_TO_SET_UP_AN_ENTRY", 100)
    system = net({"a": 0, "b": 0}, {"both": ({}, {"a": 1, "b": 1})})
    assert "time limit" in check_inclusion(system, "ltl:G(a = b)", prover="builtin", timeout=0.5).reason
    assert check_inclusion(system, "ltl:G(a = b)", prover="builtin").proved


def test_the_members_of_a_large_set_obey_the_time_limit():
    numbers = list(range(3, 30_000, 7))
    assert list(members(bits(numbers))) == numbers
    with time_limit(0), pytest.raises(OutOfTimeError):
        list(members(bits(numbers)))


def test_an_infinite_model_ends_at_a_limit():
    assert "time limit" in check_inclusion(ENDLESS, "ltl:G p", prover="builtin", timeout=0.1).reason
    assert "max_memory" in check_inclusion(ENDLESS, "ltl:G p", prover="builtin", max_memory=32, effort=0.001).reason


def test_the_store_tells_all_states_apart():
    """Among so many, some share a hash. The 600 places at the start push the counters into the later blocks."""
    marking = {f"s{n}": 0 for n in range(600)} | {"go": 1} | dict.fromkeys("abc", 0)
    transitions = {"fill": ({"go": 1}, dict.fromkeys(list(marking)[:600], 1) | dict.fromkeys("abc", 69))}
    query = Query(net(marking, transitions | {x * 2: ({x: 1}, {}) for x in "abc"}), load("ltl:G(a < 70)"))
    exhaustion = Exhaustion(query.a, query.b, fairness=None)
    exhaustion.advance(10**12)
    assert exhaustion.search.size == 1 + 70**3


@pytest.mark.parametrize("turn", [200, 10**12])
def test_the_last_of_many_steps_and_of_many_starts_is_not_left_out(turn):
    chooser = component(*[("s", "pick", x) for x in "lr"], *[(x, "rest", x) for x in "lr"])
    network = Network([chooser] * 13)
    for side in "lr":
        all_on_one_side = " & ".join(f"c{n}.{side}" for n in range(13))
        assert not exhausts(Query(network, load(f"ltl:G!({all_on_one_side})")), None, turn=turn)
    assert exhausts(Query(network, load("ltl:F rest")), None)
    either = Automaton.from_transitions([(x, "rest", x) for x in "lr"], initial=["l", "r"], accepting=["l", "r"])
    assert not exhausts(Query(Network([either] * 3), load("ltl:!(c0.r & c1.l & c2.r)")), None)


def test_letters_of_more_than_64_atoms_are_told_apart():
    ring = System(0, lambda n: [("next", (n + 1) % 70)], {f"p{x}": x.__eq__ for x in range(70)})
    some = " | ".join(f"p{x}" for x in range(69))
    assert exhausts(Query(ring, load(f"ltl:G({some} | p69)")), None)
    assert not exhausts(Query(ring, load(f"ltl:G({some} | X p69)")), None)


def test_the_papers_strategy_goes_on_to_a_proof():
    result = check_inclusion(PETERSON, "ltl:G!(p0.critical & p1.critical)", strategy="paper", samples=9, prover="auto")
    assert (result.verdict, result.samples, result.decided_by) == ("included", 9, "builtin")


def test_in_a_hosts_manager_only_the_prover_proves():
    manager = pluggy.PluginManager("host")
    add_precheck(manager)
    query = Query(PETERSON, load("ltl:G!(p0.critical & p1.critical)"), Options(prover="builtin"))
    assert manager.hook.imc2_precheck(query=query).verdict == "no-counterexample"
    assert manager.hook.imc2_prove(query=query).verdict == "included"
