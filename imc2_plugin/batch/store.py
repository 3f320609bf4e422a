"""The results file: one JSON line for each row, appended as it arrives.

A row that is checked again gets a second line, marked `retried`, so that a kill loses neither. The older line
goes when the file is closed.
"""

from __future__ import annotations

import json
import os
import sys
from typing import BinaryIO

from imc2_plugin.batch.jobs import Content
from imc2_plugin.batch.manifest import Row
from imc2_plugin.batch.records import Record, deciding_options, failure, knowledge
from imc2_plugin.contract.answer import CERTAIN
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.result import SCHEMA
from imc2_plugin.formats.destination import replacing
from imc2_plugin.support.errors import InputError, quoted

_LINE_START = b'{"id": '
_WAY_OUT = "name another file with --out, or delete this one to start again"


class Store:
    """Opens a results file for a batch, keeping the rows that it already has. Use it as a context."""

    def __init__(self, path: str, rows: list[Row], options: Options, retry: bool = False) -> None:
        self.records: dict[str, Record] = {}
        self._retry = retry
        self._earlier: dict[str, Record] = {}  # of the rows that are checked again
        self._lines: dict[str, tuple[int, bytes]] = {}  # the latest of each row, with its number
        self._has_outdated_lines = False
        self._path = path
        self._rows = {row.id: row for row in rows}
        self._options = deciding_options(options)
        self._fields = {"id", "a", "b", "options", "sha256", *failure("error", "", options)} - {
            "trace"
        }  # older lines have none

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
            self._keep_current()
        except BaseException:
            self._file.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with self._file:
            if self._has_outdated_lines:
                with replacing(self._path) as file:
                    file.writelines(line for _, line in self._lines.values())
                    if sys.platform == "win32":  # it cannot replace an open file, and there is no lock to keep
                        self._file.close()

    def add(self, row: Row, record: Record) -> Record:
        """Store a row's result, unless an earlier one says more. Returns the one to report."""
        earlier, reported = self._earlier.get(row.id), record
        if earlier and not _differ(earlier["sha256"], record["sha256"]) and knowledge(earlier) > knowledge(record):
            is_unreadable = record["verdict"] == "error" and None in record["sha256"]
            record = earlier | {"kept": True}
            reported = reported if is_unreadable else record
        if row.id in self._lines:
            record["retried"] = self._has_outdated_lines = True
        line = json.dumps(record).encode() + b"\n"
        self._file.write(line)
        self._file.flush()
        self.records[row.id], self._lines[row.id] = record, (0, line)
        return reported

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
                    self._read(json.loads(line), line, number)
            except (json.JSONDecodeError, UnicodeDecodeError, RecursionError):
                if line.endswith(b"\n") or not _LINE_START.startswith(line[: len(_LINE_START)]):
                    raise InputError(f"this is not a result line; {_WAY_OUT}", self._path, number) from None
                self._file.truncate(whole)  # the run was killed in the middle of this line
                return
            whole += len(line)
        if not line.endswith(b"\n"):
            self._file.write(b"\n")

    def _read(self, record: object, line: bytes, number: int) -> None:
        def refuse(cause: str) -> InputError:
            return InputError(f"{cause}; {_WAY_OUT}", self._path, number)

        if not isinstance(record, dict) or not self._fields <= record.keys() or not isinstance(record["options"], dict):
            raise refuse("this is not a result line")
        if record["schema"] != SCHEMA:
            raise refuse(f"this result has schema {record['schema']!r}, which needs a newer imc2")
        if not isinstance(record["sha256"], list) or len(record["sha256"]) != 2:
            raise refuse("this is not a result line")
        name = str(record["id"])
        if name not in self._rows:
            raise refuse(f"the id {quoted(name)} is not in the manifest")
        if name in self.records and not record.get("retried"):
            raise refuse(f"the id {quoted(name)} appears twice")
        self._has_outdated_lines |= name in self.records
        self.records[name] = record | {"expected": self._rows[name].expected}
        self._lines[name] = number, line.rstrip(b"\r\n") + b"\n"

    def _keep_current(self) -> None:
        """Forget the records that are to be made again; without `retry`, refuse those that no longer fit."""
        was_mended = any(record.get("retried") for record in self.records.values())
        for name, record in list(self.records.items()):
            row, is_certain = self._rows[name], record["verdict"] in CERTAIN
            if self._retry:
                if not is_certain or self._has_changed(row, record):
                    self._earlier[name] = self.records.pop(name)
                continue
            for option, value in () if (is_certain and was_mended) or record.get("kept") else self._options.items():
                if (before := record["options"].get(option, getattr(Options, option))) != value:
                    cause = f"this result was made with {option} {before!r}, not {value!r}; add --retry, or {_WAY_OUT}"
                    raise InputError(cause, self._path, self._lines[name][0])
            if self._has_changed(row, record):
                cause = f"the files of {quoted(name)} have changed since; add --retry to check them again"
                raise InputError(cause, self._path, self._lines[name][0])

    def _has_changed(self, row: Row, record: Record) -> bool:
        digests = [
            Content.of(side, self._options["timeout"], self._options["defines"]).digest() for side in (row.a, row.b)
        ]
        return bool(record["sha256"] != digests)


def _differ(before: list[str | None], now: list[str | None]) -> bool:
    """A file that could not be read this time may well be the same."""
    return any(new is not None and old != new for old, new in zip(before, now, strict=True))
