"""One line of a results file: a result's JSON object, with its row and what it was computed from."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any, TypeAlias

from imc2_plugin.batch.manifest import Row
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.result import Result

Record: TypeAlias = dict[str, Any]

_CERTAINTY = {"unknown": 1, "no-counterexample": 2, "included": 3, "not-included": 3}


def deciding_options(options: Options) -> dict[str, Any]:
    """The options that can change a result."""
    return {name: value for name, value in asdict(options).items() if name not in ("threads", "prover_path")}


def failure(verdict: str, reason: str, options: Options, seconds: float = 0.0) -> Record:
    return Result(question="inclusion", verdict=verdict, reason=reason, seed=options.seed, seconds=seconds).to_dict()


def record_of(row: Row, result: Record, options: Options, digests: list[str | None]) -> Record:
    names: Record = {"id": row.id, "a": row.a.name, "b": row.b.name, "expected": row.expected}
    return names | result | {"options": deciding_options(options), "sha256": digests}


def knowledge(record: Record) -> tuple[int, int]:
    """How much a result says about its row. A later one on the same files must not take the place of a greater."""
    return _CERTAINTY.get(record["verdict"], 0), (record["guarantee"] or {}).get("samples", 0)


def flag(record: Record) -> str:
    """Why a row needs attention, or the empty string."""
    verdict, expected = record["verdict"], record["expected"]
    if verdict == expected:
        return ""
    if verdict in ("error", "unknown"):
        return str(verdict)
    if verdict == "no-counterexample" and expected != "error":
        return "missed" if expected == "not-included" else ""
    return "" if expected is None else "mismatch"
