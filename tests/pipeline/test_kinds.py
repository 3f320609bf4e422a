"""Systems go through the hooks, to the plugins that take them."""

import random
import subprocess
import sys
from dataclasses import dataclass, replace

import pluggy
import pytest

from imc2_plugin import (
    Answer,
    InputError,
    Lasso,
    Network,
    Pipeline,
    PluginError,
    Query,
    System,
    Trace,
    add_precheck,
    check_inclusion,
    hookimpl,
    load,
    parse,
    verify,
)
from imc2_plugin.support.clock import OUT_OF_TIME
from tests.support import EXAMPLES, FIGURE1_A, FIGURE1_B, ROOT
from tests.systems.reference import FAIRNESS, KINDS, net, random_property

SWITCH = net({"off": 1, "on": 0}, {"up": ({"off": 1}, {"on": 1}), "down": ({"on": 1}, {"off": 1})})
FUSE = net({"whole": 1}, {"blow": ({"whole": 1}, {})})
ENDLESS = System(0, lambda n: [("up", n + 1)], {"small": lambda n: n < 3})
QUESTIONS = {
    "automaton": (FIGURE1_B, FIGURE1_A),
    "formula": ("ltl:G p", "ltl:F p"),
    "net": (SWITCH, "ltl:GF on"),
    "network": (Network(sorted((EXAMPLES / "peterson").glob("*.ba"))), "ltl:G!(p0.critical & p1.critical)"),
    "model": (System(0, lambda n: [("flip", 1 - n)], {"on": bool}), "ltl:GF on"),
}


class Listener:
    def __init__(self, **attributes):
        vars(self).update(attributes, heard=[])

    @hookimpl
    def imc2_precheck(self, query):
        self.heard.append(("precheck", query.kind))

    @hookimpl
    def imc2_prove(self, query):
        self.heard.append(("prove", query.kind))


class Wrapper(Listener):
    @hookimpl(wrapper=True)
    def imc2_precheck(self, query):
        self.heard.append(("precheck", query.kind))
        return (yield)

    @hookimpl(wrapper=True)
    def imc2_prove(self, query):
        self.heard.append(("prove", query.kind))
        return (yield)


class Unhashable(Listener):
    __hash__ = None


def ask_a_pipeline(plugin, a, b):
    return Pipeline([plugin, Listener(name="other", kinds=QUESTIONS)]).check_inclusion(a, b, prover="auto")


def ask_a_host(plugin, a, b):
    manager = pluggy.PluginManager("host")
    add_precheck(manager)
    manager.register(plugin)
    query = Query(load(a), load(b))
    assert manager.hook.imc2_precheck(query=query).verdict == "no-counterexample"
    return manager.hook.imc2_prove(query=query)


@pytest.mark.parametrize("ask", [ask_a_pipeline, ask_a_host])
@pytest.mark.parametrize("plugin_class", [Listener, Wrapper, Unhashable])
@pytest.mark.parametrize("kinds", [None, ("net", "model"), {"network"}, "net", ()])
def test_a_plugin_hears_only_of_its_kinds(ask, plugin_class, kinds):
    plugin = plugin_class() if kinds is None else plugin_class(kinds=kinds)
    for a, b in QUESTIONS.values():
        assert ask(plugin, a, b).verdict == "included"
    wanted = ("automaton", "formula") if kinds is None else [kinds] if isinstance(kinds, str) else kinds
    assert set(plugin.heard) == {(hook, kind) for hook in ("precheck", "prove") for kind in wanted}


@dataclass
class Searcher:
    answer: Answer
    kinds = ("automaton", "net", "network", "model")
    name = "searcher"

    @hookimpl
    def imc2_precheck(self, query):
        return self.answer


def refuted_by(evidence, a, b, **options):
    return Pipeline([Searcher(Answer.not_included(evidence))]).check_inclusion(a, b, **options)


@pytest.mark.parametrize(
    ("system", "formula", "trace"),
    [
        (SWITCH, "ltl:FG on", Trace(["up", "down"], ["up", "down"])),
        (SWITCH, "ltl:G off", Trace(["up", "down", "up"], None)),
        (FUSE, "ltl:GF whole", Trace(["blow"], [])),
    ],
)
def test_a_plugins_trace_is_reported_and_certified(system, formula, trace, tmp_path):
    result = refuted_by(trace, system, formula, certificate=tmp_path / "c")
    assert (result.verdict, result.decided_by, result.trace) == ("not-included", "searcher", trace)
    assert (result.counterexample is None) == (trace.loop is None)
    assert verify(tmp_path / "c", system, formula).trace == trace


@pytest.mark.parametrize(
    ("formula", "evidence", "cause"),
    [
        ("ltl:FG on", Trace(["down"], ["up", "down"]), "step 1 is impossible"),
        ("ltl:FG on", Trace([], ["up", "sideways"]), "step 2 is impossible"),
        ("ltl:FG on", Trace([], [["up"]]), "step 1 is impossible"),
        ("ltl:FG on", Trace([], ["up"]), "false trace"),
        ("ltl:FG on", Trace(["up", "down"], []), "false trace"),
        ("ltl:FG on", Trace(["up", "down"], None), "false trace"),
        ("ltl:GF on", Trace([], ["up", "down"]), "false trace"),
        ("ltl:FG on", Lasso([], [set()]), "give a Trace"),
    ],
)
def test_a_false_trace_names_its_plugin(formula, evidence, cause):
    with pytest.raises(PluginError, match=f"'searcher' .*{cause}"):
        refuted_by(evidence, SWITCH, formula)


