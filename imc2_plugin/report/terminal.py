"""Reports for people, by rich."""

from __future__ import annotations

import io
import os
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import Counterexample, Result
from imc2_plugin.formats.source import visible
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.report import wording
from imc2_plugin.report.explanation import explanation
from imc2_plugin.report.letters import GLUE, glued, value_rows, word_rows
from imc2_plugin.report.plain import print_warnings
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.errors import LimitError

if TYPE_CHECKING:
    from imc2_plugin.systems.trace import Trace

_LONGEST_WORD_SHOWN = 5_000
_MOST_LETTERS_EXPLAINED = 100_000
_PROSE_WIDTH = 100
_LEAST_SECONDS_TO_EXPLAIN = 0.1


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit with 1, which is a verdict


def new_console(stderr: bool = False, file: io.StringIO | None = None) -> Console:
    """A console that neither interprets text nor cuts it into lines."""
    plain: dict[str, Any] = {} if file is None else {"file": file, "force_terminal": False, "force_jupyter": False}
    return _Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True, **plain)


class TerminalReporter:
    name = "reporter"

    @hookimpl(tryfirst=True)  # so that no other observer's failure can cost the output
    def imc2_report(self, query: Query | None, result: Result) -> None:
        print_warnings(result.warnings)
        print_report(query, result)


def print_report(query: Query | None, result: Result) -> None:
    _print_report(new_console(), query, result)


def report_text(query: Query | None, result: Result) -> str:
    text = io.StringIO()
    _print_report(new_console(file=text), query, result)
    return text.getvalue()


def _print_report(console: Console, query: Query | None, result: Result) -> None:
    if query is None:
        print_verdict(console, result)
        return
    automata = wording.sides(query)
    print_wrapped(console, Text(getattr(query.b, "question", "") or wording.question(result), "bold"))
    print_fields(console, _sides(automata))
    if query.options.fairness is not None:
        console.print(f"Only the {query.options.fairness}ly fair runs of A count.")
    if query.options.dead_ends is not None:
        console.print("A dead end of A repeats for ever.")
    console.print()
    print_verdict(console, result)
    if result.counterexample is not None or result.trace is not None:
        timeout = query.options.timeout
        with time_limit(timeout and max(timeout - result.seconds, _LEAST_SECONDS_TO_EXPLAIN)):
            if result.trace is not None:
                _print_trace(console, result.trace, query.b, is_of_a_query=wording.is_about_a_query(result))
            elif result.counterexample is not None:
                _print_counterexample(console, result.counterexample, automata)
    if result.guarantee is not None:
        console.print()
        console.print(textwrap.fill(wording.statement(result.guarantee), min(console.width, _PROSE_WIDTH)))
    elif result.verdict == "no-counterexample":
        why = "too long to finish" if result.samples and result.question == "inclusion" else "not drawn"
        print_wrapped(console, Text(f"The paper's samples were {why}, so there is no (ε, δ) statement."))
    console.print()
    print_wrapped(console, Text(visible(wording.provenance(result)), "dim"))


def _sides(automata: Mapping[str, Automaton]) -> Iterator[tuple[str, str]]:
    for side, automaton in automata.items():
        yield side, f"{glued(automaton.name)} ({wording.size(automaton)})"
        yield from (("", f"{title}: {text}") for title, text in _as_read(automaton))


def _as_read(automaton: Automaton) -> list[tuple[str, str]]:
    return [("read as", "; ".join(automaton.as_read))] if automaton.as_read else []


def _print_trace(console: Console, trace: Trace, b: Automaton | None, is_of_a_query: bool = False) -> None:
    from imc2_plugin.report.trace_table import print_trace
    from imc2_plugin.report.traces import why_rejected

    console.print()
    is_standard = bool(getattr(b, "question", ""))  # the end of the trace then says it all
    if trace.replayed.is_of_a_program:
        from imc2_plugin.report.statement_table import print_statements

        print_statements(console, trace, shows_truths=not is_standard)
    else:
        print_trace(console, trace, has_ending=not is_of_a_query)
    if b is not None and not is_standard and len(trace.replayed.moves) <= _MOST_LETTERS_EXPLAINED:
        with suppress(LimitError):
            why = why_rejected(b, trace)
            console.print()
            print_fields(console, [("there" if is_of_a_query else "B fails", why)])


def _print_counterexample(console: Console, word: Counterexample, automata: Mapping[str, Automaton]) -> None:
    rows, exact = word_rows(word, word.propositions), visible(word.word)
    rows += value_rows(
        word, {term.name: term for side in automata.values() for term in getattr(side, "terms", ())}.values()
    )
    fits = len(exact) + max(len(name) for name, _ in rows) + 4 <= (_width(console) or _PROSE_WIDTH)
    console.print()
    print_fields(console, [*rows[:2], ("word", glued(exact)), *rows[2:]] if fits else rows)
    if len(word.stem) + len(word.loop) <= _MOST_LETTERS_EXPLAINED:
        console.print()
        try:
            print_fields(console, _explanations(automata, word))
        except LimitError:
            print_wrapped(console, Text("No time is left to say why; imc2 accepts tells that of any word.", "dim"))
    if not fits:
        console.print()
        if len(exact) > _LONGEST_WORD_SHOWN:
            print_wrapped(console, Text("The exact word is too long to repeat; --json has it.", "dim"))
        else:
            console.print(Text(f"The exact word, for copying:\n{exact}", "dim"))


