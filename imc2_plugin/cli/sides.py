"""Sides that are more than one path: a text, a network, and one property of a file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.reading import one_property, text_source
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.plugins.formats import parse, read_all


class Text(NamedTuple):
    text: str
    name: str


class Components(NamedTuple):
    parts: Sequence[str] | Mapping[str, object]


class OneProperty(NamedTuple):
    file: str | Text | Automaton
    id: str


def side_a(paths: Sequence[str]) -> object:
    return paths[0] if len(paths) == 1 else Components(paths)


def side_b(path: str, name: str | None) -> object:
    return path if name is None else OneProperty(path, name)


def files_of(side: object) -> list[str]:
    """Those that it is read from, and that no output may replace."""
    if isinstance(side, Components):
        parts = side.parts.values() if isinstance(side.parts, Mapping) else side.parts
        return [path for part in parts for path in files_of(part)]
    if isinstance(side, OneProperty):
        return files_of(side.file)
    if isinstance(side, Automaton):
        return side.files
    return [side] if isinstance(side, str) else []


class SideLoader:
    """As a plugin, it loads within the limits of the check."""

    name = "imc2-sides"

    @hookimpl(tryfirst=True)  # no other loader has to know these types
    def imc2_load(self, source: object) -> Automaton | None:
        if isinstance(source, Components):
            from imc2_plugin.pipeline.networks import Network

            if isinstance(source.parts, Mapping):
                return Network({name: self.imc2_load(part) or part for name, part in source.parts.items()})
            return Network(source.parts)
        if isinstance(source, OneProperty):
            if isinstance(source.file, Automaton):
                return one_property([source.file], source.id, source.file.name)
            if isinstance(source.file, Text):
                return one_property(read_all(text_source(*source.file)), source.id, source.file.name)
            from imc2_plugin.pipeline.defaults import load_all

            return one_property(load_all(source.file), source.id, source.file)
        return parse(*source) if isinstance(source, Text) else None
