"""Runs a prover in a child process, with no shell, and leaves neither process nor file behind."""

from __future__ import annotations

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from imc2_plugin.contract.answer import Answer
from imc2_plugin.support.clock import is_interrupted
from imc2_plugin.support.processes import dying_with_parent, end_with_descendants

_HEAD_START_SECONDS = 1.0
_LONGEST_NAP_SECONDS = 0.05


class Outcome(NamedTuple):
    """What a child wrote, both streams together, and its exit code: None if time ran out."""

    output: str
    code: int | None

    def as_unknown(self, prover: str) -> Answer:
        if self.code is None:
            return Answer.unknown(f"{prover} reached the time limit")
        if re.search(r"OutOfMemoryError|MemoryError|bad_alloc", self.output):
            return Answer.unknown(f"{prover} ran out of memory")
        if "UnsupportedClassVersionError" in self.output:
            return Answer.unknown(f"{prover} needs a newer Java than the one found")
        if self.code < 0:
            hint = ", perhaps for lack of memory" if self.code == -9 else ""
            return Answer.unknown(f"{prover} was ended by signal {-self.code}{hint}")
        lines = [line.strip() for line in self.output.splitlines() if line.strip()]
        last = max((n for n, line in enumerate(lines) if re.search("Error|Exception", line)), default=len(lines) - 1)
        telling = " ".join(lines[last : last + 1 + "".join(lines[last : last + 1]).endswith(":")])
        return Answer.unknown(f"{prover} gave no verdict (exit code {self.code}): {telling[:200]!r}")


def run_child(
    command: Sequence[str], files: Mapping[str, str], seconds: float | None, rival: Sequence[str] | None = None
) -> Outcome:
    """Run a command in a temporary directory that holds the given files.

    If it fails or takes more than a moment, the `rival` command is started too, and the first to succeed wins.
    """
    with _directory_with(files) as directory:
        return _run(command, directory, seconds, rival)


def run_in_turn(commands: Sequence[Sequence[str]], files: Mapping[str, str], seconds: float | None) -> list[Outcome]:
    """As `run_child`, with one directory and one time limit for all. It stops at the first that fails."""
    end, outcomes = None if seconds is None else time.monotonic() + seconds, []
    with _directory_with(files) as directory:
        for command in commands:
            outcomes.append(_run(command, directory, None if end is None else end - time.monotonic(), rival=None))
            if outcomes[-1].code != 0:
                break
    return outcomes


@contextmanager
def _directory_with(files: Mapping[str, str]) -> Iterator[str]:
    with tempfile.TemporaryDirectory(prefix="imc2-") as directory:
        for name, text in files.items():
            Path(directory, name).write_text(text, encoding="utf-8")
        yield directory


def _run(command: Sequence[str], directory: str, seconds: float | None, rival: Sequence[str] | None) -> Outcome:
    with ExitStack() as cleanup:
        started = time.monotonic()
        children: list[subprocess.Popen[bytes]] = []
        waiting = [command] if rival is None else [command, rival]
        while True:
            elapsed, codes = time.monotonic() - started, [child.poll() for child in children]
            if 0 in codes or (None not in codes and not waiting):
                winner = codes.index(0) if 0 in codes else 0
                return Outcome(Path(directory, str(winner)).read_text("utf-8", "replace"), codes[winner])
            if (children and seconds is not None and elapsed >= seconds) or is_interrupted():
                return Outcome("", None)
            if waiting and (None not in codes or elapsed > _HEAD_START_SECONDS):
                try:
                    children.append(_start(waiting.pop(0), Path(directory, str(len(children)))))
                except OSError as error:
                    return Outcome(f"Error: {command[0]} cannot be started: {error.strerror}", 127)
                cleanup.callback(end_with_descendants, children[-1])
            time.sleep(min(_LONGEST_NAP_SECONDS, 0.001 + elapsed / 50))


def _start(command: Sequence[str], log: Path) -> subprocess.Popen[bytes]:
    with log.open("wb") as output:
        return subprocess.Popen(
            command,
            cwd=log.parent,
            env=os.environ | {"TMPDIR": str(log.parent)},  # a compiler that is killed leaves its files there
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            preexec_fn=dying_with_parent(),
        )
