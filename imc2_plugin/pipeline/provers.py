"""Which provers there are, and which of them a check may use."""

from __future__ import annotations

import pluggy

from imc2_plugin.contract.options import Options
from imc2_plugin.pipeline import dispatch
from imc2_plugin.plugins import builtin
from imc2_plugin.plugins.external.prover import ExternalProver
from imc2_plugin.support.errors import InputError, PluginError, quoted


def prover_problems(manager: pluggy.PluginManager, options: Options) -> dict[str, str | None]:
    """For each prover, None if it is available, and otherwise how to get it."""
    return {
        impl.plugin_name: why_unavailable(impl, options) for impl in dispatch.implementations(manager, "imc2_prove")
    }


def chosen_provers(manager: pluggy.PluginManager, options: Options) -> list[pluggy.HookImpl]:
    """The provers to try. A missing one is refused before the check, not only on the day it is needed."""
    if options.prover is None:
        return []
    known = dispatch.implementations(manager, "imc2_prove")
    if options.prover == "auto":  # an outside prover is looked for only when its turn comes, as that takes time
        ours = [impl for impl in known if is_outside(impl) or is_builtin(impl)]
        return [impl for impl in known if impl not in ours and why_unavailable(impl, options) is None] + ours
    named = [impl for impl in known if impl.plugin_name == options.prover]
    if not named:
        names = ", ".join(impl.plugin_name for impl in known)
        raise InputError(f"there is no prover {quoted(options.prover)}; choose from {names} or auto")
    if problem := why_unavailable(named[0], options):
        raise InputError(f"the prover {options.prover} is missing: {problem}")
    return named


def ours_is_first(provers: list[pluggy.HookImpl]) -> bool:
    return bool(provers) and is_builtin(provers[0])


def is_builtin(prover: pluggy.HookImpl) -> bool:
    return prover.plugin is builtin


def is_outside(prover: pluggy.HookImpl) -> bool:
    return ExternalProver in type(prover.plugin).__mro__  # isinstance is slow on an abstract class


def why_unavailable(prover: pluggy.HookImpl, options: Options) -> str | None:
    ask = getattr(prover.plugin, "why_unavailable", None)
    try:
        return None if ask is None else ask(options) or None
    except Exception as error:
        raise PluginError(prover.plugin_name, f"failed in why_unavailable: {type(error).__name__}: {error}") from error
