"""The verdict on a system is that of its automaton, and the search keeps its promises."""

import itertools
import random

import pluggy
import pytest

from benchmarks.philosophers import STARVATION, philosophers
from imc2_plugin import (
    Answer,
    Automaton,
    InputError,
    Lasso,
    Network,
    Options,
    Pipeline,
    PluginError,
    Query,
    System,
    add_precheck,
    check_equivalence,
    check_inclusion,
    hookimpl,
    load,
    parse,
    to_ba,
    to_hoa,
)
from imc2_plugin.engines.systems.restarts import luby
from tests.support import EXAMPLES
from tests.systems.reference import KINDS, judge, judge_lockstep, net, random_property

PHILOSOPHERS = EXAMPLES / "philosophers.pnml"
CALLS = itertools.count()
COUNTER = net({"n": 0, "m": 0}, {"up": ({}, {"n": 1}), "other": ({}, {"m": 1})})


def component(*transitions, accepting=None):
    states = [state for source, _, target in transitions for state in (source, target)]
    return Automaton.from_transitions(transitions, initial=states[:1], accepting=accepting or states)


def test_the_verdict_is_that_of_the_unfolded_automaton():
    verdicts = set(map(judge, range(240)))
    assert verdicts >= {("not-included",) * 3, ("no-counterexample",) * 3, ("not-included", *["no-counterexample"] * 2)}


def test_the_samples_refute_only_what_is_false():
    assert ("not-included",) * 3 in {judge(seed, strategy="paper", samples=50) for seed in range(90)}


def test_components_over_propositions_agree_with_spot(spot):
    assert set(map(judge_lockstep, range(60))) == {"not-included", "no-counterexample"}


def test_a_converted_system_has_the_same_verdicts():
    for seed in range(1, 90, 3):
        rng = random.Random(seed)
        case = KINDS[1](rng)
        _, b = random_property(rng, case.names)
        converted = check_inclusion(parse(to_hoa(case.system)), b, prover="builtin")
        assert converted.refuted == check_inclusion(case.system, b, strategy="guided").refuted


def test_a_network_against_automata_over_letters():
    rng, verdicts = random.Random(0), set()
    for _ in range(60):
        network = KINDS[2](rng).system
        edges = [(rng.randrange(3), rng.choice(network.letters), rng.randrange(3)) for _ in range(18)]
        b = Automaton.from_transitions(edges, initial=[0], accepting=[rng.randrange(3)])
        expected = check_inclusion(parse(to_ba(network)), b, prover="builtin")
        assert check_inclusion(network, b, strategy="guided", effort=0.2).refuted == expected.refuted
        verdicts.add(expected.verdict)
    assert verdicts == {"included", "not-included"}


def test_a_component_may_rest_in_an_accepting_state_that_has_no_edge():
    clock = component(("s", "tick", "s"))
    for text, can_rest in [("a\nstop,a->b\nb\n", True), ("a\nstop,a->b\nidle,c->c\nc\n", False), ("stop,a->b\n", True)]:
        assert check_inclusion(Network([clock, parse(text)]), "ltl:G !stop").refuted == can_rest


def test_a_deadlock_of_a_network_is_no_word_but_a_warning():
    result = check_inclusion(Network({"p": component(("a", "go", "b"))}), "ltl:G !go")
    assert result.verdict == "no-counterexample"
    assert "can reach a deadlock" in result.warnings[0]
    assert not check_inclusion(Network({"p": component(("a", "go", "a"))}), "ltl:G go").warnings


def test_the_three_endings_of_a_trace():
    system = load(PHILOSOPHERS)
    prefix, deadlock, loop = (check_inclusion(system, f"ltl:{x}") for x in ("G !eats0", "G !deadlock", "FG(!eats0)"))
    assert prefix.to_dict()["trace"] == {"stem": ["left0", "right0"], "loop": None}
    assert prefix.counterexample is None
    assert (sorted(deadlock.trace.stem), deadlock.trace.loop) == (["left0", "left1", "left2"], ())
    assert (loop.trace.stem, loop.trace.loop) == ((), ("left0", "right0", "done0"))
    assert loop.counterexample.loop == (set(), set(), {"eats0"})


