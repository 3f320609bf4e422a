"""Calls hooks one plugin at a time, so that a plugin that fails or lies can be named."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import pluggy

from imc2_plugin import hookspecs
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.checker.counterexamples import FalseCounterexampleError
from imc2_plugin.contract.answer import CERTAIN, Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.choice import engine_for
from imc2_plugin.pipeline.manager import Implementations, Manager
from imc2_plugin.plugins.traits import takes, traits_of
from imc2_plugin.support.errors import InputError, LimitError, PluginError, is_out_of_memory, model_note

_VERDICTS = (*CERTAIN, "no-counterexample", "unknown")


def call(manager: Manager, hook: str, impl: pluggy.HookImpl, kind: str | None, **arguments: object) -> Any:
    """Call one implementation, inside the wrappers. If there is a kind, only those that take it wrap the call."""
    known = manager.implementations[hook]
    try:
        if not known.wrappers and not manager.is_monitored:  # pluggy would add nothing but its time
            return impl.function(*map(arguments.__getitem__, impl.argnames))
        called = (impl, *_wrappers(known, kind))
        if called not in known.callers:
            known.callers[called] = caller_of(manager, hook, called)
        return known.callers[called](**arguments)
    except (InputError, PluginError, LimitError, MemoryError, BrokenPipeError):
        raise
    except (Exception, SystemExit) as error:  # sys.exit(1) would pass for a verdict
        if is_out_of_memory(error):
            raise MemoryError from error
        if model_note(error):  # the fault is in the user's own model, and reaches the user as it is
            raise
        raise PluginError(_names(known, impl, kind), f"failed in {hook}: {type(error).__name__}: {error}") from error


def caller_of(manager: pluggy.PluginManager, hook: str, impls: Sequence[pluggy.HookImpl]) -> Callable[..., Any]:
    """A hook that has only some of its implementations. They are given in the order of `get_hookimpls`."""
    others = [impl.plugin for impl in getattr(manager.hook, hook).get_hookimpls() if impl not in impls]
    try:
        if {impl.plugin for impl in impls}.isdisjoint(set(others)):
            return manager.subset_hook_caller(hook, others)
    except TypeError:  # pluggy picks a subset by hashing the plugins, and a dataclass cannot be hashed
        pass
    caller: Callable[..., Any] = getattr(_StandIn(hook, impls).hook, hook)
    return caller


class _StandIn(pluggy.PluginManager):
    """A manager of one hook, in which each implementation is a plugin of its own."""

    def __init__(self, hook: str, impls: Sequence[pluggy.HookImpl]) -> None:
        super().__init__(hookspecs.PROJECT)
        self.add_hookspecs(hookspecs)
        for number, impl in enumerate(impls):
            options = impl.opts | {"tryfirst": False, "trylast": False, "specname": hook}
            self.register(SimpleNamespace(function=impl.function, options=options, number=number), str(number))

    def parse_hookimpl_opts(self, plugin: Any, name: str) -> Any:
        return plugin.options if name == "function" else None


def _wrappers(known: Implementations, kind: str | None) -> list[pluggy.HookImpl]:
    return [wrapper for wrapper in known.wrappers if kind is None or takes(wrapper.plugin, kind)]


def _names(known: Implementations, impl: pluggy.HookImpl, kind: str | None) -> str:
    """Those of the wrappers that may have changed what a plugin did, and then the plugin's own."""
    return " or ".join([each.plugin_name for each in (*_wrappers(known, kind), impl)])


def answer_of(manager: Manager, hook: str, impl: pluggy.HookImpl, query: Query) -> Answer | None:
    """Checked. None if the plugin does not take the query, or has no answer."""
    kind, known = query.a.kind, manager.implementations[hook]
    if not takes(impl.plugin, kind) or (reply := call(manager, hook, impl, kind, query=query)) is None:
        return None
    answer = vetted(
        reply, query, _names(known, impl, kind) if known.wrappers else impl.plugin_name, hook == "imc2_prove"
    )
    if traits_of(impl.plugin).accounts_for_itself:
        return answer
    reason = None if answer.verdict in CERTAIN else answer.reason
    return replace(answer, reason=reason, decided_by=impl.plugin_name, samples=0, guarantee=None, proof=None)


def vetted(answer: object, query: Query, plugin: str, is_prover: bool) -> Answer:
    if not isinstance(answer, Answer):
        raise PluginError(plugin, f"returned {type(answer).__name__} instead of an Answer or None")
    if answer.verdict not in _VERDICTS:
        raise PluginError(plugin, f"gave the unknown verdict {answer.verdict!r}")
    if answer.has_evidence:
        if answer.verdict != "not-included" or not isinstance(answer.counterexample, Lasso | None):
            raise PluginError(
                plugin, "gave a counterexample that is not a Lasso or a Trace with the verdict not-included"
            )
        try:
            return engine_for(query).confirmed(query, answer)
        except FalseCounterexampleError as error:
            what = "counterexample" if answer.trace is None else "trace"
            raise PluginError(plugin, f"gave a false {what}: {error}") from None
    if not is_prover and answer.verdict == "not-included":
        raise PluginError(plugin, "is a pre-check, and so needs a word or a trace to claim not-included")
    if not is_prover and answer.verdict == "included" and not engine_for(query).is_vacuous(query):
        raise PluginError(plugin, "is a pre-check, and so may claim included only if the language of A is empty")
    return answer