def test_an_automaton_has_no_trace():
    with pytest.raises(PluginError, match="give a Lasso"):
        refuted_by(Trace(["a"], ["b"]), FIGURE1_A, FIGURE1_B)


def test_labels_are_enough_where_several_runs_share_them():
    """Whatever our own search finds must pass when a plugin gives only its labels. No trace refutes what holds."""
    replayed = refused = 0
    for seed in range(210):
        rng = random.Random(seed)
        case, fairness = KINDS[seed % len(KINDS)](rng), rng.choice(FAIRNESS)
        if case.automaton(fairness) is None:
            continue
        properties = [random_property(rng, case.names)[1] for _ in range(3)]
        results = [check_inclusion(case.system, b, prover="builtin", fairness=fairness) for b in properties]
        for b, result in zip(properties, results, strict=True):
            if result.refuted:
                labels = Trace(result.trace.stem, result.trace.loop)
                assert (
                    refuted_by(labels, case.system, b, fairness=fairness).trace.stem[: len(labels.stem)] == labels.stem
                )
                replayed += 1
                for other in (b for b, result in zip(properties, results, strict=True) if result.proved):
                    with pytest.raises(PluginError, match="false trace"):
                        refuted_by(labels, case.system, other, fairness=fairness)
                    refused += 1
    assert min(replayed, refused) > 50


def test_a_prover_of_systems_is_believed_but_certifies_nothing(tmp_path):
    class Prover:
        name, kinds = "sure", ("model",)

        @hookimpl
        def imc2_prove(self, query):
            return Answer.included()

    pipeline = Pipeline([Prover()])
    result = pipeline.check_inclusion(ENDLESS, "ltl:F !small", prover="sure")
    assert (result.verdict, result.decided_by) == ("included", "sure")
    with pytest.raises(InputError, match="the prover sure takes no net"):
        pipeline.check_inclusion(SWITCH, "ltl:GF on", prover="sure")
    with pytest.raises(InputError, match="certificate"):
        pipeline.check_inclusion(ENDLESS, "ltl:F !small", prover="sure", certificate=tmp_path / "c")


def test_a_wrapper_may_copy_an_answer_with_its_proof(tmp_path):
    class Copier:
        kinds = ("automaton", "net")

        @hookimpl(wrapper=True)
        def imc2_prove(self, query):
            return replace((yield))

    for a, b in (QUESTIONS["automaton"], QUESTIONS["net"]):
        assert Pipeline([Copier()]).check_inclusion(a, b, certificate=tmp_path / "c").proved
        assert verify(tmp_path / "c", a, b).proved


class Counter:
    name = "counter"

    @hookimpl
    def imc2_report(self, query):
        self.states = query.a.num_states, query.b.num_states


def test_an_observer_gets_the_states_of_what_is_small():
    result = Pipeline([counter := Counter()]).check_inclusion(SWITCH, "ltl:G on", timeout=60)
    assert (result.refuted, result.warnings, counter.states) == (True, (), (2, 1))


@pytest.mark.parametrize(
    ("a", "b", "options", "cause"),
    [
        (ENDLESS, "ltl:G small", {}, "100,000 states"),
        ("ltl:G a & G !b", "ltl:G(a -> X[24] b)", {"timeout": 0.3}, OUT_OF_TIME),
    ],
)
def test_an_observer_cannot_spoil_a_result_by_asking_for_states(a, b, options, cause):
    result = Pipeline([Counter()]).check_inclusion(a, b, **options)
    assert result.refuted
    assert "'counter' could not finish" in result.warnings[-1]
    assert cause in result.warnings[-1]


@pytest.mark.parametrize("value", [ENDLESS, load("ltl:G(a -> X[40] b)")], ids=["system", "formula"])
def test_a_look_at_an_attribute_builds_nothing(value):
    assert not any(hasattr(value, name) for name in ("initial", "edges", "labels", "acceptance"))
    assert "whole" not in vars(value)


class Ring:
    """Loads the files that end in .ring, which the BA reader would take for an automaton with no edge."""

    @hookimpl
    def imc2_load(self, source):
        return parse("go,x->y\ngo,y->x\n") if str(source).endswith(".ring") else None


def test_every_way_to_load_asks_the_plugins(write):
    path, pipeline = write("two.ring", "ring\n"), Pipeline([Ring()])
    assert [automaton.num_edges for automaton in pipeline.load_all(path)] == [2]
    assert Network({"x": path, "y": path}, pipeline=pipeline).num_edges == 2


def test_the_commands_ask_the_installed_plugins(write, tmp_path):
    write("ring-1.dist-info/METADATA", "Name: ring\nVersion: 1\n")
    write("ring-1.dist-info/entry_points.txt", "[imc2]\nring = ring\n")
    write("ring.py", "from tests.pipeline.test_kinds import Ring\nimc2_load = Ring().imc2_load\n")
    write("two.ring", "ring\n")
    script = f"""import sys; sys.path += [{str(tmp_path)!r}, {str(ROOT)!r}]
from imc2_plugin import Network, load_all
from imc2_plugin.cli import main
print(load_all("two.ring")[0].num_edges, Network(["two.ring"]).num_edges)
main(["convert", "two.ring", "--to", "ba"])
main(["info", "two.ring", "--json"])"""
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert output.startswith("2 2\n")
    assert output.count("go,") == 2
    assert '"edges": 2' in output
