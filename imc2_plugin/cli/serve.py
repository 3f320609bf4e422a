"""imc2 serve: one JSON request a line, one JSON reply a line. docs/plugins.md has the protocol."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any, NoReturn, TypeVar

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.automata.spelling import in_spelling_of
from imc2_plugin.cli.info import facts
from imc2_plugin.cli.sides import Components, OneProperty, SideLoader, Text, files_of
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.result import Result
from imc2_plugin.engines.membership import is_accepted, unknown_names
from imc2_plugin.formats.destination import check_replaceable
from imc2_plugin.formats.includes import defining, including_only
from imc2_plugin.formats.ltl import is_formula
from imc2_plugin.formats.words import read_word
from imc2_plugin.pipeline.checks import Pipeline
from imc2_plugin.report.plain import describe, print_json
from imc2_plugin.support.errors import InputError, quoted

_Value = TypeVar("_Value")
_KINDS: dict[type, str] = {str: "a string", list: "a list", dict: "an object"}
_FIELDS = {
    "load": {"name", "path", "text", "property", "components", "includes", "defines"},
    "unload": {"name"},
    "info": {"automaton", "includes", "defines"},
    "check": {"a", "b", "options", "certificate", "property", "includes"},
    "equiv": {"a", "b", "options", "certificate"},
    "universal": {"a", "options", "certificate"},
    "complement": {"a", "b", "options", "certificate"},
    "verify": {"a", "b", "options", "certificate", "property", "includes"},
    "accepts": {"automaton", "stem", "loop", "word"},
}
_COMMAND_OF = {"inclusion": "check", "equivalence": "equiv", "universality": "universal", "membership": "accepts"}
_CHECKS: dict[str, Callable[..., Result]] = {
    "check": Pipeline.check_inclusion,
    "equiv": Pipeline.check_equivalence,
    "universal": Pipeline.check_universality,
    "complement": Pipeline.check_complement,
}
_OPTIONS_OF_VERIFY = ("timeout", "max_memory", "fairness", "dead_ends", "defines")
_STANDARD_INPUT = ("-", "/dev/stdin", "/dev/fd/0")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = 'For example: {"op": "check", "a": {"path": "a.hoa"}, "b": {"path": "b.hoa"}}'


def run(args: argparse.Namespace) -> int:
    server = _Server()
    for line in sys.stdin.buffer:
        if line.strip():
            with redirect_stdout(sys.stderr):  # a plugin that prints must not break the protocol
                reply = server.reply(line)
            print_json(reply)
    return 0


class _Server:
    def __init__(self) -> None:
        self._pipeline = Pipeline([SideLoader()])
        self._loaded: dict[str, Automaton] = {}

    def reply(self, line: bytes) -> dict[str, Any]:
        request: dict[str, Any] = {}
        try:
            request = _decode(line)
            with including_only(_includes(request)), defining(Options(defines=request.get("defines")).defines):
                return {"id": request.get("id"), "ok": True, "result": self._answer(request)}
        except Exception as error:
            return {"id": request.get("id"), "ok": False, "error": describe(error)}

    def _answer(self, request: dict[str, Any]) -> dict[str, Any]:
        op = _field(request, "op", str)
        op = _COMMAND_OF.get(op, op)
        if op not in _FIELDS:
            raise InputError(f"there is no op {quoted(op)}; choose from {', '.join(_FIELDS)}")
        if unknown := request.keys() - _FIELDS[op] - {"id", "op"}:
            raise InputError(f"the op {op} has no field {quoted(min(unknown))}")
        if op == "load":
            name = _field(request, "name", str)
            automaton = self._pipeline.load(self._given(request))
            described = _described(automaton)
            self._loaded[name] = automaton
            return described
        if op == "unload":
            self._known(name := _field(request, "name", str))
            del self._loaded[name]
            return {}
        if op == "info":
            return _described(self._automaton(request, "automaton"))
        return self._membership(request) if op == "accepts" else self._decide(op, request)

    def _decide(self, op: str, request: dict[str, Any]) -> dict[str, Any]:
        options = _field(request, "options", dict) if "options" in request else {}
        Options.from_keywords(options)
        if op == "verify" and (unknown := options.keys() - _OPTIONS_OF_VERIFY):
            raise InputError(f"the options of verify are {', '.join(_OPTIONS_OF_VERIFY)}, not {quoted(min(unknown))}")
        certificate = _field(request, "certificate", str) if "certificate" in request or op == "verify" else None
        if certificate in _STANDARD_INPUT:
            raise InputError("standard input carries the requests; a certificate is a file")
        automata = self._sides(request, has_b="b" in (request if op == "verify" else _FIELDS[op]))
        if op == "verify":
            result = self._pipeline.verify(str(certificate), *automata, **options)
            return result.to_dict() | {"valid": result.verdict != "unknown"}
        if certificate is not None:
            check_replaceable(certificate, [path for side in automata for path in files_of(side)])
        return _CHECKS[op](self._pipeline, *automata, certificate=certificate, **options).to_dict()

    def _sides(self, request: dict[str, Any], has_b: bool) -> list[object]:
        if "property" not in request:
            return [self._source(request, side) for side in ("ab" if has_b else "a")]
        a = self._source(request, "a")
        holder = self._source(request, "b") if "b" in request else a
        if not isinstance(holder, str | Text | Automaton):
            raise InputError("the field property needs a model, or a file of properties")
        return [a, OneProperty(holder, _field(request, "property", str))]

    def _membership(self, request: dict[str, Any]) -> dict[str, Any]:
        automaton = self._automaton(request, "automaton")
        if "word" in request:
            word, warnings = read_word(_field(request, "word", str), automaton)
        else:
            given = Lasso(_field({"stem": []} | request, "stem", list), _field(request, "loop", list))
            word, warnings = in_spelling_of(automaton, given), []
        return {"accepted": is_accepted(automaton, word), "warnings": warnings + unknown_names(automaton, word)}

    def _automaton(self, request: dict[str, Any], field: str) -> Automaton:
        return self._pipeline.load(self._source(request, field))

    def _source(self, request: dict[str, Any], field: str) -> object:
        """Something to load. A check does that itself, so that its limits cover the reading."""
        value = request.get(field)
        if isinstance(value, dict):
            return self._given(value)
        name = _field(request, field, str)
        return name if name not in self._loaded and is_formula(name) else self._known(name)

    def _given(self, fields: dict[str, Any]) -> object:
        if "components" in fields:
            if fields.keys() & {"path", "text"}:
                raise InputError("a network has components, and no path or text of its own")
            parts = _field(fields, "components", dict)
            if any(isinstance(part, dict) and "components" in part for part in parts.values()):
                raise InputError("a component is an automaton; list those of an inner network beside the others")
            return Components({name: self._source(parts, name) for name in parts})
        source = _path_or_text(fields)
        return OneProperty(source, _field(fields, "property", str)) if "property" in fields else source

    def _known(self, name: str) -> Automaton:
        if name not in self._loaded:
            raise InputError(f"no automaton is loaded under the name {quoted(name)}")
        return self._loaded[name]


def _path_or_text(fields: dict[str, Any]) -> str | Text:
    if ("text" in fields) == ("path" in fields):
        raise InputError("an automaton needs either a path or a text")
    if "text" in fields:
        return Text(_field(fields, "text", str), str(fields.get("name", "<text>")))
    if (path := _field(fields, "path", str)) in _STANDARD_INPUT:
        raise InputError("standard input carries the requests; send the automaton as text")
    return path


def _includes(request: dict[str, Any]) -> dict[str, str]:
    """They may stand in the request, or beside the text of its model."""
    found: dict[str, str] = {}
    for fields in [request, request.get("a"), request.get("automaton")]:
        if isinstance(fields, dict) and "includes" in fields:
            found |= _field(fields, "includes", dict)
    if not all(isinstance(text, str) for text in found.values()):
        raise InputError("the field includes must give a text for each path")
    return found


def _described(automaton: Automaton) -> dict[str, Any]:
    return facts(automaton) | {"warnings": automaton.warnings}


def _decode(line: bytes) -> dict[str, Any]:
    def refuse(constant: str) -> NoReturn:
        raise ValueError(f"{constant} is not JSON")

    try:
        request = json.loads(line, parse_constant=refuse)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the request is not JSON: {error}") from None
    if not isinstance(request, dict):
        raise InputError("a request is a JSON object")
    if not isinstance(request.get("id"), str | int | None):
        raise InputError("the field id must be a string or a whole number")
    return request


def _field(request: dict[str, Any], name: str, kind: type[_Value]) -> _Value:
    value = request.get(name)
    if not isinstance(value, kind):
        raise InputError(f"the field {name} must be {_KINDS[kind]}")
    return value
