"""The picture of a trace. Time runs down, and each thing that changes has a lane. It always fits on a screen."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from html import escape

from imc2_plugin.formats.source import visible
from imc2_plugin.report import traces
from imc2_plugin.report.dot import LOOP_COLOUR, QUIET_COLOUR, STEM_COLOUR, quoted_for_dot
from imc2_plugin.report.traces import Row
from imc2_plugin.report.wording import clipped
from imc2_plugin.systems.trace import Trace

_MOST_ROWS, _MOST_LANES, _MOST_PROPOSITIONS = 26, 7, 3
_ROW, _TOP, _MARGIN = 24, 104, 16
CHARACTER = 7.2
_MOST_OF_A_LABEL, _MOST_OF_A_LANE = 26, 15
_TRUE_COLOUR, LOOP_GROUND = "#15803d", "#fff3ea"


def timeline_svg(trace: Trace, title: str) -> str:
    picture = _Timeline(trace)
    height = _TOP + _ROW * (len(picture.rows) + 1) + _MARGIN
    width = round(max(picture.right, CHARACTER * len(title), 480) + _MARGIN)
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
    return "\n".join(
        [
            f'{opening} font-family="Helvetica, sans-serif" font-size="13">',
            '<rect width="100%" height="100%" fill="white"/>',
            svg_text(_MARGIN, 24, title),
            *picture.shapes(width),
            "</svg>\n",
        ]
    )


def timeline_dot(trace: Trace, title: str) -> str:
    """The steps as a chain, for those who lay it out themselves."""
    lines = ["digraph trace {", f"label={quoted_for_dot(title)}; labelloc=t; node [shape=box]"]
    rows = traces.rows(trace, _MOST_ROWS)
    for number, row in enumerate(rows):
        if isinstance(row, int):
            text = f"… {row:,} steps …"
        else:
            text = f"{row.step}. " + (traces.label_text(row.move) if row.move else traces.ending(trace))
        lines.append(f"n{number} [label={quoted_for_dot(text)}]" + (f"; n{number - 1} -> n{number}" if number else ""))
    in_loop = [number for number, row in enumerate(rows) if isinstance(row, Row) and row.in_loop]
    lines += [f'n{in_loop[-1]} -> n{first} [color="{LOOP_COLOUR}"]' for first in in_loop[:1]]
    return "\n".join([*lines, "}\n"])


class _Timeline:
    def __init__(self, trace: Trace) -> None:
        self._trace, self.rows = trace, traces.rows(trace, _MOST_ROWS)
        shown = [row for row in self.rows if isinstance(row, Row)]
        moves = [row.move for row in shown if row.move]
        changing = Counter(name for move in moves for name, _, _ in move.changes)
        busiest = {name for name, _ in changing.most_common(_MOST_LANES)}
        self._hidden = len(changing) - len(busiest)
        letters = [row.letter for row in shown if not isinstance(row.letter, str)]
        propositions = (
            sorted(frozenset[str]().union(*letters))[:_MOST_PROPOSITIONS] if any(x.actors for x in moves) else []
        )
        self._initial = {name: old for move in trace.replayed.moves[::-1] for name, old, _ in move.changes}
        longest = max([len(clipped(traces.label_text(move), _MOST_OF_A_LABEL)) for move in moves], default=0)
        self.right = _MARGIN + 60 + CHARACTER * longest
        self._propositions = {name: self._new_lane([name]) for name in propositions}
        self._lanes = {
            name: self._new_lane(
                [name, *(traces.value_text(x) for m in moves for n, *xs in m.changes if n == name for x in xs)]
            )
            for name in changing
            if name in busiest
        }

    def _new_lane(self, texts: list[str]) -> float:
        """Its middle."""
        width = 18 + CHARACTER * min(max(map(len, texts)), _MOST_OF_A_LANE)
        self.right += width
        return self.right - width / 2

    def shapes(self, width: int) -> Iterator[str]:
        bottom = _TOP + _ROW * len(self.rows)
        in_loop = [number for number, row in enumerate(self.rows) if isinstance(row, Row) and row.in_loop]
        for first in in_loop[:1]:
            top = _TOP + _ROW * first
            yield f'<rect x="0" y="{top}" width="{width}" height="{bottom - top}" fill="{LOOP_GROUND}"/>'
            arrow = f"M14 {bottom - 12} H6 V{top + 12} h8 m-5 -4 l5 4 l-5 4"
            yield f'<path d="{arrow}" fill="none" stroke="{LOOP_COLOUR}" stroke-width="2"/>'
        for x in [*self._propositions.values(), *self._lanes.values()]:
            yield f'<path d="M{x:.0f} {_TOP - _ROW} V{bottom}" stroke="#d1d5db"/>'
        for name, x in self._propositions.items():
            yield svg_text(x, _TOP - _ROW - 10, clipped(name, _MOST_OF_A_LANE), _TRUE_COLOUR, "middle")
        for name, x in self._lanes.items():
            yield svg_text(x, _TOP - _ROW - 10, clipped(name, _MOST_OF_A_LANE), "black", "middle")
            yield from _value(x, _TOP - _ROW, self._initial[name], QUIET_COLOUR)
        for number, row in enumerate(self.rows):
            yield from self._row(row, _TOP + _ROW * number)
        yield svg_text(_MARGIN + 44, bottom + 18, traces.ending(self._trace), LOOP_COLOUR)
        legend = ["A box is the value after a step."] * bool(self._lanes)
        legend += ["A bar is a proposition that holds just before it."] * bool(self._propositions)
        legend += [f"{self._hidden:,} more lanes are left out."] * bool(self._hidden)
        yield svg_text(_MARGIN, 44, " ".join(legend), QUIET_COLOUR).replace("<text", '<text font-size="10"')

    def _row(self, row: Row | int, y: int) -> Iterator[str]:
        if isinstance(row, int):
            yield svg_text(_MARGIN + 44, y + 16, f"… {row:,} steps …", QUIET_COLOUR)
            return
        colour = LOOP_COLOUR if row.in_loop else STEM_COLOUR
        yield svg_text(_MARGIN + 36, y + 16, str(row.step), QUIET_COLOUR, "end")
        for name, x in self._propositions.items():
            if name in row.letter:
                yield f'<rect x="{x - 5:.0f}" y="{y}" width="10" height="{_ROW}" fill="{_TRUE_COLOUR}"/>'
        if row.move:
            yield svg_text(_MARGIN + 44, y + 16, clipped(traces.label_text(row.move), _MOST_OF_A_LABEL), colour)
            for name, _, new in row.move.changes:
                yield from _value(self._lanes[name], y, new, colour) if name in self._lanes else ()


def _value(x: float, y: int, value: object, colour: str) -> Iterator[str]:
    text = clipped(traces.value_text(value), _MOST_OF_A_LANE)
    width = 10 + CHARACTER * len(text)
    place = f'x="{x - width / 2:.0f}" y="{y + 2}" width="{width:.0f}" height="{_ROW - 4}"'
    yield f'<rect {place} rx="4" fill="white" stroke="{colour}"/>'
    yield svg_text(x, y + 16, text, colour, "middle")


def svg_text(x: float, y: float, text: str, colour: str = "black", anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" fill="{colour}" text-anchor="{anchor}">{escape(visible(text))}</text>'
