"""Automata and lassos in Graphviz's DOT."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from imc2_plugin.automata.acceptance import BUCHI, condition_text
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.buchi import has_state_marks, state_marks
from imc2_plugin.automata.formula import Formula
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.checker.replay import replayed
from imc2_plugin.formats.hoa_writer import cubes_text, marks_text
from imc2_plugin.formats.source import visible
from imc2_plugin.report.runs import accepting_run
from imc2_plugin.report.wording import compressed, letter_name

STEM_COLOUR, LOOP_COLOUR, QUIET_COLOUR = "#1f6fb2", "#c2410c", "#6b7280"
_MOST_STATES, _MOST_EDGES = 25, 120
_MOST_STEPS = 10
_LONGEST_LABEL = 40


class Step(NamedTuple):
    text: str
    in_loop: bool


def is_small(automaton: Automaton) -> bool:
    return automaton.num_states <= _MOST_STATES and automaton.num_edges <= _MOST_EDGES


def lasso_steps(word: Lasso) -> list[Step]:
    """The arrows of a lasso's picture, with the middle of a long stem or loop left out."""

    def texts(letters: tuple[Letter, ...]) -> list[str]:
        parts, half = compressed(clipped(letter_name(x)) for x in letters), _MOST_STEPS // 2
        return parts if len(parts) <= _MOST_STEPS else [*parts[:half], "…", *parts[1 - half :]]

    return [Step(text, in_loop) for in_loop, part in ((False, word.stem), (True, word.loop)) for text in texts(part)]


def clipped(text: str) -> str:
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def automaton_dot(automaton: Automaton) -> str:
    return _digraph(_automaton(automaton, "", {}))


def counterexample_dot(word: Lasso, title: str, acceptor: tuple[str, Automaton] | None = None) -> str:
    """The lasso and, if it is small enough to read, a named automaton with its accepting run."""
    lines = list(_lasso(word, title))
    if acceptor is not None and is_small(acceptor[1]):
        side, automaton = acceptor
        lines = [*_automaton(automaton, f"The accepting run of {side}", _run_colours(automaton, word)), *lines]
    return _digraph(iter(lines))


def _digraph(lines: Iterator[str]) -> str:
    font = 'fontname="Helvetica", fontsize=12'
    opening = ["digraph {", f"graph [rankdir=LR, {font}, labeljust=l];", f"node [{font}];", f"edge [{font}];"]
    return "\n".join([*opening, *lines, "}", ""])


def _lasso(word: Lasso, title: str) -> Iterator[str]:
    steps = lasso_steps(word)
    loop_start = sum(not step.in_loop for step in steps)
    yield f"subgraph cluster_word {{ label={_quoted(title)}; peripheries=0;"
    yield 'node [shape=circle, label="", width=0.15];'
    yield "w [shape=none, width=0]; w -> w0;"
    for index, step in enumerate(steps):
        closes = index == len(steps) - 1
        colour = LOOP_COLOUR if step.in_loop else STEM_COLOUR
        yield (
            f"w{index} -> w{loop_start if closes else index + 1} [label={_quoted(step.text)}, "
            f'color="{colour}", fontcolor="{colour}", penwidth=2, weight={1 if closes else 10}];'
        )
    yield "}"


def _run_colours(automaton: Automaton, word: Lasso) -> dict[tuple[int, int, int, int], str]:
    """The colour of each (source, label, target, marks) that the accepting run takes."""
    replay = replayed(automaton, word)
    run = accepting_run(replay)
    states = [*run.stem, *run.cycle, run.cycle[0]]
    allowed = {marks for _, _, marks in replay.accepting_subgraph or ()}
    colours = {}
    for index, source in enumerate(states[:-1]):
        in_cycle = index >= len(run.stem)
        for label, target, marks in automaton.edges.leaving(source):
            fits = target == states[index + 1] and word.letter(index) in replay.letters_of(label)
            if fits and (not in_cycle or automaton.mark_sets[marks] in allowed):
                colours[source, label, target, marks] = LOOP_COLOUR if in_cycle else STEM_COLOUR
    return colours


def _automaton(automaton: Automaton, title: str, colours: dict[tuple[int, int, int, int], str]) -> Iterator[str]:
    on_states, is_buchi = has_state_marks(automaton), automaton.acceptance == BUCHI
    condition = "" if is_buchi and on_states else f"Acceptance: {clipped(condition_text(automaton.acceptance))}"
    heading = ". ".join(filter(None, [title, condition]))
    yield f"subgraph cluster_automaton {{ label={_quoted(heading)}; peripheries=0;"
    for state in range(automaton.num_states):
        marks = state_marks(automaton, state) if on_states else frozenset()
        name = clipped(automaton.state_name(state)) + ("" if is_buchi else marks_text(marks))
        shape = "circle" if len(name) <= 4 else "ellipse"
        yield f"s{state} [label={_quoted(name)}, shape={shape}, peripheries={1 + (is_buchi and 0 in marks)}];"
    for state in automaton.initial:
        yield f'i{state} [shape=none, label="", width=0]; i{state} -> s{state};'
    for state in range(automaton.num_states):
        arrows: dict[tuple[int, str, str | None], list[str]] = {}
        for label, target, index in automaton.edges.leaving(state):
            shown = "" if on_states else marks_text(automaton.mark_sets[index])
            key = target, shown, colours.get((state, label, target, index))
            arrows.setdefault(key, []).append(_label_text(automaton, label))
        for (target, shown, colour), texts in arrows.items():
            ink = colour or (QUIET_COLOUR if colours else "black")
            yield (
                f"s{state} -> s{target} [label={_quoted(clipped(', '.join(texts)) + shown)}, "
                f'color="{ink}", fontcolor="{ink}", penwidth={2 if colour else 1}];'
            )
    yield "}"


def _label_text(automaton: Automaton, index: int) -> str:
    if automaton.letters is not None:
        return letter_name(automaton.letters[index])
    label = automaton.labels[index]
    if isinstance(label, Formula):
        return "(a large formula)"
    return cubes_text(label[:_LONGEST_LABEL], lambda number: letter_name(automaton.propositions[number]))


def _quoted(text: str) -> str:
    # Graphviz expands backslash escapes and HTML entities in labels.
    return '"' + visible(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
