"""Which provers there are, and which of them a check may use."""

from __future__ import annotations

import pluggy

from imc2_plugin.contract.options import Options
from imc2_plugin.errors import InputError, PluginError, quoted
from imc2_plugin.pipeline import dispatch


def prover_problems(manager: pluggy.PluginManager, options: Options) -> dict[str, str | None]:
    """For each prover, None if it is available, and otherwise how to get it."""
    return {impl.plugin_name: _problem(impl, options) for impl in dispatch.implementations(manager, "imc2_prove")}


def chosen_provers(manager: pluggy.PluginManager, options: Options) -> list[pluggy.HookImpl]:
    """The provers to try. A missing one is refused before the check, not only on the day it is needed."""
    if options.prover is None:
        return []
    known = dispatch.implementations(manager, "imc2_prove")
    named = [impl for impl in known if options.prover in (impl.plugin_name, "auto")]
    if not named:
        names = ", ".join(impl.plugin_name for impl in known)
        raise InputError(f"there is no prover {quoted(options.prover)}; choose from {names} or auto")
    problems = [_problem(impl, options) for impl in named]
    if None not in problems:
        raise InputError(
            "; ".join(f"the prover {i.plugin_name} is missing: {p}" for i, p in zip(named, problems, strict=True))
        )
    return [impl for impl, problem in zip(named, problems, strict=True) if problem is None]


def _problem(prover: pluggy.HookImpl, options: Options) -> str | None:
    ask = getattr(prover.plugin, "why_unavailable", None)
    try:
        return None if ask is None else ask(options) or None
    except Exception as error:
        raise PluginError(prover.plugin_name, f"failed in why_unavailable: {type(error).__name__}: {error}") from error
