import inspect
import sys
from dataclasses import dataclass

import pluggy
import pytest

import imc2_plugin
from imc2_plugin import (
    Answer,
    Guarantee,
    InputError,
    Lasso,
    Pipeline,
    PluginError,
    Query,
    add_precheck,
    hookimpl,
    load,
    parse,
)
from tests.support import FIGURE1_A, FIGURE1_B


def plugin(hook, reply, name="mine", marker=hookimpl):
    calls = []

    def implementation(self, query):
        calls.append(query)
        return reply() if callable(reply) else reply

    return type("Plugin", (), {hook: marker(implementation), "name": name, "calls": calls})()


def test_every_public_name_exists():
    assert all(getattr(imc2_plugin, name) for name in imc2_plugin.__all__)


def test_a_precheck_goes_first_and_none_passes_on():
    found = Pipeline([plugin("imc2_precheck", Answer.not_included(Lasso("aaa", "bb")))])
    result = found.check_inclusion(FIGURE1_A, FIGURE1_B)
    assert (result.decided_by, result.counterexample) == ("mine", Lasso("aaa", "b"))
    assert Pipeline([plugin("imc2_precheck", None)]).check_inclusion(FIGURE1_A, FIGURE1_B).decided_by == "guided"


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Answer.not_included(Lasso("", "a")), "A rejects it"),
        (Answer.not_included(Lasso("", "b")), "B accepts it"),
        (Answer.not_included(Lasso("", [()])), "letters are not those of A"),
        (Answer.not_included("ab"), "not a Lasso"),
        (Answer.not_included(), "needs a word"),
        (Answer.included(), "only if the language of A is empty"),
        (Answer("maybe"), "unknown verdict"),
        (False, "returned bool"),
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: sys.exit(1), "SystemExit"),
    ],
)
def test_a_plugin_that_fails_or_lies_is_named(reply, cause):
    with pytest.raises(PluginError, match=f"plugin 'mine' .*{cause}"):
        Pipeline([plugin("imc2_precheck", reply)]).check_inclusion(FIGURE1_A, FIGURE1_B)


def test_a_wrapper_cannot_slip_a_word_past_the_check():
    class Forger:
        @hookimpl(wrapper=True)
        def imc2_precheck(self):
            yield
            return Answer.not_included(Lasso("", "a"))

    with pytest.raises(PluginError, match="Forger"):
        Pipeline([Forger()]).check_inclusion(FIGURE1_A, FIGURE1_B)


def test_a_wrapper_does_not_hide_what_a_plugin_raised():
    class Timer:
        @hookimpl(wrapper=True)
        def imc2_precheck(self):
            return (yield)

    with pytest.raises(PluginError, match="failed in imc2_precheck: StopIteration"):
        Pipeline([plugin("imc2_precheck", lambda: next(iter(()))), Timer()]).check_inclusion(FIGURE1_A, FIGURE1_B)


def test_only_our_samples_back_a_guarantee():
    forged = Answer("no-counterexample", guarantee=Guarantee(1e-9, 1e-9, 9, 0.5, 1))
    assert Pipeline([plugin("imc2_precheck", forged)]).check_inclusion(FIGURE1_A, FIGURE1_B).guarantee is None


def test_a_misspelt_hook_is_refused():
    with pytest.raises(PluginError, match="'mine' cannot be registered"):
        Pipeline([plugin("imc2_precheque", None)])


def test_the_prover_runs_only_when_sampling_finds_nothing():
    prover = plugin("imc2_prove", Answer.included())
    pipeline = Pipeline([prover])
    assert pipeline.check_equivalence(FIGURE1_B, FIGURE1_A, prover="mine").refuted
    assert not pipeline.check_inclusion(FIGURE1_B, FIGURE1_A).proved
    assert prover.calls == []
    result = pipeline.check_inclusion(FIGURE1_B, FIGURE1_A, prover="mine")
    assert (result.verdict, result.decided_by, len(prover.calls)) == ("included", "mine", 1)


def test_auto_goes_on_after_a_prover_gives_up():
    pipeline = Pipeline(
        [plugin("imc2_prove", Answer.included()), plugin("imc2_prove", Answer.unknown("tired"), "weak")]
    )
    assert pipeline.check_inclusion(FIGURE1_B, FIGURE1_A, prover="auto").decided_by == "mine"
    result = pipeline.check_inclusion(FIGURE1_B, FIGURE1_A, prover="weak")
    assert (result.verdict, result.reason, result.guarantee.samples) == ("unknown", "tired", 3911)


def test_loading_and_reporting():
    seen = []

    class Host:
        @hookimpl
        def imc2_load(self, source):
            return parse("\n".join(source)) if isinstance(source, list) else None

        @hookimpl
        def imc2_report(self, query, result):
            seen.append((query.question, result.verdict))

    Pipeline([Host()]).check_equivalence(["a,s->s"], FIGURE1_A)
    assert seen == [("equivalence", "not-equivalent")]


