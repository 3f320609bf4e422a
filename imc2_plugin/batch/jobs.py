"""A row with the content of its files, so that a worker needs no file system, and the work on it."""

from __future__ import annotations

import hashlib
import os
import tempfile
import time
from dataclasses import asdict, replace
from functools import lru_cache
from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.batch.manifest import Row, Side
from imc2_plugin.batch.records import Record, failure
from imc2_plugin.contract.options import Options
from imc2_plugin.formats.ltl.reader import read_formula
from imc2_plugin.formats.reading import one_property
from imc2_plugin.formats.source import Source, decode, read_bytes
from imc2_plugin.pipeline.defaults import default_pipeline
from imc2_plugin.pipeline.loading import load_sides
from imc2_plugin.plugins.formats import read_all, read_one
from imc2_plugin.support.clock import OUT_OF_TIME, OutOfTimeError, seconds_left, time_limit
from imc2_plugin.support.errors import InputError, LimitError, PluginError, model_note
from imc2_plugin.support.memory import memory_budget

_LARGEST_KEPT_BYTES = 1 << 22


class Content(NamedTuple):
    name: str
    data: bytes = b""
    first_line: int = 1
    unreadable: str | None = None
    is_formula: bool = False
    property: str | None = None

    @classmethod
    def of(cls, side: Side, timeout: float | None) -> Content:
        if side.place is None:
            return cls(side.name, side.name.encode(), is_formula=True)
        if isinstance(side.place, Source):
            return cls(side.name, side.place.text.encode(), side.place.first_line)
        try:
            with time_limit(timeout):
                return cls(side.name, read_bytes(side.place), property=side.property)
        except OutOfTimeError:
            return cls(side.name, unreadable=OUT_OF_TIME)
        except InputError as error:
            return cls(side.name, unreadable=error.cause)

    def digest(self) -> str | None:
        return None if self.unreadable else hashlib.sha256(self.data).hexdigest()


class Job(NamedTuple):
    id: str
    a: Content
    b: Content
    options: Options

    @classmethod
    def of(cls, row: Row, options: Options) -> Job:
        return cls(row.id, Content.of(row.a, options.timeout), Content.of(row.b, options.timeout), options)


def run_job(job: Job) -> Record:
    """Never raises for a fault of the row: that is the row's result."""
    start = time.perf_counter()
    try:
        with time_limit(job.options.timeout), memory_budget(job.options.max_memory):
            a, b = load_sides([job.a, job.b], _load_or_recall, lambda content: content.is_formula and content.name)
            if (left := seconds_left()) == 0:
                raise OutOfTimeError
        record = default_pipeline().check_inclusion(a, b, **asdict(replace(job.options, timeout=left))).to_dict()
    except LimitError as error:
        record = failure("unknown", error.reason, job.options)
    except InputError as error:
        record = failure("error", str(InputError(*error.args[:4])), job.options)  # without the excerpt
    except PluginError as error:
        record = failure("error", str(error), job.options)
    except MemoryError:
        record = failure("error", "out of memory", job.options)
    except Exception as error:
        if (where := model_note(error)) is None:
            raise
        record = failure("error", f"{type(error).__name__}: {error}. {where}", job.options)
    return record | {"seconds": time.perf_counter() - start}


def _load_or_recall(content: Content) -> Automaton:
    if content.property is not None:
        return one_property(_properties(content.data, content.name), content.property, content.name)
    return (_load if len(content.data) > _LARGEST_KEPT_BYTES else _load_once)(content)


@lru_cache(maxsize=2)
def _properties(data: bytes, name: str) -> list[Automaton]:
    return list(read_all(decode(data, name)))


def _load(content: Content) -> Automaton:
    if content.unreadable == OUT_OF_TIME:
        raise OutOfTimeError
    if content.unreadable:
        raise InputError(content.unreadable, content.name)
    if content.is_formula:
        return read_formula(content.name)
    pipeline = default_pipeline()
    has_only_our_loaders = not pipeline.manager.implementations("imc2_load").first
    if has_only_our_loaders or content.first_line > 1:
        return read_one(decode(content.data, content.name)._replace(first_line=content.first_line))
    with tempfile.TemporaryDirectory(prefix="imc2-") as folder:  # other loaders expect a path
        path = os.path.join(folder, os.path.basename(content.name))
        with open(path, "wb") as file:
            file.write(content.data)
        try:
            automaton = pipeline.load(path)
        except InputError as error:
            raise InputError(error.cause, content.name, error.line, error.column) from None
    warnings = tuple(warning.replace(path, content.name) for warning in automaton.warnings)
    return automaton.with_fields(name=content.name, warnings=warnings)


_load_once = lru_cache(maxsize=16)(_load)
