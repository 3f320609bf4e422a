"""The results file: one JSON line for each row, appended as it arrives."""

from __future__ import annotations

import json
import os
import sys
from typing import BinaryIO

from imc2_plugin.batch.jobs import Content
from imc2_plugin.batch.manifest import Row
from imc2_plugin.batch.records import Record, deciding_options, failure
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.result import SCHEMA
from imc2_plugin.errors import InputError, quoted

_LINE_START = b'{"id": '
_WAY_OUT = "name another file with --out, or delete this one to start again"


class Store:
    """Opens a results file for a batch, keeping the rows that it already has. Use it as a context."""

    def __init__(self, path: str, rows: list[Row], options: Options) -> None:
        self.records: dict[str, Record] = {}
        self._path = path
        self._rows = {row.id: row for row in rows}
        self._options = deciding_options(options)
        self._fields = {"id", "a", "b", "options", "sha256", *failure("error", "", options)}

    def __enter__(self) -> Store:
        if os.path.exists(self._path) and not os.path.isfile(self._path):
            raise InputError("results go to an ordinary file, so that a batch can be continued", self._path)
        try:
            self._file: BinaryIO = open(self._path, "a+b")
        except OSError as error:
            raise InputError(f"cannot write the file: {error.strerror}", self._path) from None
        try:
            self._lock()
            self._resume()
        except BaseException:
            self._file.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def add(self, row: Row, result: Record, digests: list[str | None]) -> None:
        record: Record = {"id": row.id, "a": row.a.name, "b": row.b.name, "expected": row.expected}
        record |= result | {"options": self._options, "sha256": digests}
        self._file.write(json.dumps(record).encode() + b"\n")
        self._file.flush()
        self.records[row.id] = record

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError("another batch is writing this file", self._path) from None
            except OSError:  # some network file systems have no locks
                return

    def _resume(self) -> None:
        self._file.seek(0)
        whole, line = 0, b"\n"
        for number, line in enumerate(self._file, 1):
            try:
                if line.strip():
                    self._keep(json.loads(line), number)
            except (json.JSONDecodeError, UnicodeDecodeError, RecursionError):
                if line.endswith(b"\n") or not _LINE_START.startswith(line[: len(_LINE_START)]):
                    raise InputError(f"this is not a result line; {_WAY_OUT}", self._path, number) from None
                self._file.truncate(whole)  # the run was killed in the middle of this line
                return
            whole += len(line)
        if not line.endswith(b"\n"):
            self._file.write(b"\n")

    def _keep(self, record: object, line: int) -> None:
        def refuse(cause: str) -> InputError:
            return InputError(f"{cause}; {_WAY_OUT}", self._path, line)

        if not isinstance(record, dict) or not self._fields <= record.keys() or not isinstance(record["options"], dict):
            raise refuse("this is not a result line")
        if record["schema"] != SCHEMA:
            raise refuse(f"this result has schema {record['schema']!r}, which needs a newer imc2")
        name = str(record["id"])
        if name not in self._rows or name in self.records:
            raise refuse(
                f"the id {quoted(name)} {'appears twice' if name in self.records else 'is not in the manifest'}"
            )
        for option, value in self._options.items():
            if (before := record["options"].get(option, getattr(Options, option))) != value:
                raise refuse(f"this result was made with {option} {before!r}, not {value!r}")
        row = self._rows[name]
        if record["sha256"] != [Content.of(side, self._options["timeout"]).digest() for side in (row.a, row.b)]:
            cause = f"the files of {quoted(name)} have changed since; delete this line to check them again"
            raise InputError(cause, self._path, line)
        self.records[name] = record | {"expected": row.expected}
