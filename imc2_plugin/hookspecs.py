"""The four hooks, with their contracts. The pluggy project and the entry-point group are both `imc2`.

Where a hook returns the first answer that is not None, the plugin registered last is asked first,
and the built-in ones last of all. A plugin that raises is named in a PluginError, except that an
InputError reaches the caller as it is. No hook is called for each sample.

A plugin's attribute `kinds` lists the values of `query.kind` that its pre-check and its prover are
asked about. Without it, those are "automaton" and "formula", and so no system.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from imc2_plugin.automata.automaton import Automaton
    from imc2_plugin.contract.answer import Answer
    from imc2_plugin.contract.query import Query
    from imc2_plugin.contract.result import Result

PROJECT = "imc2"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec(firstresult=True)
def imc2_load(source: object) -> Automaton | None:
    """Turn a path or a host's object into an automaton, or into a system such as a `System`.

    Fires for each input that is not yet an Automaton. None means "not mine". Raise InputError for a
    source that is yours but malformed. A path may be a pipe, so read it only if you will answer.
    """


@hookspec(firstresult=True)
def imc2_precheck(query: Query) -> Answer | None:
    """Look cheaply for a word that `query.a` accepts and `query.b` rejects.

    Fires once for each inclusion, before any prover. Return `Answer.not_included(word)`, with a
    `Trace` for the word if A is a system, or None to let the next plugin try. The word or trace is
    replayed before it is believed. A pre-check may answer `included` only if the language of
    the automaton `query.a` is empty, which is checked too.
    """


@hookspec(firstresult=True)
def imc2_prove(query: Query) -> Answer | None:
    """Decide the inclusion.

    Fires only if the pre-check settled nothing, and only for the plugin whose name the option
    `prover` gives; with "auto", for each in turn until one is certain. If the built-in prover
    is first, IMC²'s own searches take turns with it instead of running as a pre-check. None means
    that the query is not for you. Return `Answer.unknown(reason)` if you tried and failed, and keep
    within `query.seconds_left()`. A word or a trace is replayed; `included` is taken on trust.

    A prover that may be missing can also define `why_unavailable(options)`, which returns None or
    tells the user how to get it.
    """


@hookspec
def imc2_report(query: Query | None, result: Result) -> None:
    """Observe a finished check.

    Fires once for each call of a check function, for every plugin, with the query as it was asked.
    The query is None if time ran out before the automata were read. To ask a formula or a system for
    its states builds them, within the limits of the check. Past those, the observer is left
    unfinished, and the result gets a warning that names it.
    """
