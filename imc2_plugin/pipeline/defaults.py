"""The public functions, on a pipeline with the built-in and installed plugins."""

from __future__ import annotations

import os
from functools import cache
from importlib import import_module
from typing import Unpack

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.contract.options import DeadEnds, Defines, OptionValues
from imc2_plugin.contract.result import Result
from imc2_plugin.engines.membership import answer_membership
from imc2_plugin.pipeline.checks import Destination, Pipeline
from imc2_plugin.pipeline.loading import load_beside_word


@cache
def default_pipeline() -> Pipeline:
    """A host that forks would import the portfolio again in each child that needs it, so it gets that at once."""
    import_module("imc2_plugin.engines.automata.search")
    return Pipeline()


def load(source: object, *, defines: Defines | None = None) -> Automaton:
    """The automaton in a file ("-" is standard input), of "ltl:FORMULA", or in an object such as one of Spot's."""
    return default_pipeline().load(source, defines=defines)


def load_all(path: object) -> list[Automaton]:
    """Every automaton of a stream. Anything else that `load` takes gives a list of one."""
    return default_pipeline().load_all(path)


def to_hoa(automaton: object) -> str:
    """The text in HOA of anything that `load` takes."""
    from imc2_plugin.formats.hoa.writer import write_hoa

    return write_hoa(load(automaton).whole)


def to_ba(automaton: object) -> str:
    """The text in BA of anything that `load` takes."""
    from imc2_plugin.formats.ba.writer import write_ba

    return write_ba(load(automaton).whole)


def accepts(automaton: object, word: Lasso | str) -> bool:
    """Whether the automaton accepts the word, which may be a text such as "p & !q; cycle{q}". This is exact."""
    return answer_membership(load_beside_word(automaton, word, load), word)


def check_inclusion(
    a: object, b: object, *, certificate: Destination = None, **options: Unpack[OptionValues]
) -> Result:
    """Is L(a) ⊆ L(b)? Each side is anything that `load` takes; the options are the fields of `Options`."""
    return default_pipeline().check_inclusion(a, b, certificate=certificate, **options)


def check_equivalence(
    a: object, b: object, *, certificate: Destination = None, **options: Unpack[OptionValues]
) -> Result:
    """Is L(a) = L(b)? A counterexample says which side accepts it."""
    return default_pipeline().check_equivalence(a, b, certificate=certificate, **options)


def check_universality(a: object, *, certificate: Destination = None, **options: Unpack[OptionValues]) -> Result:
    """Does `a` accept every word over its alphabet?"""
    return default_pipeline().check_universality(a, certificate=certificate, **options)


def check_complement(
    a: object, b: object, *, certificate: Destination = None, **options: Unpack[OptionValues]
) -> Result:
    """Is `b` the complement of `a`? A counterexample is accepted by both or by neither."""
    return default_pipeline().check_complement(a, b, certificate=certificate, **options)


def verify(
    certificate: str | os.PathLike[str],
    a: object,
    b: object = None,
    *,
    timeout: float | None = None,
    max_memory: float | None = None,
    fairness: Fairness = None,
    dead_ends: DeadEnds = None,
    defines: Defines | None = None,
) -> Result:
    """The verdict that a certificate establishes for these automata; or `unknown`, with the rule that fails."""
    return default_pipeline().verify(
        certificate,
        a,
        b,
        timeout=timeout,
        max_memory=max_memory,
        fairness=fairness,
        dead_ends=dead_ends,
        defines=defines,
    )
