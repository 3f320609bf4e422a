"""Breaks one rule at a time in a copy of a project, and sees whether the tests notice."""

import enum
import subprocess
import sys
from importlib.util import cache_from_source
from pathlib import Path
from typing import NamedTuple

LONGEST_SECONDS = 600
TESTS_FAILED = 1  # pytest has other codes for a module that cannot be imported, and for finding no test


class Mutant(NamedTuple):
    """In the file at `path`, `new` takes the place of `old`. One of the `tests` then has to fail."""

    name: str
    path: str
    old: str
    new: str
    tests: tuple[str, ...]

    @property
    def needs_compiling(self):
        return not self.path.endswith(".py")


def caught_by(tests, changes):
    """`changes` has for each name a file, a text in it, and what takes its place."""
    return [Mutant(name, *change, tuple(tests)) for name, change in changes.items()]


class Fate(enum.Enum):
    CAUGHT = "caught"
    SURVIVED = "SURVIVED"
    TIMED_OUT = "TIMED OUT"  # no catch: a slow machine would do the same
    NOT_TESTED = "NOT TESTED"


class BrokenSuiteError(Exception):
    """The tests fail with nothing broken, so a failure would say nothing about a mutant."""


def fates(project, mutants, seconds=LONGEST_SECONDS):
    """Each mutant with its fate. The files of `project` are changed on the way."""
    tests = sorted({test for mutant in mutants for test in mutant.tests})
    unmutated = _run_pytest(project, tests, seconds=None)
    if unmutated.returncode:
        raise BrokenSuiteError(unmutated.stdout + unmutated.stderr)
    # The kernel's mutants come last, since a build keeps its mutant until the next build.
    for mutant in sorted(mutants, key=lambda mutant: mutant.needs_compiling):
        file = project / mutant.path
        original = file.read_text()
        _rewrite(file, mutated(original, mutant))
        try:
            fate = _fate(project, mutant, seconds)
        finally:
            _rewrite(file, original)
        yield mutant, fate


def mutated(text, mutant):
    if text.count(mutant.old) != 1:
        raise ValueError(f"{mutant.path} does not have exactly one {mutant.old!r}")
    return text.replace(mutant.old, mutant.new)


def _fate(project, mutant, seconds):
    if mutant.needs_compiling:
        subprocess.run(
            [sys.executable, "setup.py", "build_ext", "--inplace"], cwd=project, check=True, capture_output=True
        )
    try:
        code = _run_pytest(project, mutant.tests, seconds).returncode
    except subprocess.TimeoutExpired:
        return Fate.TIMED_OUT
    return {0: Fate.SURVIVED, TESTS_FAILED: Fate.CAUGHT}.get(code, Fate.NOT_TESTED)


def _run_pytest(project, tests, seconds):
    command = [sys.executable, "-m", "pytest", "--exitfirst", *tests]
    return subprocess.run(command, cwd=project, capture_output=True, text=True, timeout=seconds)


def _rewrite(file, text):
    file.write_text(text)
    # Python would trust the bytecode of a file that changes within a second and keeps its size.
    Path(cache_from_source(file)).unlink(missing_ok=True)
