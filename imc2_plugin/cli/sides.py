"""Sides that take more than one path to name: a network, and one property of a file."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.cli import flags
from imc2_plugin.formats.reading import one_property
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.pipeline.defaults import load_all

A_HELP = f"{flags.AUTOMATON_HELP}; or a Petri net in PNML; or several automata, which make a network"
B_HELP = "an automaton or ltl:FORMULA; for a net, also a file of the Model Checking Contest's properties"


class _Components(NamedTuple):
    paths: Sequence[str]


class _Property(NamedTuple):
    path: str
    name: str


def side_a(paths: Sequence[str]) -> object:
    return paths[0] if len(paths) == 1 else _Components(paths)


def side_b(path: str, name: str | None) -> object:
    return path if name is None else _Property(path, name)


class SideLoader:
    """As a plugin, it loads within the limits of the check."""

    name = "imc2-sides"

    @hookimpl(tryfirst=True)  # no other loader has to know these types
    def imc2_load(self, source: object) -> Automaton | None:
        if isinstance(source, _Components):
            from imc2_plugin.pipeline.networks import Network

            return Network(source.paths)
        return one_property(load_all(source.path), source.name, source.path) if isinstance(source, _Property) else None
