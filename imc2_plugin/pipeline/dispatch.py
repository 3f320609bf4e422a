"""Calls hooks one plugin at a time, so that a plugin that fails or lies can be named."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pluggy

from imc2_plugin.automata.alphabets import alike
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.checker.counterexamples import FalseCounterexampleError, confirm
from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.engines.automata.prepared import graph_of
from imc2_plugin.support.clock import overtime
from imc2_plugin.support.errors import InputError, LimitError, PluginError, is_out_of_memory


def implementations(manager: pluggy.PluginManager, hook: str) -> list[pluggy.HookImpl]:
    """In the order in which pluggy calls them, without the wrappers."""
    impls = reversed(getattr(manager.hook, hook).get_hookimpls())
    return [impl for impl in impls if not (impl.wrapper or impl.hookwrapper)]


def call(manager: pluggy.PluginManager, hook: str, impl: pluggy.HookImpl, **arguments: object) -> Any:
    """Call one implementation, inside any wrappers."""
    impls = [x for x in getattr(manager.hook, hook).get_hookimpls() if x is impl or x.wrapper or x.hookwrapper]
    try:
        # subset_hook_caller would need the plugins to be hashable, which a dataclass is not.
        return manager._hookexec(hook, impls, arguments, hook != "imc2_report")
    except (InputError, PluginError, LimitError, MemoryError, BrokenPipeError):
        raise
    except (Exception, SystemExit) as error:  # sys.exit(1) would pass for a verdict
        if is_out_of_memory(error):
            raise MemoryError from error
        raise PluginError(culprit(manager, hook, impl), f"failed in {hook}: {type(error).__name__}: {error}") from error


def culprit(manager: pluggy.PluginManager, hook: str, impl: pluggy.HookImpl) -> str:
    """The plugin's name, with those of the wrappers that may have changed what it did."""
    wrappers = [i.plugin_name for i in getattr(manager.hook, hook).get_hookimpls() if i.wrapper or i.hookwrapper]
    return " or ".join([*wrappers, impl.plugin_name])


def answers(
    manager: pluggy.PluginManager, hook: str, impls: list[pluggy.HookImpl], query: Query
) -> Iterator[tuple[str, Answer]]:
    """Each plugin's name and checked answer, skipping those that have none."""
    for impl in impls:
        answer = call(manager, hook, impl, query=query)
        if answer is not None:
            yield impl.plugin_name, vetted(answer, query, culprit(manager, hook, impl), hook == "imc2_prove")


def vetted(answer: object, query: Query, plugin: str, is_prover: bool) -> Answer:
    if not isinstance(answer, Answer):
        raise PluginError(plugin, f"returned {type(answer).__name__} instead of an Answer or None")
    if answer.verdict not in ("not-included", "included", "no-counterexample", "unknown"):
        raise PluginError(plugin, f"gave the unknown verdict {answer.verdict!r}")
    if answer.verdict == "not-included" and isinstance(query.a, AnySystem):
        return _with_confirmed_trace(answer, query, plugin)
    if answer.counterexample is not None:
        if answer.verdict != "not-included" or not isinstance(answer.counterexample, Lasso):
            raise PluginError(plugin, "gave a counterexample that is not a Lasso with the verdict not-included")
        try:
            word = confirm(query.a, query.b, answer.counterexample)
            return answer if word is answer.counterexample else replace(answer, counterexample=word)
        except FalseCounterexampleError as error:
            raise PluginError(plugin, f"gave a false counterexample: {error}") from None
    if not is_prover and answer.verdict == "not-included":
        raise PluginError(plugin, "is a pre-check, and so needs a word to claim not-included")
    if not is_prover and answer.verdict == "included" and not graph_of(alike(query.a, query.b)[0]).is_empty:
        raise PluginError(plugin, "is a pre-check, and so may claim included only if the language of A is empty")
    return answer


def _with_confirmed_trace(answer: Answer, query: Query, plugin: str) -> Answer:
    from imc2_plugin.checker.systems.traces import confirm_trace
    from imc2_plugin.systems.base import TransitionSystem
    from imc2_plugin.systems.trace import Trace, word_of

    if not isinstance(answer.trace, Trace) or not isinstance(query.a, TransitionSystem):
        raise PluginError(plugin, "refuted a property of a system, which takes a trace; leave such a query to others")
    try:
        with overtime():
            trace = confirm_trace(query.a, query.b, answer.trace.replayed.path, query.options.fairness is not None)
    except FalseCounterexampleError as error:
        raise PluginError(plugin, f"gave a false trace: {error}") from None
    return replace(answer, trace=trace, counterexample=word_of(trace))
