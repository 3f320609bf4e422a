"""Automata and lassos in Graphviz's DOT."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from html import escape
from typing import NamedTuple

from imc2_plugin.automata.acceptance import BUCHI, condition_text
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.buchi import has_state_marks, state_marks
from imc2_plugin.automata.formula import Formula
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.checker.replay import Replay, replayed
from imc2_plugin.formats.hoa.writer import cubes_text, marks_text
from imc2_plugin.formats.source import visible
from imc2_plugin.report.letters import GLUE, folded, letter_name
from imc2_plugin.report.runs import accepting_run, circles, dead_ends, last_runs
from imc2_plugin.report.wording import LONGEST_LABEL, clipped

STEM_COLOUR, LOOP_COLOUR, QUIET_COLOUR = "#1f6fb2", "#c2410c", "#6b7280"
FAULT_COLOUR, FAULT_FILL = "#a21caf", "#fae8ff"
_MOST_STATES, _MOST_EDGES = 25, 120
_MOST_STEPS = 10
_MOST_STUBS = 3
_MOST_LINES = 6
_ACROSS = "rankdir=LR"


class Step(NamedTuple):
    text: str
    in_loop: bool


class _Highlights(NamedTuple):
    colours: dict[tuple[int, int, int, int], str]  # by source, label, target and marks
    faulty_states: list[int]
    lacking_edges: list[tuple[int, Letter]]


def is_small(automaton: Automaton) -> bool:
    """A formula is not: its automaton has had no part in the verdict."""
    return automaton.is_built and automaton.num_states <= _MOST_STATES and automaton.num_edges <= _MOST_EDGES


def lasso_steps(word: Lasso) -> list[Step]:
    """The arrows of a lasso's picture, with the middle of a long stem or loop left out."""

    def texts(letters: tuple[Letter, ...]) -> list[str]:
        parts = [clipped(part).replace(GLUE, " ") for part in folded([*map(letter_name, letters)], "; ")]
        half = _MOST_STEPS // 2
        return parts if len(parts) <= _MOST_STEPS else [*parts[:half], "…", *parts[1 - half :]]

    return [Step(text, in_loop) for in_loop, part in ((False, word.stem), (True, word.loop)) for text in texts(part)]


def automaton_dot(automaton: Automaton) -> str:
    return _digraph(_automaton(automaton, "s", "", _Highlights({}, [], [])))


def counterexample_dot(word: Lasso, title: str, automata: Mapping[str, Automaton]) -> str:
    """The lasso, and each automaton that is small enough to read: with its accepting run, or with where it fails."""
    lines = list(_lasso(word, title))
    for (side, automaton), prefix in zip(automata.items(), "st", strict=False):
        if is_small(automaton):
            replay = replayed(automaton, word)
            heading = f"The accepting run of {side}" if replay.accepted else f"Where {side} fails"
            highlights = _accepting(replay) if replay.accepted else _failing(replay)
            lines = [*_automaton(automaton, prefix, heading, highlights), *lines]
    return _digraph(iter(lines))


def downwards(dot: str, most_points: int) -> str:
    """The same graph from top to bottom, where a long label costs little room. It shrinks to that width if need be."""
    opening, *parts = dot.removesuffix("\n}\n").split("\nsubgraph ")
    opening = opening.replace(_ACROSS, f'ranksep=0.2, nodesep=0.3, size="{most_points / 72:.2f},1000"')
    return "\nsubgraph ".join([opening, *reversed(parts)]) + "\n}\n"  # what was at the top goes to the left


def _digraph(lines: Iterator[str]) -> str:
    font = 'fontname="Helvetica", fontsize=12'
    opening = ["digraph {", f"graph [{_ACROSS}, {font}, labeljust=l];", f"node [{font}];", f"edge [{font}];"]
    return "\n".join([*opening, *lines, "}", ""])


def _lasso(word: Lasso, title: str) -> Iterator[str]:
    steps = lasso_steps(word)
    loop_start = sum(not step.in_loop for step in steps)
    yield f"subgraph cluster_word {{ label={quoted_for_dot(title)}; peripheries=0;"
    yield 'node [shape=circle, label="", width=0.15];'
    yield "w [shape=none, width=0]; w -> w0;"
    for index, step in enumerate(steps):
        closes = index == len(steps) - 1
        colour = LOOP_COLOUR if step.in_loop else STEM_COLOUR
        yield (
            f"w{index} -> w{loop_start if closes else index + 1} [label={quoted_for_dot(step.text)}, "
            f'color="{colour}", fontcolor="{colour}", penwidth=2, weight={1 if closes else 10}];'
        )
    yield "}"


def _accepting(replay: Replay) -> _Highlights:
    automaton, word, run = replay.automaton, replay.word, accepting_run(replay)
    states = [*run.stem, *run.cycle, run.cycle[0]]
    allowed = {marks for _, _, marks in replay.accepting_subgraph or ()}
    colours = {}
    for index, source in enumerate(states[:-1]):
        in_cycle = index >= len(run.stem)
        for label, target, marks in automaton.edges.leaving(source):
            fits = target == states[index + 1] and word.letter(index) in replay.letters_of(label)
            if fits and (not in_cycle or automaton.mark_sets[marks] in allowed):
                colours[source, label, target, marks] = LOOP_COLOUR if in_cycle else STEM_COLOUR
    return _Highlights(colours, [], [])


