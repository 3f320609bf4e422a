"""The trace of a program as a message sequence chart. Time runs down, and each process has a lane."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from imc2_plugin.report import statements, traces
from imc2_plugin.report.dot import LOOP_COLOUR, QUIET_COLOUR, STEM_COLOUR
from imc2_plugin.report.timeline import CHARACTER, LOOP_GROUND, svg_text
from imc2_plugin.report.wording import clipped
from imc2_plugin.systems.cursor import Event
from imc2_plugin.systems.trace import Trace

_MOST_ROWS, _MOST_LANES, _MOST_CHARACTERS, _MOST_WAITS = 80, 12, 34, 3
_TOP, _LEFT, _MARGIN, _LINE, _GAP = 84, 56, 16, 15, 12
_GAP_FOR_MESSAGES = 90
_ERROR_COLOUR, _MESSAGE_COLOUR = "#b91c1c", "#15803d"


class _Box(NamedTuple):
    """One statement. If it receives a message, `sender` has the step and the position of the send."""

    step: int
    position: int
    event: Event
    sender: tuple[int, int] | None

    @property
    def lines(self) -> list[str]:
        event = self.event
        unsent = [f"gets {statements.message_text(event)}"] * bool(event.message and event.message.operation != "!")
        texts = [f"{event.line}: {event.statement}", *unsent[: self.sender is None], *statements.effects(event)]
        return [clipped(text, _MOST_CHARACTERS) for text in texts]


def sequence_chart_svg(trace: Trace, title: str) -> str:
    chart = _Chart(trace)
    shapes = list(chart.shapes())
    width = round(max(chart.right, CHARACTER * max(len(title), len(traces.ending(trace))) + _LEFT) + _MARGIN)
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{chart.bottom + 2 * _MARGIN + _LINE}"'
            ' font-family="Helvetica, sans-serif" font-size="12">',
            '<defs><marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto">'
            f'<path d="M0 0 L8 4 L0 8 z" fill="{_MESSAGE_COLOUR}"/></marker></defs>',
            '<rect width="100%" height="100%" fill="white"/>',
            svg_text(_MARGIN, 24, title),
            *shapes,
            svg_text(_LEFT, chart.bottom + _MARGIN + _LINE, traces.ending(trace), LOOP_COLOUR),
            "</svg>\n",
        ]
    )


def _boxes(trace: Trace) -> list[_Box]:
    """It follows the messages through their channels, to know who has sent each."""
    boxes, in_channels = [], dict[str, list[tuple[int, int]]]()
    for step, move in enumerate(trace.replayed.moves, 1):
        for position, event in enumerate(statements.merged(move)):
            sender = None
            if (message := event.message) is not None:
                senders = in_channels.setdefault(message.channel, [])
                if message.operation == "!":
                    senders.insert(message.position, (step, position))
                else:
                    sender = senders.pop(message.position) if message.operation == "?" else senders[message.position]
            boxes.append(_Box(step, position, event, sender))
    return boxes


def _chosen(boxes: list[_Box]) -> list[_Box]:
    """Of a long trace, the messages and the end. If those are still too many, the start and the end."""
    if len(boxes) > _MOST_ROWS:
        last = len(boxes) - _MOST_ROWS // 4
        telling = [box for at, box in enumerate(boxes) if box.event.message or box.event.started or at >= last]
        boxes = telling if len(telling) >= _MOST_ROWS // 2 else boxes
    boxes = boxes if len(boxes) <= _MOST_ROWS else boxes[: _MOST_ROWS // 2] + boxes[-_MOST_ROWS // 2 :]
    lanes = list(dict.fromkeys([box.event.process for box in reversed(boxes)]))[:_MOST_LANES]
    return [box for box in boxes if box.event.process in lanes]


class _Chart:
    def __init__(self, trace: Trace) -> None:
        self._trace, every = trace, _boxes(trace)
        self._boxes = _chosen(every)
        self._left_out = len(every) - len(self._boxes)
        shown = [box.event.process for box in self._boxes] + [event.process for event in trace.replayed.waiting]
        self._waiting = {name: self._waits_of(name) for name in list(dict.fromkeys(shown))[:_MOST_LANES]}
        gap = _GAP_FOR_MESSAGES if any(box.event.message for box in self._boxes) else _GAP
        self._lanes: dict[str, float] = {}  # their middles
        self.right, self.bottom = float(_LEFT), _TOP
        for name in sorted(self._waiting, key=lambda name: int(name.rpartition("[")[2][:-1])):
            texts = [
                name,
                *self._waiting[name],
                *(x for box in self._boxes if box.event.process == name for x in box.lines),
            ]
            self._lanes[name] = self.right + _width(texts) / 2
            self.right += _width(texts) + gap
        self._places: dict[tuple[int, int], tuple[float, float, float]] = {}  # the middle of each box, and its width

    def _waits_of(self, process: str) -> list[str]:
        events = [event for event in self._trace.replayed.waiting if event.process == process][:_MOST_WAITS]
        return [
            clipped(x, _MOST_CHARACTERS)
            for event in events
            for x in (f"waits at {event.line}: {event.statement}", event.error)
        ]

    def shapes(self) -> Iterator[str]:
        boxes, loop_top = [], None
        for box, before in zip(self._boxes, [None, *self._boxes], strict=False):
            if self._trace.loop and loop_top is None and box.step > len(self._trace.stem):
                loop_top = self.bottom - _GAP // 2
            if before is None or before.step != box.step:
                boxes.append(svg_text(_LEFT - _GAP, self.bottom + _LINE, f"{box.step:,}", QUIET_COLOUR, "end"))
            colour = _ERROR_COLOUR if box.event.error else STEM_COLOUR if loop_top is None else LOOP_COLOUR
            x, height = self._lanes[box.event.process], _height(box.lines)
            self._places[box.step, box.position] = x, self.bottom + height / 2, _width(box.lines)
            boxes += _box(x, self.bottom, box.lines, colour)
            self.bottom += height + _GAP
        for name, lines in self._waiting.items():
            boxes += _box(self._lanes[name], self.bottom, lines, _ERROR_COLOUR) if lines else ()
        self.bottom += max([_height(lines) for lines in self._waiting.values() if lines], default=0)
        if loop_top is not None:
            yield f'<rect x="0" y="{loop_top}" width="100%" height="{self.bottom - loop_top}" fill="{LOOP_GROUND}"/>'
        yield from self._lifelines()
        yield from self._arrows()
        yield from boxes

    def _lifelines(self) -> Iterator[str]:
        legend = "A box has a line of the model and its effect. An arrow is a message."
        if self._left_out:
            legend += f" {self._left_out:,} statements are left out."
        yield svg_text(_MARGIN, 42, legend, QUIET_COLOUR).replace("<text", '<text font-size="10"')
        for name, x in self._lanes.items():
            yield f'<path d="M{x:.0f} {_TOP - _GAP} V{self.bottom}" stroke="#d1d5db"/>'
            yield svg_text(x, _TOP - _GAP - 6, name, anchor="middle").replace("<text", '<text font-weight="bold"')

    def _arrows(self) -> Iterator[str]:
        """A message that nobody has received ends beside its sender."""
        receivers = {box.sender: (box.step, box.position) for box in self._boxes}
        for box in self._boxes:
            if (message := box.event.message) is not None and message.operation == "!":
                x, y, width = self._places[box.step, box.position]
                to_x, to_y, to_width = self._places.get(receivers.get(box[:2], (0, 0)), (x + width / 2 + 30, y, 0))
                side = -1 if to_x < x else 1
                start, end = x + side * width / 2, to_x + (side if to_x == x else -side) * to_width / 2
                bend = f"Q{max(start, end) + 50:.0f} {(y + to_y) / 2:.0f}" if to_x == x else "L"
                style = f'fill="none" stroke="{_MESSAGE_COLOUR}" marker-end="url(#tip)"'
                yield f'<path d="M{start:.0f} {y:.0f} {bend} {end:.0f} {to_y:.0f}" {style}/>'
                label = clipped(f"{message.channel}!{statements.message_text(box.event)}", _MOST_CHARACTERS)
                yield svg_text(start + side * 6, y - 5, label, _MESSAGE_COLOUR, "start" if side > 0 else "end")
                self.right = max(self.right, start + side * (_GAP + CHARACTER * len(label)))


def _width(lines: list[str]) -> float:
    return _GAP + CHARACTER * max(map(len, lines))


def _height(lines: list[str]) -> int:
    return _LINE * len(lines) + 6


def _box(x: float, top: int, lines: list[str], colour: str) -> Iterator[str]:
    place = f'x="{x - _width(lines) / 2:.0f}" y="{top}" width="{_width(lines):.0f}" height="{_height(lines)}"'
    yield f'<rect {place} rx="4" fill="white" stroke="{colour}"/>'
    for number, line in enumerate(lines, 1):
        yield svg_text(x, top + _LINE * number - 1, line, colour if number == 1 else "black", "middle")
