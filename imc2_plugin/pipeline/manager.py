"""Our own plugin manager."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import pluggy

from imc2_plugin import hookspecs
from imc2_plugin.plugins import builtin, formats, imc2
from imc2_plugin.plugins.traits import traits_of
from imc2_plugin.support.errors import InputError, PluginError

# A plugin may have had one of these before our own did, and then keeps it.
_LATER_NAMES = (builtin.NAME, "verifypn", "spin")


class Implementations:
    """Those of one hook, sorted out once, as small checks would feel the cost on each call."""

    def __init__(self, hook: pluggy.HookCaller) -> None:
        impls = hook.get_hookimpls()
        self.wrappers = [impl for impl in impls if impl.wrapper or impl.hookwrapper]
        self.plain = [impl for impl in reversed(impls) if impl not in self.wrappers]  # as pluggy would call them
        self.last = [impl for impl in self.plain if traits_of(impl.plugin).goes_last]
        self.first = [impl for impl in self.plain if impl not in self.last]
        self.callers: dict[tuple[pluggy.HookImpl, ...], Callable[..., Any]] = {}  # for some of them


class _ByHook(dict[str, Implementations]):
    def __init__(self, hooks: pluggy.HookRelay) -> None:
        self._hooks = hooks

    def __missing__(self, hook: str) -> Implementations:
        return self.setdefault(hook, Implementations(getattr(self._hooks, hook)))


class Manager(pluggy.PluginManager):
    def __init__(self) -> None:
        super().__init__(hookspecs.PROJECT)
        self.implementations = _ByHook(self.hook)
        self.takes_any_name = True  # for a hook's implementation. Ours all have the names of their hooks
        self.is_monitored = False

    def register(self, plugin: object, name: str | None = None) -> str | None:
        self.implementations.clear()
        return super().register(plugin, name)

    def unregister(self, plugin: object = None, name: str | None = None) -> Any:
        self.implementations.clear()
        return super().unregister(plugin, name)

    def add_hookcall_monitoring(self, before: Any, after: Any) -> Callable[[], None]:
        self.is_monitored = True
        return super().add_hookcall_monitoring(before, after)

    def parse_hookimpl_opts(self, plugin: object, name: str) -> Any:
        if not (self.takes_any_name or name.startswith("imc2_")):
            return None
        # Inspecting what every object inherits would be a twentieth of the start-up, and pluggy 1.6 runs properties.
        if name.startswith("__") or isinstance(getattr(type(plugin), name, None), property | cached_property):
            return None
        return super().parse_hookimpl_opts(plugin, name)


def new_manager(plugins: Iterable[object], entry_points: bool, outside_provers: bool = True) -> Manager:
    manager = Manager()
    manager.add_hookspecs(hookspecs)
    manager.takes_any_name = False
    manager.register(formats, "formats")
    manager.register(imc2, "imc2")
    manager.register(builtin, builtin.NAME)
    if outside_provers:
        _register_outside_provers(manager)
    manager.takes_any_name = True
    if entry_points and _may_have_entry_points():
        _register_entry_points(manager)
    if not isinstance(plugins, Iterable):
        raise InputError(f"plugins is a collection: write [plugin], not a bare {type(plugins).__name__}")
    for plugin in plugins:
        name = getattr(plugin, "name", None) or getattr(plugin, "__name__", type(plugin).__name__)
        _register(manager, plugin, str(name))
    return manager


def _register_outside_provers(manager: Manager) -> None:
    from imc2_plugin.plugins.external.forklift import Forklift
    from imc2_plugin.plugins.external.kofola import Kofola
    from imc2_plugin.plugins.external.rabit import Rabit
    from imc2_plugin.plugins.external.spin import Spin
    from imc2_plugin.plugins.external.spot_prover import Spot
    from imc2_plugin.plugins.external.verifypn import Verifypn

    for prover in (Spot(), Kofola(), Rabit(), Forklift(), Verifypn(), Spin()):
        manager.register(prover, prover.name)


def _register(manager: pluggy.PluginManager, plugin: object, name: str) -> None:
    if name in _LATER_NAMES and manager.has_plugin(name) and not manager.has_plugin(f"imc2-{name}"):
        manager.register(manager.unregister(name=name), f"imc2-{name}")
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