def _failing(replay: Replay) -> _Highlights:
    automaton, places = replay.automaton, circles(replay)
    if not places:
        death = last_runs(replay)
        return _Highlights(
            {}, death.states, [(state, replay.word.letter(death.letters_read)) for state in death.states]
        )
    edges, letters = {edge for circle in places for edge in circle.edges}, set(replay.word.loop)
    colours = {
        (source, label, target, marks): FAULT_COLOUR
        for source in range(automaton.num_states)
        for label, target, marks in automaton.edges.leaving(source)
        if (source, target, automaton.mark_sets[marks]) in edges and not letters.isdisjoint(replay.letters_of(label))
    }
    return _Highlights(
        colours, [state for circle in places for state in circle.states], dead_ends(replay)[:_MOST_STUBS]
    )


def _automaton(automaton: Automaton, prefix: str, title: str, highlights: _Highlights) -> Iterator[str]:
    on_states, is_buchi = has_state_marks(automaton), automaton.acceptance == BUCHI
    condition = "" if is_buchi and on_states else f"Acceptance: {clipped(condition_text(automaton.acceptance))}"
    heading = ". ".join(filter(None, [title, condition]))
    yield f"subgraph cluster_{prefix} {{ label={quoted_for_dot(heading)}; peripheries=0;"
    for state in range(automaton.num_states):
        marks = state_marks(automaton, state) if on_states else frozenset()
        name = clipped(automaton.state_name(state)) + ("" if is_buchi else marks_text(marks))
        shape = f"shape={'circle' if len(name) <= 4 else 'ellipse'}, peripheries={1 + (is_buchi and 0 in marks)}"
        fault = f', color="{FAULT_COLOUR}", style=filled, fillcolor="{FAULT_FILL}"'
        yield f"{prefix}{state} [label={quoted_for_dot(name)}, {shape}{fault * (state in highlights.faulty_states)}];"
    for state in automaton.initial:
        yield f'{prefix}i{state} [shape=none, label="", width=0]; {prefix}i{state} -> {prefix}{state};'
    for number, (state, letter) in enumerate(highlights.lacking_edges):
        ink = f'color="{FAULT_COLOUR}", fontcolor="{FAULT_COLOUR}"'
        label = quoted_for_dot(clipped(letter_name(letter)))
        yield f'{prefix}x{number} [shape=none, label="no edge", {ink}];'
        yield f"{prefix}{state} -> {prefix}x{number} [label={label}, style=dashed, {ink}];"
    for state in range(automaton.num_states):
        yield from _arrows(automaton, prefix, state, on_states, highlights)
    yield "}"


def _arrows(automaton: Automaton, prefix: str, state: int, on_states: bool, highlights: _Highlights) -> Iterator[str]:
    """One arrow for each target. Graphviz would nest the loops of a state, and cross their labels."""
    arrows: dict[int, dict[tuple[str | None, str], list[str]]] = {}
    for label, target, index in automaton.edges.leaving(state):
        marks = "" if on_states else marks_text(automaton.mark_sets[index])
        colour = highlights.colours.get((state, label, target, index))
        arrows.setdefault(target, {}).setdefault((colour, marks), []).append(_label_text(automaton, label))
    plain = QUIET_COLOUR if any(highlights) else "black"
    for target, groups in arrows.items():
        keys = sorted(groups, key=lambda key: key[0] is None)
        lines = [
            f'<font color="{colour or plain}">{_escaped(clipped(", ".join(groups[colour, marks])) + marks)}</font>'
            for colour, marks in keys
        ]
        text = "<br/>".join(lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "…"])
        colour = keys[0][0]
        style = f'color="{colour or plain}", penwidth={2 if colour else 1}'
        yield f"{prefix}{state} -> {prefix}{target} [label=<{text}>, {style}];"


def _label_text(automaton: Automaton, index: int) -> str:
    if automaton.letters is not None:
        return letter_name(automaton.letters[index])
    label = automaton.labels[index]
    if isinstance(label, Formula):
        return "(a large formula)"
    return cubes_text(label[:LONGEST_LABEL], lambda number: letter_name(automaton.propositions[number]))


def quoted_for_dot(text: str) -> str:
    # Graphviz expands backslash escapes and HTML entities in labels.
    return '"' + _shown(text).replace('"', '\\"').replace("&", "&amp;") + '"'


def _escaped(text: str) -> str:
    """For a label in Graphviz's HTML, which trips over brackets too."""
    return escape(_shown(text)).replace("[", "&#91;").replace("]", "&#93;") or " "


def _shown(text: str) -> str:
    return visible(text.replace(GLUE, " ")).replace("\\", "\\\\")