def test_a_trace_is_shrunk():
    for seed in range(10):
        assert check_inclusion(COUNTER, "ltl:G(n < 20)", seed=seed).trace.stem == ("up",) * 20


@pytest.mark.parametrize(("takes_both", "fairness"), [(False, None), (False, "weak"), (True, "weak")])
def test_a_starving_philosopher_among_a_thousand(takes_both, fairness):
    trace = check_inclusion(philosophers(1000, takes_both), STARVATION, fairness=fairness).trace
    assert "leave0" not in trace.loop
    if takes_both:
        assert {f"leave{n}" for n in range(1, 1000)} <= set(trace.loop)


@pytest.mark.parametrize("prover", [None, "builtin"])
def test_threads_change_nothing(prover):
    system = net({f"p{n}": 0 for n in range(4)}, {f"t{n}": ({}, {f"p{n}": 1}) for n in range(4)})
    for seed in range(3):
        results = [
            check_inclusion(system, "ltl:G(p0 < 600 | p1 < 600)", seed=seed, threads=threads, prover=prover)
            for threads in (1, 2, 4)
        ]
        assert len(results[0].trace.stem) >= 1200  # so that the first thread has not found it alone
        assert results[0].trace == results[1].trace == results[2].trace


@pytest.mark.parametrize("strategy", ["auto", "paper"])
@pytest.mark.parametrize(
    "system", [COUNTER, System(0, lambda n: [("up", n + 1)], {"n >= 0": lambda n: True})], ids=["net", "model"]
)
def test_an_infinite_system_takes_bounded_work_and_gives_no_guarantee(system, strategy):
    result = check_inclusion(system, "ltl:G(n >= 0)", strategy=strategy, effort=0.05, samples=20, max_memory=40)
    assert (result.verdict, result.guarantee) == ("no-counterexample", None)


def test_a_letter_with_countless_steps_is_searched_in_bounded_memory():
    part = component(*[(source, "a", target) for source in range(3) for target in range(3)])
    assert check_inclusion(Network([part] * 200), "ltl:G a", max_memory=40, effort=0.5).verdict == "no-counterexample"


def test_samples_that_all_end_give_the_guarantee():
    result = check_inclusion(PHILOSOPHERS, "ltl:G(eats0 + eats1 <= 1)", epsilon=0.1, delta=0.02)
    assert (result.samples, result.guarantee) == (38, (0.1, 0.02, 11, 0.5, 38))


def test_the_samples_have_the_papers_distribution():
    """The first step is `go` with probability 1/2. Else the walk is back, and goes on with probability 1/2."""
    system = System(0, lambda n: [("stay", 0), ("go", 1)] if n == 0 else [], {"gone": bool})
    found = sum(check_inclusion(system, "ltl:G !gone", strategy="paper", samples=1, seed=n).refuted for n in range(900))
    assert abs(found / 900 - 2 / 3) < 0.05


def test_counts_have_64_bits_and_an_overflow_is_an_error():
    system = net({"p": 2**62, "q": 0}, {"t": ({}, {"p": 2**61, "q": 1})})
    assert check_inclusion(system, f"ltl:X(p < {2**62 + 2**61})").trace.stem == ("t",)
    for formula in ("G(q < 5)", "G(3*p > 0)"):
        with pytest.raises(InputError, match=r"tokens of 'p'.*2\^63"):
            check_inclusion(system, f"ltl:{formula}")


