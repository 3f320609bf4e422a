"""Certificates as files: writing that of a check."""

from __future__ import annotations

import gzip
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import replace
from itertools import chain

from imc2_plugin.checker.certificate import FIRST_VERSION, FORMAT, SECOND_VERSION, VERSION_WITH_SYSTEMS
from imc2_plugin.checker.claims import Dualized, Side
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import Result
from imc2_plugin.engines.automata.attempt import AnyAttempt
from imc2_plugin.engines.automata.certify import Line, plain_letter, proof_lines
from imc2_plugin.formats.destination import check_replaceable, replacing
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.errors import InputError, PluginError
from imc2_plugin.support.progress import announce

_CLAIMS = {"inclusion": 1, "universality": 1, "equivalence": 2, "complement": 2}
_COMPRESSION = 3  # higher levels take far longer and gain little


def certifying_options(options: Options, path: object, sources: Iterable[object]) -> Options:
    """The options of a check that is to write a certificate. What could not work is refused now."""
    if options.prover not in (None, "auto", "builtin"):
        raise InputError(f"only the built-in prover writes certificates, so the prover cannot be {options.prover!r}")
    check_replaceable(certificate_path(path), [os.fspath(x) for x in sources if isinstance(x, str | os.PathLike)])
    return replace(options, prover="builtin")


def write_certificate(
    path: object, query: Query, result: Result, attempts: Mapping[Side, AnyAttempt], dualized: Dualized | None
) -> None:
    """For a certain result, with the attempt of each of its claims if it is proved."""
    proved = [side for side, attempt in attempts.items() if attempt.proof is not None]
    if result.counterexample is None and len(proved) != _CLAIMS[result.question]:
        raise PluginError(str(result.decided_by), "gave a verdict with no proof to write")
    _write(path, _lines(query, result, attempts, dualized))


def write_system_certificate(path: object, lines: Iterable[Line]) -> None:
    _write(path, chain([[FORMAT, VERSION_WITH_SYSTEMS, "inclusion"]], lines, [["end"]]))


def _write(path: object, lines: Iterable[Line]) -> None:
    announce("writing the certificate")
    name, encode = certificate_path(path), json.JSONEncoder(separators=(",", ":")).encode
    with replacing(name) as file:
        compressed = name.lower().endswith(".gz")
        with gzip.GzipFile("", "wb", _COMPRESSION, file, mtime=0) if compressed else nullcontext(file) as out:
            out.writelines(f"{encode(line)}\n".encode() for line in lines)


def _lines(
    query: Query, result: Result, attempts: Mapping[Side, AnyAttempt], dualized: Dualized | None
) -> Iterator[Line]:
    has_formula = isinstance(query.a, Specification) or isinstance(query.b, Specification)
    has_pebbles = result.proved and any(getattr(attempt.proof, "pebbles", None) for attempt in attempts.values())
    yield [FORMAT, SECOND_VERSION if has_formula or has_pebbles else FIRST_VERSION, result.question]
    if (word := result.counterexample) is not None:
        yield ["word", *(list(map(plain_letter, part)) for part in (word.stem, word.loop))]
    elif dualized is not None:
        yield ["dual", dualized]
    for side, attempt in attempts.items() if result.proved else ():
        assert attempt.proof is not None
        if isinstance(attempt.pair.b, Specification):
            from imc2_plugin.engines.formulas.certify import tableau_lines

            yield ["tableau", side]
            yield from tableau_lines(attempt.pair, attempt.proof)
        else:
            yield ["proof", side]
            yield from proof_lines(attempt.pair, attempt.proof)
    yield ["end"]


def certificate_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a certificate is given by its path, not as {type(path).__name__}")
    return str(os.fspath(path))
