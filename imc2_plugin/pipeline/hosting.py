"""What a host adds to a plugin manager of its own."""

from __future__ import annotations

from collections.abc import Callable, Generator
from types import SimpleNamespace
from typing import TypeAlias

import pluggy

from imc2_plugin import hookspecs
from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.pipeline.dispatch import caller_of, vetted
from imc2_plugin.pipeline.manager import Implementations, Manager
from imc2_plugin.plugins import builtin, imc2
from imc2_plugin.plugins.traits import EVERY_KIND, takes
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.errors import InputError, LimitError
from imc2_plugin.support.memory import memory_budget

_Wrapping: TypeAlias = Generator[None, object, object]
_Wrapper: TypeAlias = Callable[[Query], _Wrapping]
_ASKING_HOOKS = ("imc2_precheck", "imc2_prove")


class _AnsweredError(Exception):
    """Carries an answer past the plugins that must not be called. It is a wrapper's only way to skip them."""


class _Plugin(SimpleNamespace):
    kinds = EVERY_KIND
    __hash__ = object.__hash__  # type: ignore[assignment]


def add_precheck(manager: pluggy.PluginManager) -> None:
    """Add our hook specs, our pre-check and our prover to a host's manager, whatever its project is called.

    The host then calls `manager.hook.imc2_precheck(query=Query(a, b))`. `manager.hook.imc2_prove` decides the
    query, unless its option `prover` names another prover. In both, ours answer only if no other plugin has, a
    plugin is asked only about its `kinds`, and a word or a trace is replayed whoever gives it. The host's plugins
    may use our `hookimpl` or its own marker.
    """
    if not isinstance(manager, pluggy.PluginManager):
        raise InputError(f"expected a pluggy.PluginManager, but got {type(manager).__name__}")
    mark_spec = pluggy.HookspecMarker(manager.project_name)
    for spec in (hookspecs.imc2_load, hookspecs.imc2_precheck, hookspecs.imc2_prove):
        mark_spec(spec, firstresult=True)
    mark_spec(hookspecs.imc2_report)
    manager.add_hookspecs(hookspecs)
    if manager.project_name != hookspecs.PROJECT:
        _honour_our_marker(manager)
    mark = pluggy.HookimplMarker(manager.project_name)
    innermost, outermost = mark(wrapper=True, trylast=True), mark(wrapper=True, tryfirst=True)
    ours = {hook: innermost(_asking_ours(hook)) for hook in _ASKING_HOOKS}
    manager.register(_Plugin(**ours), "imc2")
    for name, wrapper in (("imc2-kinds", _keeping_to_kinds), ("imc2-recheck", _rechecking)):  # the later goes outside
        manager.register(_Plugin(**{hook: outermost(wrapper(manager, hook)) for hook in _ASKING_HOOKS}), name)


def _asking_ours(hook: str) -> _Wrapper:
    """Of the plugins that ask to be last, pluggy would call ours before those that come later. A wrapper can wait."""

    def wrapper(query: Query) -> _Wrapping:
        if (answer := (yield)) is not None:
            return answer
        if hook == "imc2_precheck":
            return imc2.imc2_precheck(query)
        return builtin.imc2_prove(query) if query.options.prover in (None, "auto", builtin.NAME) else None

    return wrapper


def _keeping_to_kinds(manager: pluggy.PluginManager, hook: str) -> _Wrapper:
    def wrapper(query: Query) -> _Wrapping:
        impls = getattr(manager.hook, hook).get_hookimpls()
        inner = impls[: [impl.function for impl in impls].index(wrapper)]
        willing = [impl for impl in inner if takes(impl.plugin, query.kind)]
        if len(willing) < len(inner):
            raise _AnsweredError(caller_of(manager, hook, willing)(query=query))
        return (yield)

    return wrapper


def _rechecking(manager: pluggy.PluginManager, hook: str) -> _Wrapper:
    def wrapper(query: Query) -> _Wrapping:
        try:
            answer = yield
        except _AnsweredError as answered:
            (answer,) = answered.args
        is_prover = hook == "imc2_prove"
        if is_prover and not isinstance(answer, Answer):
            return answer
        impls = Implementations(getattr(manager.hook, hook)).plain
        asked = [impl.plugin_name for impl in impls if takes(impl.plugin, query.kind)]
        try:
            with time_limit(query.seconds_left()), memory_budget(query.options.max_memory):
                return vetted(answer, query, " or ".join(asked) or "imc2", is_prover)
        except LimitError as error:
            return Answer.unknown(error.reason)

    return wrapper


def _honour_our_marker(manager: pluggy.PluginManager) -> None:
    """A manager sees only the marker of its own project, and ignores the others without a word."""
    theirs, ours = manager.parse_hookimpl_opts, Manager().parse_hookimpl_opts
    vars(manager)["parse_hookimpl_opts"] = lambda plugin, name: theirs(plugin, name) or ours(plugin, name)
    for name, plugin in manager.list_name_plugin():
        if plugin is not None and any(ours(plugin, attribute) for attribute in dir(plugin)):
            manager.unregister(plugin)
            manager.register(plugin, name)
