"""Reports for people, by rich."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping

from rich.console import Console
from rich.text import Text

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.checker.replay import Replay, replayed
from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import Result
from imc2_plugin.formats.source import visible
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.report import wording
from imc2_plugin.report.plain import print_warnings

_LONGEST_WORD_SHOWN = 1_000
_MOST_LETTERS_EXPLAINED = 100_000
_PROSE_WIDTH = 100


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit with 1, which is a verdict


def new_console(stderr: bool = False) -> Console:
    """A console that neither interprets text nor cuts it into lines."""
    return _Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)


class TerminalReporter:
    name = "reporter"

    @hookimpl(tryfirst=True)  # so that no other observer's failure can cost the output
    def imc2_report(self, query: Query | None, result: Result) -> None:
        print_warnings(result.warnings)
        console = new_console()
        if query is None:
            print_verdict(console, result)
            return
        automata = {"A": query.a} if query.question == "universality" else {"A": query.a, "B": query.b}
        console.print(Text(wording.QUESTIONS[query.question], "bold"))
        print_fields(console, ((side, f"{x.name} ({wording.size(x)})") for side, x in automata.items()))
        console.print()
        print_verdict(console, result)
        if (word := result.counterexample) is not None:
            console.print()
            text = spelled if len(spelled := word.word) <= _LONGEST_WORD_SHOWN else "too long to repeat; --json has it"
            print_fields(console, [*_parts(word), ("word", text)])
            if len(word.stem) + len(word.loop) <= _MOST_LETTERS_EXPLAINED:
                console.print()
                print_fields(console, _explanations(automata, word))
        if result.guarantee is not None:
            console.print()
            console.print(textwrap.fill(wording.statement(result.guarantee), min(console.width, _PROSE_WIDTH)))
        elif result.verdict == "no-counterexample":
            console.print("The paper's samples were not drawn, so there is no (ε, δ) statement.")
        console.print()
        console.print(Text(visible(wording.provenance(result)), "dim"))


def print_verdict(console: Console, result: Result) -> None:
    colour = "red" if result.refuted else "green" if result.proved else "yellow"
    console.print(Text.assemble((wording.headline(result), f"bold {colour}"), "  ", visible(wording.certainty(result))))


def print_verification(result: Result) -> None:
    console = new_console()
    console.print(Text(wording.QUESTIONS[result.question], "bold"))
    if result.verdict == "unknown":
        console.print(
            Text.assemble(("INVALID", "bold red"), f"  The certificate shows nothing: {visible(str(result.reason))}.")
        )
        return
    console.print(
        Text.assemble(("VALID", "bold green"), f"  The certificate shows the verdict {wording.headline(result)}.")
    )
    if result.counterexample is not None:
        print_fields(console, _parts(result.counterexample))


def print_membership(automaton: Automaton, word: Lasso) -> None:
    console, replay = new_console(), Replay(automaton, word)
    verdict = ("ACCEPTED", "bold green") if replay.accepted else ("REJECTED", "bold red")
    console.print(Text.assemble(verdict, f"  by {visible(automaton.name)}. This is certain."))
    print_fields(console, [*_parts(word), ("run" if replay.accepted else "why", wording.explanation(replay))])


def print_section(title: str, fields: Mapping[str, object]) -> None:
    console = new_console()
    console.print(Text(visible(title), "bold"))
    print_fields(console, ((name, str(value)) for name, value in fields.items()))


def print_fields(console: Console, fields: Iterable[tuple[str, str]]) -> None:
    rows = [(visible(name), visible(value)) for name, value in fields]
    width = max((len(name) for name, _ in rows), default=0)
    for name, value in rows:
        console.print(Text.assemble("  ", (name.ljust(width), "cyan"), "  ", value))


def _parts(word: Lasso) -> list[tuple[str, str]]:
    return [("stem", wording.letters_text(word.stem)), ("loop", wording.letters_text(word.loop))]


def _explanations(automata: Mapping[str, Automaton], word: Lasso) -> Iterable[tuple[str, str]]:
    for side, automaton in automata.items():
        replay = replayed(automaton, word)
        yield f"{side} {'accepts' if replay.accepted else 'rejects'}", wording.explanation(replay)