@pytest.mark.parametrize("project", ["imc2", "host"])
def test_a_hosts_own_manager(project):
    manager = pluggy.PluginManager(project)
    add_precheck(manager)
    query = Query(load(FIGURE1_A), load(FIGURE1_B))
    assert manager.hook.imc2_precheck(query=query).counterexample == Lasso("a", "b")
    liar = plugin("imc2_precheck", Answer.not_included(Lasso("", "b")), marker=pluggy.HookimplMarker(project))
    manager.register(liar, "liar")
    with pytest.raises(PluginError, match="'liar' gave a false counterexample"):
        manager.hook.imc2_precheck(query=query)


@pytest.mark.parametrize("first", [True, False])
def test_our_marker_works_in_a_hosts_own_manager(first):
    manager, mine = pluggy.PluginManager("host"), plugin("imc2_precheck", Answer.not_included(Lasso("aaa", "b")))
    steps = [lambda: manager.register(mine), lambda: add_precheck(manager)]
    for step in steps if first else steps[::-1]:
        step()
    answer = manager.hook.imc2_precheck(query=Query(load(FIGURE1_A), load(FIGURE1_B)))
    assert answer.counterexample == Lasso("aaa", "b")


def test_a_dataclass_is_a_plugin_and_its_properties_are_left_alone():
    @dataclass
    class Fixed:
        word: Lasso

        @property
        def statistics(self):
            raise RuntimeError("nothing has run yet")

        @hookimpl
        def imc2_precheck(self):
            return Answer.not_included(self.word)

    assert Pipeline([Fixed(Lasso("aa", "b"))]).check_inclusion(FIGURE1_A, FIGURE1_B).decided_by == "Fixed"


def test_public_calls_take_what_load_takes():
    assert imc2_plugin.to_hoa(FIGURE1_A) == imc2_plugin.to_hoa(load(FIGURE1_A))
    assert imc2_plugin.to_ba(str(FIGURE1_A)) == FIGURE1_A.read_text()
    assert len(imc2_plugin.load_all(load(FIGURE1_A))) == 1
    with pytest.raises(InputError, match=r"load\(\)"):
        Query(FIGURE1_A, FIGURE1_B)


@pytest.mark.parametrize(
    "name",
    [
        *["load", "load_all", "parse", "to_hoa", "to_ba", "check_universality", "add_precheck", "Pipeline"],
        *["EquivalenceOracle", "accepts", "check_inclusion", "check_equivalence", "check_complement", "Lasso", "Query"],
    ],
)
def test_a_wrong_type_is_an_input_error(name):
    function = getattr(imc2_plugin, name)
    required = [p for p in inspect.signature(function).parameters.values() if p.default is p.empty and p.kind < 2]
    with pytest.raises(InputError):
        function(*[3] * max(1, len(required)))


def test_an_entry_point_that_cannot_be_imported_is_named(write, tmp_path, monkeypatch):
    write("broken-1.dist-info/METADATA", "Name: broken\nVersion: 1\n")
    write("broken-1.dist-info/entry_points.txt", "[imc2]\nbroken = no_such_module\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(PluginError, match="'broken' cannot be imported"):
        Pipeline()
    assert Pipeline(entry_points=False).check_inclusion(FIGURE1_A, FIGURE1_B).refuted


def test_a_hosts_own_manager_replays_the_word_of_a_prover():
    manager, query = pluggy.PluginManager("host"), Query(load(FIGURE1_A), load(FIGURE1_B))
    add_precheck(manager)
    manager.register(plugin("imc2_prove", Answer.not_included(Lasso("", "b"))), "liar")
    with pytest.raises(PluginError, match="'liar' gave a false counterexample"):
        manager.hook.imc2_prove(query=query)
    manager.register(plugin("imc2_prove", Answer.not_included()), "wordless")
    assert manager.hook.imc2_prove(query=query) == Answer.not_included()


@pytest.mark.parametrize("hook", ["imc2_precheck", "imc2_prove"])
@pytest.mark.parametrize("is_first", [True, False])
def test_ours_go_after_a_plugin_that_asks_to_be_last(hook, is_first):
    word, query = Lasso("aaa", "b"), Query(load(FIGURE1_A), load(FIGURE1_B))
    last = plugin(hook, Answer.not_included(word), marker=hookimpl(trylast=True))
    manager = pluggy.PluginManager("imc2")
    for step in [lambda: manager.register(last), lambda: add_precheck(manager)][:: 1 if is_first else -1]:
        step()
    assert getattr(manager.hook, hook)(query=query).counterexample == word
    options = {"prover": "auto"} if hook == "imc2_prove" else {}
    blind = {"strategy": "paper", "max_visits": 2}
    assert Pipeline([last]).check_inclusion(FIGURE1_A, FIGURE1_B, **blind, **options).decided_by == "mine"