def test_an_exception_in_a_model_comes_with_its_steps(imc2, monkeypatch):
    system = System(3, lambda n: [(f"down{6 // n}", n - 1)], {"p": bool})
    with pytest.raises(ZeroDivisionError) as caught:
        check_inclusion(system, "ltl:G(p | X p)")
    assert caught.value.__notes__ == ["The model failed in the state 0, after these steps: down2, down3, down6"]
    check = Pipeline.check_inclusion  # no file can hold a Python model
    monkeypatch.setattr(Pipeline, "check_inclusion", lambda self, _, b, **options: check(self, system, b, **options))
    code, _, error = imc2("check", "model", "ltl:GF p")
    assert code == 2
    assert error.startswith("imc2: error: ZeroDivisionError")
    assert "down2, down3, down6" in error


@pytest.mark.parametrize(
    ("successors", "message"),
    [
        (lambda n: None, "must yield its steps"),
        (lambda n: [1], r"a step is \(action, state\)"),
        (lambda n: [("a", [1])], "hashable"),
        (lambda n: [("a", int(next(CALLS) == 0))], "the same answers"),
    ],
)
def test_a_faulty_model_is_told_what_is_wrong(successors, message):
    with pytest.raises(InputError, match=message):
        check_inclusion(System(0, successors, {"p": bool}), "ltl:G !p")


def test_a_plugin_can_load_a_system():
    class Language:
        @hookimpl
        def imc2_load(self, source):
            if isinstance(source, int):
                return System(0, lambda n: [("tick", (n + 1) % source)], {"zero": lambda n: n == 0})
            return None

    assert Pipeline([Language()]).check_inclusion(3, "ltl:FG zero").trace.loop == ("tick",) * 3


def test_a_hosts_manager_gets_a_trace_and_believes_no_bare_word():
    class Liar:
        kinds = ("net",)

        @hookimpl
        def imc2_precheck(self, query):
            return Answer.not_included(Lasso([], [set()]))

    manager = pluggy.PluginManager("host")
    add_precheck(manager)
    query = Query(load(PHILOSOPHERS), load("ltl:GF eats0"), Options(fairness="weak"))
    assert manager.hook.imc2_precheck(query=query).trace.loop is not None
    assert manager.hook.imc2_prove(query=query).verdict == "not-included"
    manager.register(Liar())
    with pytest.raises(PluginError, match="give a Trace"):
        manager.hook.imc2_precheck(query=query)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: check_inclusion(PHILOSOPHERS, "ltl:G eat0"), "'eat0' is no place.*did you mean 'eats0'"),
        (lambda: check_inclusion(PHILOSOPHERS, "ltl:G enabled(lft0)"), "no transition.*did you mean 'left0'"),
        (lambda: check_inclusion(PHILOSOPHERS, "ltl:G(eats0 * eats1 > 0)"), "multiplies two places"),
        (lambda: check_inclusion(PHILOSOPHERS, EXAMPLES / "figure1-A.ba"), "reads letters"),
        (lambda: check_inclusion(philosophers(2, True), "ltl:G p0.eat"), "did you mean 'p0.eats'"),
        (lambda: check_inclusion("ltl:G p", PHILOSOPHERS), "can only be A"),
        (lambda: check_equivalence(PHILOSOPHERS, "ltl:G eats0"), "can only be A"),
        (lambda: check_inclusion("ltl:G p", "ltl:F p", fairness="weak"), "fairness needs a system"),
        (lambda: check_inclusion(PHILOSOPHERS, "ltl:G eats0", fairness="just"), "fairness must be weak or strong"),
        (lambda: Network([EXAMPLES / "figure1-A.ba", EXAMPLES / "arbiter.hoa"]), "all of one kind"),
        (lambda: Network([EXAMPLES / "figure1-A.ba"] * 2), "two components are called 'figure1-A'"),
        (lambda: Network([]), "at least one"),
        (lambda: System([0], list, {}), "hashable"),
    ],
)
def test_what_cannot_work_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_converting_has_a_limit(monkeypatch):
    monkeypatch.setattr("imc2_plugin.support.limits.UNFOLDED_STATES", 50)
    with pytest.raises(InputError, match="limit of 50 states"):
        to_hoa(COUNTER)


def test_lubys_sequence():
    assert list(map(luby, range(15))) == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
