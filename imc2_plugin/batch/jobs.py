"""A row with the content of its files, so that a worker needs no file system, and the work on it."""

from __future__ import annotations

import hashlib
import os
import re
import tempfile
import time
from contextlib import suppress
from dataclasses import asdict, replace
from functools import lru_cache
from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.batch.manifest import Row, Side
from imc2_plugin.batch.records import Record, failure
from imc2_plugin.contract.options import Defines, Options
from imc2_plugin.formats.includes import defining
from imc2_plugin.formats.ltl.reader import read_formula
from imc2_plugin.formats.promela.files import is_promela
from imc2_plugin.formats.reading import one_property
from imc2_plugin.formats.source import Includes, Source, decode, read_bytes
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
    # Of a Promela model: the macros of -D, and each file that it includes, with its path as seen from `name`.
    defines: tuple[tuple[str, str | int], ...] = ()
    includes: tuple[tuple[str, bytes], ...] = ()

    @classmethod
    def of(cls, side: Side, timeout: float | None, defines: Defines | None = None) -> Content:
        if side.place is None:
            return cls(side.name, side.name.encode(), is_formula=True)
        if isinstance(side.place, Source):
            return cls(side.name, side.place.text.encode(), side.place.first_line)
        try:
            with time_limit(timeout):
                data = read_bytes(side.place)
                includes = _included_files(side.name, side.place, data, defines or {})
            macros = tuple((defines or {}).items())
            return cls(side.name, data, property=side.property, defines=macros, includes=includes)
        except OutOfTimeError:
            return cls(side.name, unreadable=OUT_OF_TIME)
        except InputError as error:
            return cls(side.name, unreadable=error.cause)

    def digest(self) -> str | None:
        everything = b"\0".join([self.data, *(data for _, data in self.includes)])
        return None if self.unreadable else hashlib.sha256(everything).hexdigest()

    def source(self) -> Source:
        includes = Includes(dict(self.includes))
        return decode(self.data, self.name)._replace(first_line=self.first_line, includes=includes)


def _included_files(name: str, path: str, data: bytes, defines: Defines) -> tuple[tuple[str, bytes], ...]:
    """Those that can be found. A fault is left for the worker to meet, which then blames its line."""
    with suppress(InputError):
        if not re.match(rb"\s*+HOA:", data) and b"#" in data and is_promela((source := decode(data, path)).text):
            from imc2_plugin.formats.promela.preprocessor import included_files

            folder, new_folder = os.path.dirname(path) or ".", os.path.dirname(name)
            return tuple(
                [
                    (os.path.normpath(os.path.join(new_folder, os.path.relpath(each, folder))), text.encode())
                    for each, text in included_files(source, {macro: str(x) for macro, x in defines.items()}).items()
                ]
            )
    return ()


class Job(NamedTuple):
    id: str
    a: Content
    b: Content
    options: Options

    @classmethod
    def of(cls, row: Row, options: Options) -> Job:
        a, b = (Content.of(side, options.timeout, options.defines) for side in (row.a, row.b))
        return cls(row.id, a, b, options)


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
        return one_property(_values(content._replace(property=None)), content.property, content.name)
    return (_load if len(content.data) > _LARGEST_KEPT_BYTES else _load_once)(content)


@lru_cache(maxsize=2)
def _values(content: Content) -> list[Automaton]:
    with defining(dict(content.defines)):
        return list(read_all(content.source()))


def _load(content: Content) -> Automaton:
    if content.unreadable == OUT_OF_TIME:
        raise OutOfTimeError
    if content.unreadable:
        raise InputError(content.unreadable, content.name)
    if content.is_formula:
        return read_formula(content.name)
    pipeline = default_pipeline()
    has_only_our_loaders = not pipeline.manager.implementations["imc2_load"].first
    if has_only_our_loaders or content.first_line > 1 or content.includes:
        with defining(dict(content.defines)):
            return read_one(content.source())
    with tempfile.TemporaryDirectory(prefix="imc2-") as folder:  # other loaders expect a path
        path = os.path.join(folder, os.path.basename(content.name))
        with open(path, "wb") as file:
            file.write(content.data)
        try:
            automaton = pipeline.load(path, defines=dict(content.defines))
        except InputError as error:
            raise InputError(error.cause, content.name, error.line, error.column) from None
    warnings = tuple(warning.replace(path, content.name) for warning in automaton.warnings)
    return automaton.with_fields(name=content.name, warnings=warnings)


_load_once = lru_cache(maxsize=16)(_load)