def verdict_colour(result: Result) -> str:
    return "yellow" if result.holds is None else "green" if result.holds else "red"


def print_verdict(console: Console, result: Result) -> None:
    _print_headline(console, wording.headline(result), verdict_colour(result), wording.certainty(result))


def _print_headline(console: Console, headline: str, colour: str, sentence: str) -> None:
    print_wrapped(console, Text.assemble((headline, f"bold {colour}"), "  ", _safe(sentence)))


def print_verification(result: Result, is_finished: bool, expected: str | None) -> None:
    console = new_console()
    print_wrapped(console, Text(wording.QUESTIONS[result.question], "bold"))
    shown = f"The certificate shows the verdict {wording.headline(result)}"
    if not is_finished:
        advice = wording.advice(result.reason)
        _print_headline(console, "UNKNOWN", "yellow", f"The certificate was not checked: {result.reason}. {advice}")
    elif result.verdict == "unknown":
        _print_headline(console, "INVALID", "red", f"The certificate shows nothing: {result.reason}.")
    elif expected in (None, result.verdict):
        _print_headline(console, "VALID", "green", f"{shown}.")
    else:
        _print_headline(console, "UNEXPECTED", "red", f"{shown}, but --expect names {expected}.")
    if result.trace is not None:
        _print_trace(console, result.trace, None)
    elif (word := result.counterexample) is not None:
        print_fields(console, word_rows(word, word.propositions))


def print_membership(automaton: Automaton, word: Lasso) -> None:
    console, (is_accepted, why) = new_console(), explanation(automaton, word)
    verdict = ("ACCEPTED", "green") if is_accepted else ("REJECTED", "red")
    _print_headline(console, *verdict, f"by {glued(automaton.name)}. This is certain.")
    title = "run" if is_accepted and automaton.is_built else "why"
    print_fields(console, [*_as_read(automaton), *word_rows(word, automaton.propositions), (title, why)])


def print_section(title: str, fields: Mapping[str, object]) -> None:
    console = new_console()
    console.print(Text(visible(title), "bold"))
    print_fields(console, ((name, str(value)) for name, value in fields.items()))


def print_table(header: Sequence[str], rows: Sequence[Sequence[str | int]]) -> None:
    """Numbers go to the right. No cell is cut, however narrow the terminal."""
    from rich.table import Table

    table = Table(box=None, header_style="bold", pad_edge=False)
    for title, cell in zip(header, rows[0], strict=True):
        table.add_column(title, justify="right" if isinstance(cell, int) else "left", no_wrap=True)
    for row in rows:
        table.add_row(*(Text(f"{cell:,}" if isinstance(cell, int) else visible(cell)) for cell in row))
    console = new_console()
    console.width = console.measure(table, options=console.options.update_width(10**6)).maximum
    console.print(table)


def print_fields(console: Console, fields: Iterable[tuple[str, str]]) -> None:
    rows = [(visible(name), _safe(value)) for name, value in fields]
    width = max((len(name) for name, _ in rows), default=0)
    for name, value in rows:
        print_wrapped(console, Text.assemble("  ", (name.ljust(width), "cyan"), "  ", value), width + 4)


def print_wrapped(console: Console, text: Text, indent: int = 0) -> None:
    """Lines break only at spaces, and so never inside a name. The first `indent` characters stay in a margin."""
    width, start = _width(console), 0
    breaks: list[int] = []
    for word in re.finditer(r"[^ ]+", text.plain) if width else ():
        if word.start() > indent and cell_len(text.plain[start : word.end()]) + (indent if breaks else 0) > width:
            breaks.append(start := word.start())
    for number, line in enumerate(text.divide(breaks)):
        line.rstrip()
        line.plain = line.plain.replace(GLUE, " ")
        console.print(Text(" " * indent if number else "") + line)


def _width(console: Console) -> int:
    """0 for a file or a pipe, where whole lines are easier to search."""
    return console.width if console.is_terminal or "COLUMNS" in os.environ else 0


def _safe(text: str) -> str:
    return GLUE.join(map(visible, text.split(GLUE)))


def _explanations(automata: Mapping[str, Automaton], word: Lasso) -> Iterable[tuple[str, str]]:
    for side, automaton in automata.items():
        is_accepted, why = explanation(automaton, word)
        yield f"{side} {'accepts' if is_accepted else 'rejects'}", why
