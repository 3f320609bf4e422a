"""The exceptions that callers see."""

from __future__ import annotations

from collections.abc import Collection, Iterable

TYPE_CHECKING = False  # spares `imc2 --version` the import of typing
if TYPE_CHECKING:
    from typing import Any

MODEL_NOTE = "The model failed in the state"  # starts the note on an exception from a user's own code
_LONGEST_QUOTE = 60
_MOST_NAMES = 5
_MOST_NAMES_COMPARED = 5_000


class InputError(ValueError):
    """An automaton, word, manifest or option that cannot be used, and where the fault lies."""

    def __init__(
        self,
        cause: str,
        source: str | None = None,
        line: int | None = None,
        column: int | None = None,
        excerpt: str | None = None,
    ) -> None:
        super().__init__(cause, source, line, column, excerpt)
        self.cause = cause
        self.source = source
        self.line = line
        self.column = column
        self.excerpt = excerpt

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.source, self.line, self.column) if part is not None)
        message = f"{place}: {self.cause}" if place else self.cause
        return f"{message}\n{self.excerpt}" if self.excerpt else message


class TooLargeError(InputError):
    """An automaton that was to be built passes a limit on its size."""


class StreamError(InputError):
    """A source has several automata where one is expected. Whoever wants them all finds them in `automata`."""

    automata: Iterable[Any] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, self.args


class PluginError(RuntimeError):
    """A plugin raised an exception, or gave an answer that does not hold."""

    def __init__(self, plugin: str, cause: str) -> None:
        super().__init__(plugin, cause)
        self.plugin = plugin
        self.cause = cause

    def __str__(self) -> str:
        return f"plugin {quoted(self.plugin)} {self.cause}"


class LimitError(Exception):
    """A call has reached its `timeout` or its `max_memory`. A check then answers `unknown`, with this reason."""

    @property
    def reason(self) -> str:
        raise NotImplementedError


def is_out_of_memory(error: BaseException) -> bool:
    """Under a cap on the address space, it is often the import of a compiled module that fails."""
    return isinstance(error, MemoryError) or (isinstance(error, ImportError) and "failed to map segment" in str(error))


def model_note(error: BaseException) -> str | None:
    """Where a user's own model has raised the error, if it has."""
    return next((note for note in getattr(error, "__notes__", ()) if note.startswith(MODEL_NOTE)), None)


def quoted(text: str) -> str:
    """A user's text for a message: in quotes, on one line, and not too long."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def some_of(names: Collection[str]) -> str:
    """The first few of a user's names, for a message."""
    return ", ".join(map(quoted, sorted(names)[:_MOST_NAMES])) + (", …" if len(names) > _MOST_NAMES else "")


def nearest(name: str, names: Iterable[str]) -> str | None:
    """The one that a user may have meant, if any is much like it."""
    from difflib import get_close_matches
    from itertools import islice

    by_lower_case = {other.lower()[:_LONGEST_QUOTE]: other for other in islice(names, _MOST_NAMES_COMPARED)}
    return next((by_lower_case[x] for x in get_close_matches(name.lower()[:_LONGEST_QUOTE], by_lower_case, 1)), None)
