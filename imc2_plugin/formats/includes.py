"""What a Promela model is read with, apart from its own text: the macros of -D, and the files that it includes."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from types import MappingProxyType

from imc2_plugin.formats.source import Includes, Source, decode, read_bytes
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.scopes import Scope

_defines: ContextVar[Mapping[str, str]] = ContextVar("defines", default=MappingProxyType({}))
_given: ContextVar[Mapping[str, str] | None] = ContextVar("included files", default=None)


def defining(defines: Mapping[str, str | int] | None) -> AbstractContextManager[None, None]:
    """For the models that are loaded in the block. The hook that loads takes only a source."""
    return nullcontext() if defines is None else Scope(_defines, {name: str(x) for name, x in defines.items()})


def current_defines() -> Mapping[str, str]:
    return _defines.get()


def including_only(given: Mapping[str, str]) -> AbstractContextManager[None, None]:
    """In the block, a model may include these texts, by their paths from its folder, and the files in that folder."""
    return Scope(_given, given)


def read_included(model: Source, path: str) -> Source:
    """`path` is as it would be seen from the working directory."""
    allowed = _allowed_for(model)
    if allowed is not None and path in allowed.given:
        return decode(allowed.given[path], path, is_promela=True)
    if allowed is not None and not (allowed.folder and _is_inside(path, allowed.folder)):
        raise InputError("that file was not given with the model")
    if not os.path.isfile(path):
        raise InputError("there is no such file")
    return decode(read_bytes(os.path.join(".", path)), path, is_promela=True)


def _allowed_for(model: Source) -> Includes | None:
    if (given := _given.get()) is None:
        return model.includes
    folder = os.path.dirname(model.name)
    files = {
        os.path.normpath(os.path.join(folder, path)): text.encode(errors="replace") for path, text in given.items()
    }
    is_a_file = model.includes is None
    return Includes(files, (folder or ".") if is_a_file else None)


def _is_inside(path: str, folder: str) -> bool:
    return os.path.realpath(path).startswith(os.path.join(os.path.realpath(folder), ""))
