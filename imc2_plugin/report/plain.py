"""Output that needs no rich: JSON, messages and files."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable

from imc2_plugin.contract.result import Result
from imc2_plugin.formats.source import visible
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.support.errors import InputError, PluginError, is_out_of_memory, model_note


class JsonReporter:
    name = "reporter"

    def __init__(self, property_id: str | None = None) -> None:
        self._opening = {} if property_id is None else {"id": property_id}

    @hookimpl(tryfirst=True)  # so that no other observer's failure can cost the output
    def imc2_report(self, result: Result) -> None:
        print_warnings(result.warnings)
        print_json(self._opening | result.to_dict())


class QuietReporter:
    name = "reporter"

    @hookimpl(tryfirst=True)
    def imc2_report(self, result: Result) -> None:
        print_warnings(result.warnings)


def print_json(value: object) -> None:
    print(json.dumps(value), flush=True)


def print_line(*cells: str) -> None:
    print("\t".join(map(visible, cells)))


def print_error(error: Exception) -> None:
    excerpt = error.excerpt if isinstance(error, InputError) else None
    message = describe(error).removesuffix(f"\n{excerpt}" if excerpt else "")
    print(f"imc2: error: {visible(message)}", *([excerpt] if excerpt else []), sep="\n", file=sys.stderr)


def describe(error: Exception) -> str:
    """Any exception, in one message."""
    if where := model_note(error):
        return f"{'' if isinstance(error, InputError) else type(error).__name__ + ': '}{error}. {where}"
    if isinstance(error, InputError | PluginError | OSError):
        return str(error)
    if is_out_of_memory(error):
        return "out of memory"
    return f"internal error, please report it (IMC2_DEBUG=1 shows where): {type(error).__name__}: {error}"


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"imc2: warning: {visible(warning)}", file=sys.stderr)


def write_text(path: str | None, text: str, append: bool = False) -> None:
    """Write UTF-8 to a file, or to standard output."""
    if path in (None, "-"):
        if sys.stdout.isatty():
            print("\n".join(map(visible, text.split("\n"))), end="")
        else:
            sys.stdout.buffer.write(text.encode())
        return
    try:
        with open(str(path), "ab" if append else "wb") as file:
            file.write(text.encode())
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", path) from None
