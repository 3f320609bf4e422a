"""A trace as rows for people. Steps count from 1, and a row says what holds just before its step."""

from __future__ import annotations

from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Letter
from imc2_plugin.checker.systems.prefixes import is_bad_prefix
from imc2_plugin.formats.source import visible
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.syntax import Ltl
from imc2_plugin.logic.truth import Truth
from imc2_plugin.report.blame import blame_prefix
from imc2_plugin.report.explanation import explanation
from imc2_plugin.report.letters import GLUE, abridged, letter_name
from imc2_plugin.systems.cursor import Event, Move
from imc2_plugin.systems.trace import Trace

_MOST_NAMES, _LONGEST_VALUE, _MOST_CONJUNCTS = 4, 60, 50


class Row(NamedTuple):
    """The last state of a trace with no loop has a row too, without a move."""

    step: int
    letter: Letter
    move: Move | None
    in_loop: bool


def rows(trace: Trace, most: int) -> list[Row | int]:
    """A number stands for so many steps that are left out. Both ends of the stem and of the loop stay."""
    moves, word = trace.replayed.moves, trace.replayed.word
    stem, total = len(trace.stem), len(moves) + (not trace.loop)
    of_loop = min(total - stem, max(most // 2, most - stem))
    found: list[Row | int] = []
    for steps, room in ((range(stem), most - of_loop), (range(stem, total), of_loop)):
        is_cut = len(steps) > room + 1
        for number, part in enumerate([steps[: room // 2], steps[room // 2 - room :]] if is_cut else [steps]):
            found += [len(steps) - room] * number
            found += [
                Row(at + 1, word.letter(at), moves[at] if at < len(moves) else None, stem <= at < len(moves))
                for at in part
            ]
    return found


def label_text(move: Move) -> str:
    if move.events:
        return visible(str(move.label))
    if isinstance(move.label, frozenset) and not move.actors:
        return letter_name(move.label).replace(GLUE, " ")
    return value_text(move.label)


def actors_text(move: Move) -> str:
    """Empty if the label says it all."""
    return "" if move.actors == (move.label,) else _listed([str(actor) for actor in move.actors])


def changes_text(move: Move) -> str:
    return _listed([f"{name}: {value_text(old)} → {value_text(new)}" for name, old, new in move.changes])


def truths_text(letter: Letter) -> str:
    return "" if isinstance(letter, str) else _listed(sorted(letter))


def value_text(value: object) -> str:
    text = visible(str(value))
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 1] + "…"


def halting_event(trace: Trace) -> Event | None:
    """The statement of a program that has ended the run with an error."""
    return next((event for move in trace.replayed.moves[-1:] for event in move.events[-1:] if event.error), None)


def ending(trace: Trace) -> str:
    if (halt := halting_event(trace)) is not None:
        return f"{halt.process} at line {halt.line}: {halt.error}"
    if trace.loop == () and trace.replayed.is_of_a_program and not trace.replayed.waiting:
        return "every process has ended or may end here: this state repeats for ever"
    if trace.loop is None:
        return "whatever follows is a violation"
    if not trace.loop:
        return "deadlock: this state repeats for ever"
    return f"back to step {len(trace.stem) + 1:,}, for ever"


def trace_text(trace: Trace) -> str:
    """On one line, in the style of a word."""
    labels = list(map(label_text, trace.replayed.moves))
    stem, loop = labels[: len(trace.stem)], "; ".join(labels[len(trace.stem) :])
    return "; ".join([*stem, "…" if trace.loop is None else f"cycle{{{loop}}}" if trace.loop else "(deadlock)"])


def why_rejected(b: Automaton, trace: Trace) -> str:
    word = trace.replayed.word
    if trace.loop is not None or not isinstance(b, Specification):
        return explanation(b, word)[1]
    formula, letters = b.formula, (word.stem + word.loop)[: trace.replayed.settled]
    whole = formula.parts[-1]
    for operand in whole.operands[:_MOST_CONJUNCTS] if whole.operator == "&" else ():
        conjunct = Ltl(formula.parts[: operand + 1])
        if is_bad_prefix(Specification.of(conjunct, b.name, b.propositions), letters):
            return f"the part `{formula.text(operand)}` fails: {blame_prefix(Truth(conjunct, word), len(letters))}"
    return blame_prefix(Truth(formula, word), len(letters))


def _listed(texts: list[str]) -> str:
    return abridged(list(map(visible, texts)), ", ", _MOST_NAMES).replace(GLUE, " ")
