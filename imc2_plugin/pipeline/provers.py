"""Which provers there are, and which of them a check may use."""

from __future__ import annotations

import pluggy

from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.pipeline.manager import Manager
from imc2_plugin.plugins.traits import takes, traits_of
from imc2_plugin.support.errors import InputError, PluginError, quoted


def prover_problems(manager: Manager, options: Options) -> dict[str, str | None]:
    """For each prover, None if it is available, and otherwise how to get it."""
    return {impl.plugin_name: why_unavailable(impl, options) for impl in manager.implementations["imc2_prove"].plain}


def chosen_provers(manager: Manager, options: Options) -> list[pluggy.HookImpl]:
    """The provers to try. A missing one is refused before the check, not only on the day it is needed."""
    if options.prover is None:
        return []
    known = manager.implementations["imc2_prove"]
    if options.prover == "auto":  # one that goes last is looked for only when its turn comes, as that takes time
        return [impl for impl in known.first if why_unavailable(impl, options) is None] + known.last
    named = [impl for impl in known.plain if impl.plugin_name == options.prover]
    if not named:
        names = ", ".join(impl.plugin_name for impl in known.plain)
        raise InputError(f"there is no prover {quoted(options.prover)}; choose from {names} or auto")
    if problem := why_unavailable(named[0], options):
        raise InputError(f"the prover {options.prover} is missing: {problem}")
    return named


def provers_for(query: Query, chosen: list[pluggy.HookImpl]) -> list[pluggy.HookImpl]:
    """The inclusions of any other question than inclusion may differ in their kinds, so for those all stay."""
    if query.question != "inclusion":
        return chosen
    kind = query.a.kind
    willing = [impl for impl in chosen if takes(impl.plugin, kind)]
    if chosen and not willing:
        cause = f"the prover {query.options.prover} takes no {kind}"
        if takes(chosen[0].plugin, "automaton"):
            cause += ": it needs an automaton, which imc2 convert makes of a small one"
        raise InputError(cause, query.a.name)
    return willing


def first_one_searches(provers: list[pluggy.HookImpl]) -> bool:
    return bool(provers) and traits_of(provers[0].plugin).searches


def why_unavailable(prover: pluggy.HookImpl, options: Options) -> str | None:
    ask = getattr(prover.plugin, "why_unavailable", None)
    try:
        return None if ask is None else ask(options) or None
    except Exception as error:
        raise PluginError(prover.plugin_name, f"failed in why_unavailable: {type(error).__name__}: {error}") from error
