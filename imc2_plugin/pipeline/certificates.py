"""Certificates as files: writing that of a check."""

from __future__ import annotations

import gzip
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from itertools import chain

from imc2_plugin.checker.certificate import FORMAT
from imc2_plugin.checker.claims import Dualized, Side
from imc2_plugin.contract.answer import Answer, Line
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.choice import engine_for
from imc2_plugin.formats.destination import check_replaceable, replacing
from imc2_plugin.support.errors import InputError, PluginError
from imc2_plugin.support.progress import announce

_COMPRESSION = 3  # higher levels take far longer and gain little


def certifying_options(options: Options, path: object, sources: Iterable[object]) -> Options:
    """The options of a check that is to write a certificate. What could not work is refused now."""
    if options.prover not in (None, "auto", "builtin"):
        raise InputError(f"only the built-in prover writes certificates, so the prover cannot be {options.prover!r}")
    check_replaceable(certificate_path(path), [os.fspath(x) for x in sources if isinstance(x, str | os.PathLike)])
    return replace(options, prover="builtin")


def write_certificate(path: object, query: Query, answers: Mapping[Side, Answer], dualized: Dualized | None) -> None:
    """For a question that the answers to its inclusions have settled."""
    engine = engine_for(query)
    version, body = engine.certificate_version(query), list[Iterable[Line]]()
    refutations = [answer for answer in answers.values() if answer.verdict == "not-included"]
    if refutations and refutations[0].has_evidence:
        body.append([engine.refutation_line(refutations[0])])
    else:
        body.append([] if dualized is None else [["dual", dualized]])
        for side, answer in answers.items():
            if answer.proof is None:
                raise PluginError(str(answer.decided_by), "gave a verdict with no proof to write")
            version = max(version, answer.proof.version)
            body.append(answer.proof.lines(side))
    _write(path, chain([[FORMAT, version, query.question]], *body, [["end"]]))


def _write(path: object, lines: Iterable[Line]) -> None:
    announce("writing the certificate")
    name, encode = certificate_path(path), json.JSONEncoder(separators=(",", ":")).encode
    with replacing(name) as file:
        compressed = name.lower().endswith(".gz")
        with gzip.GzipFile("", "wb", _COMPRESSION, file, mtime=0) if compressed else nullcontext(file) as out:
            out.writelines(f"{encode(line)}\n".encode() for line in lines)


def certificate_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a certificate is given by its path, not as {type(path).__name__}")
    return str(os.fspath(path))
