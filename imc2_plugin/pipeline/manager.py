"""Plugin managers: ours, and what a host adds to its own."""

from __future__ import annotations

import os
import sys
from collections.abc import Generator, Iterable
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import pluggy

from imc2_plugin import hookspecs
from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.pipeline.dispatch import implementations, vetted
from imc2_plugin.plugins import builtin, formats, imc2
from imc2_plugin.plugins.external.forklift import Forklift
from imc2_plugin.plugins.external.kofola import Kofola
from imc2_plugin.plugins.external.rabit import Rabit
from imc2_plugin.plugins.external.spot_prover import Spot
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.errors import InputError, LimitError, PluginError
from imc2_plugin.support.memory import memory_budget


class _Manager(pluggy.PluginManager):
    def parse_hookimpl_opts(self, plugin: object, name: str) -> Any:
        # Inspecting what every object inherits would be a twentieth of the start-up, and pluggy 1.6 runs properties.
        if name.startswith("__") or isinstance(getattr(type(plugin), name, None), property | cached_property):
            return None
        return super().parse_hookimpl_opts(plugin, name)


def new_manager(plugins: Iterable[object], entry_points: bool) -> pluggy.PluginManager:
    manager = _Manager(hookspecs.PROJECT)
    manager.add_hookspecs(hookspecs)
    manager.register(formats, "formats")
    manager.register(imc2, "imc2")
    manager.register(builtin, builtin.NAME)
    for prover in (Spot(), Kofola(), Rabit(), Forklift()):
        manager.register(prover, prover.name)
    if entry_points and _may_have_entry_points():
        _register_entry_points(manager)
    if not isinstance(plugins, Iterable):
        raise InputError(f"plugins is a collection: write [plugin], not a bare {type(plugins).__name__}")
    for plugin in plugins:
        name = getattr(plugin, "name", None) or getattr(plugin, "__name__", type(plugin).__name__)
        _register(manager, plugin, str(name))
    return manager


def add_precheck(manager: pluggy.PluginManager) -> None:
    """Add our hook specs, our pre-check and our prover to a host's manager, whatever its project is called.

    The host then calls `manager.hook.imc2_precheck(query=Query(a, b))`. `manager.hook.imc2_prove` decides the
    query, unless its option `prover` names another prover. In both, ours answer only if no other plugin has, and a
    word is replayed whoever gives it. The host's plugins may use our `hookimpl` or its own marker.
    """
    if not isinstance(manager, pluggy.PluginManager):
        raise InputError(f"expected a pluggy.PluginManager, but got {type(manager).__name__}")
    mark_spec = pluggy.HookspecMarker(manager.project_name)
    mark_impl = pluggy.HookimplMarker(manager.project_name)
    for spec in (hookspecs.imc2_load, hookspecs.imc2_precheck, hookspecs.imc2_prove):
        mark_spec(spec, firstresult=True)
    mark_spec(hookspecs.imc2_report)
    manager.add_hookspecs(hookspecs)
    if manager.project_name != hookspecs.PROJECT:
        _honour_our_marker(manager)

    # Of the plugins that ask to be last, pluggy would call ours before those that come later. A wrapper can wait.
    @mark_impl(wrapper=True, trylast=True)
    def precheck(query: Query) -> Generator[None, object, object]:
        return imc2.imc2_precheck(query) if (answer := (yield)) is None else answer

    @mark_impl(wrapper=True, trylast=True)
    def prove(query: Query) -> Generator[None, object, object]:
        answer = yield
        is_ours = answer is None and query.options.prover in (None, "auto", builtin.NAME)
        return builtin.imc2_prove(query) if is_ours else answer

    def checked(hook: str, query: Query, answer: object) -> Answer:
        others = [impl.plugin_name for impl in implementations(manager, hook)]
        try:
            with time_limit(query.seconds_left()), memory_budget(query.options.max_memory):
                return vetted(answer, query, " or ".join(others) or "imc2", is_prover=hook == "imc2_prove")
        except LimitError as error:
            return Answer.unknown(error.reason)

    @mark_impl(wrapper=True, tryfirst=True)
    def recheck(query: Query) -> Generator[None, object, object]:
        return checked("imc2_precheck", query, (yield))

    @mark_impl(wrapper=True, tryfirst=True)
    def recheck_proof(query: Query) -> Generator[None, object, object]:
        answer = yield
        return checked("imc2_prove", query, answer) if isinstance(answer, Answer) else answer

    manager.register(_Plugin(imc2_precheck=precheck, imc2_prove=prove), "imc2")
    manager.register(_Plugin(imc2_precheck=recheck, imc2_prove=recheck_proof), "imc2-recheck")


def _honour_our_marker(manager: pluggy.PluginManager) -> None:
    """A manager sees only the marker of its own project, and ignores the others without a word."""
    theirs, ours = manager.parse_hookimpl_opts, _Manager(hookspecs.PROJECT).parse_hookimpl_opts
    vars(manager)["parse_hookimpl_opts"] = lambda plugin, name: theirs(plugin, name) or ours(plugin, name)
    for name, plugin in manager.list_name_plugin():
        if plugin is not None and any(ours(plugin, attribute) for attribute in dir(plugin)):
            manager.unregister(plugin)
            manager.register(plugin, name)


class _Plugin(SimpleNamespace):
    __hash__ = object.__hash__  # type: ignore[assignment]


def _register(manager: pluggy.PluginManager, plugin: object, name: str) -> None:
    if manager.get_plugin(name) is builtin:  # a plugin that had the name first keeps it
        manager.register(manager.unregister(builtin), f"imc2-{name}")
    try:
        manager.register(plugin, name)
        manager.check_pending()
    except (pluggy.PluginValidationError, ValueError) as error:
        raise PluginError(name, f"cannot be registered: {' '.join(str(error).split())}") from error


def _register_entry_points(manager: pluggy.PluginManager) -> None:
    from importlib.metadata import entry_points

    for entry_point in sorted(entry_points(group=hookspecs.PROJECT), key=lambda point: point.name):
        try:
            plugin = entry_point.load()
        except (Exception, SystemExit) as error:
            raise PluginError(entry_point.name, f"cannot be imported: {type(error).__name__}: {error}") from error
        _register(manager, plugin, entry_point.name)


def _may_have_entry_points() -> bool:
    """A quick look that spares most runs importlib.metadata, whose import is a quarter of the start-up."""
    heading = f"[{hookspecs.PROJECT}]".encode()
    for folder in sys.path:
        try:
            names = os.listdir(folder or ".")
        except NotADirectoryError:  # an archive
            return True
        except OSError:
            continue
        for name in names:
            if name.lower().endswith("-info"):
                try:
                    with open(os.path.join(folder, name, "entry_points.txt"), "rb") as file:
                        if heading in file.read():
                            return True
                except OSError:
                    continue
    return False
