"""The rows of a batch, from a table, from `a;b` lines, or from two HOA streams."""

from __future__ import annotations

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from imc2_plugin.batch.cells import unguarded
from imc2_plugin.formats.hoa.stream import spans, without_comments
from imc2_plugin.formats.ltl import is_formula
from imc2_plugin.formats.nets.files import has_properties
from imc2_plugin.formats.promela.files import is_promela
from imc2_plugin.formats.reading import is_hoa, own_properties
from imc2_plugin.formats.source import Source, line_breaks, peek, read_source
from imc2_plugin.plugins.formats import read_all
from imc2_plugin.support.errors import InputError, quoted

_LINES_SEARCHED_FOR_HEADER = 20
_OPENING_OF_A_MODEL = 1 << 16
_COLUMNS = ("id", "a", "b", "expected")
_EXPECTATIONS = {
    **dict.fromkeys(["included", "true", "yes"], "included"),
    **dict.fromkeys(["not-included", "false", "no"], "not-included"),
    **dict.fromkeys(["", "unknown", "no-counterexample", "-", "?", "n/a"]),
    "error": "error",
}


class Side(NamedTuple):
    """An automaton as the manifest names it, and its place: a path, a piece of a stream, or None for a formula."""

    name: str
    place: str | Source | None
    property: str | None = None  # the id of one in a file of properties


class Row(NamedTuple):
    id: str
    a: Side
    b: Side
    expected: str | None = None


def read_manifest(path: str) -> list[Row]:
    source = read_source(path)
    if is_hoa(source.text):
        raise InputError("this is a HOA file, not a manifest; to pair two streams, name both", source.name)
    folder = os.path.dirname(path) if os.path.isfile(path) else ""  # a pipe has no folder of its own
    lines = io.StringIO(source.text, newline=None).readlines()
    rows: dict[str, Row] = {}
    repeats: Counter[str] = Counter()
    ids_in = cache(_property_ids)
    for line, cells in _table(lines, source.name):
        if cells.get("a") and not cells.get("b") and _is_model(os.path.join(folder, cells["a"])):
            cells["b"] = cells["a"]
        for column in "ab":
            if not cells.get(column):
                raise InputError(f"this row has no path in column {column}", source.name, line)
        expected = re.sub(r"[\s_]+", "-", cells.get("expected", "").lower())
        if expected not in _EXPECTATIONS:
            cause = f"expected is included, not-included, error, unknown or empty, not {quoted(cells['expected'])}"
            raise InputError(cause, source.name, line)
        name = cells.get("id")
        if not name:
            name = f"{cells['a']};{cells['b']}"
            repeats[name] += 1
            name += f"#{repeats[name]}" if repeats[name] > 1 else ""
        a, b = (_side(cells[column], folder) for column in "ab")
        for row in _per_property(Row(name, a, b, _EXPECTATIONS[expected]), ids_in):
            if rows.setdefault(row.id, row) is not row:
                raise InputError(f"the id {quoted(row.id)} is used twice", source.name, line)
    if not rows:
        raise InputError("the manifest has no rows", source.name)
    return list(rows.values())


def _per_property(row: Row, ids_in: Callable[[str], list[str]]) -> list[Row]:
    """A row whose B is a file of properties, or a model, is about the one that has its id, or else about each."""
    ids = ids_in(row.b.place) if isinstance(row.b.place, str) else []
    if row.id in ids:
        return [row._replace(b=row.b._replace(property=row.id))]
    return [row._replace(id=f"{row.id}:{each}", b=row.b._replace(property=each)) for each in ids] or [row]


def _property_ids(path: str) -> list[str]:
    try:
        values = read_all(read_source(path)) if has_properties(path) or _is_model(path) else []
        return [each.name for value in values for each in own_properties(value) or [value]]
    except InputError:  # it will be the row's result
        return []


def _is_model(path: str) -> bool:
    return is_promela(peek(path, _OPENING_OF_A_MODEL))


def _side(name: str, folder: str) -> Side:
    return Side(name, None if is_formula(name, folder) else os.path.join(folder or ".", name))


def _table(lines: list[str], name: str) -> Iterator[tuple[int, dict[str, str]]]:
    """The line number and the named cells of each row that is not empty."""
    skipped, delimiter, header = _header(lines, name) or (0, ";", ["a", "b"])
    if not skipped:
        lines = ["\n" if line.lstrip().startswith("#") else line for line in lines]
    reader = csv.reader(lines[skipped:], delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for raw in reader:
            line, cells = skipped + reader.line_num, [unguarded(cell.strip()) for cell in raw]
            if not skipped and any(cells) and (len(cells) < 2 or any(cells[2:])):
                cause = "expected two paths with a ';' between them, or a header with the columns a and b"
                raise InputError(cause, name, line)
            if any(cells[len(header) :]):
                cause = f"this row has more cells than the header; put a path that has a {delimiter!r} in quotes"
                raise InputError(cause, name, line)
            if any(cells):
                yield line, dict(zip(header, cells, strict=False))
    except csv.Error as error:
        raise InputError(
            f"this row is malformed, perhaps by a quote: {error}", name, skipped + reader.line_num
        ) from None


def _header(lines: list[str], name: str) -> tuple[int, str, list[str]] | None:
    """The header's line number, delimiter and column names. Lines above it are a title."""
    for number, line in enumerate(lines[:_LINES_SEARCHED_FOR_HEADER], 1):
        for delimiter in "\t,;|":
            header = _renamed([cell.strip().strip('"').strip().lower() for cell in line.split(delimiter)])
            if "a" in header and "b" in header:
                if twice := [column for column in _COLUMNS if header.count(column) > 1]:
                    raise InputError(f"the column {twice[0]} appears twice", name, number)
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
                return number, delimiter, _renamed([cell.strip().lower() for cell in cells])
    return None


def _renamed(header: list[str]) -> list[str]:
    """A table of nets may call its columns net and properties."""
    if "a" in header or "b" in header or not {"net", "properties"} <= set(header):
        return header
    return [{"net": "a", "properties": "b"}.get(column, column) for column in header]


def pair_streams(a: str, b: str) -> list[Row]:
    """The first automaton of each stream, then the second of each, and so on."""
    left, right = list(_pieces(a)), list(_pieces(b))
    if len(left) != len(right) or not left:
        raise InputError(f"streams are paired one to one, but {a} has {len(left)} automata and {b} has {len(right)}")
    return [Row(str(number), *sides) for number, sides in enumerate(zip(left, right, strict=True), 1)]


def _pieces(path: str) -> Iterator[Side]:
    source = read_source(path)
    if not is_hoa(source.text):
        raise InputError("this is not a HOA stream; a manifest is given alone", source.name)
    line, done = 1, 0
    for start, end in spans(without_comments(source)):
        line, done = line + line_breaks(source.text[done:start]), start
        yield Side(source.name, Source(source.text[start:end], source.name, line))
