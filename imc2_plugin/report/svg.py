"""SVG: by Graphviz where it is installed, and otherwise the lasso alone, which needs no layout."""

from __future__ import annotations

import re
import shutil
from html import escape
from itertools import accumulate, pairwise

from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.plugins.external.process import run_child
from imc2_plugin.report.dot import LOOP_COLOUR, STEM_COLOUR, Step, downwards, lasso_steps

_LAYOUT_SECONDS = 20
_SCREEN_PIXELS, _SCREEN_POINTS = 1600, 1200
_FONT = 'font-family="Helvetica, sans-serif" font-size="13"'
_CHARACTER_WIDTH = 8
_MARGIN, _AXIS, _ROW_HEIGHT = 24, 70, 40


def laid_out(dot: str) -> str | None:
    """From left to right if that fits a screen. None if Graphviz is missing or fails."""
    picture = _drawn(dot)
    width = re.match(r'<svg width="([0-9]+)pt"', picture or "")
    return _drawn(downwards(dot, _SCREEN_POINTS)) if width and int(width[1]) > _SCREEN_POINTS else picture


def _drawn(dot: str) -> str | None:
    program = shutil.which("dot")
    if program is None:
        return None
    outcome = run_child([program, "-q", "-Tsvg", "graph.dot"], {"graph.dot": dot}, _LAYOUT_SECONDS)
    return outcome.output[outcome.output.find("<svg") :] if outcome.code == 0 else None


def lasso_svg(word: Lasso, title: str) -> str:
    """The letters in a row, or in a column if that is too wide, with an arrow back to the start of the loop."""
    steps = lasso_steps(word)
    shapes, width, height = _row(steps)
    if width > _SCREEN_PIXELS:
        shapes, width, height = _column(steps)
    width = max(width, _CHARACTER_WIDTH * len(title)) + _MARGIN
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" {_FONT}>',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{_MARGIN - 6}" y="24">{escape(title)}</text>',
    ]
    return "\n".join([*lines, *shapes, "</svg>\n"])


def _row(steps: list[Step]) -> tuple[list[str], int, int]:
    xs = list(accumulate([44 + _CHARACTER_WIDTH * len(step.text) for step in steps], initial=_MARGIN))
    loop_x = xs[sum(not step.in_loop for step in steps)]
    shapes = []
    for step, (x, end) in zip(steps, pairwise(xs), strict=True):
        path = f"H{end - 7} m-7 -4 l7 4 l-7 4"
        if end == xs[-1]:
            path = f"H{end - 16} a16 16 0 0 1 0 32 H{loop_x + 16} q-16 0 -16 -16 v-9 m-4 7 l4 -7 l4 7"
        shapes += _arrow(step, (x, _AXIS), f"m6 0 {path}", f'x="{(x + end) // 2}" y="{_AXIS - 9}" text-anchor="middle"')
    return shapes, xs[-1], 120


def _column(steps: list[Step]) -> tuple[list[str], int, int]:
    ys = [_AXIS - _MARGIN + _ROW_HEIGHT * index for index in range(len(steps) + 1)]
    loop_y = ys[sum(not step.in_loop for step in steps)]
    shapes = []
    for step, (y, end) in zip(steps, pairwise(ys), strict=True):
        path = f"V{end - 7} m-4 -7 l4 7 l4 -7"
        if end == ys[-1]:
            path = f"V{end - 16} a16 16 0 0 1 -32 0 V{loop_y + 16} q0 -16 16 -16 h9 m-7 -4 l7 4 l-7 4"
        shapes += _arrow(step, (_AXIS, y), f"m0 6 {path}", f'x="{_AXIS + 14}" y="{(y + end) // 2 + 4}"')
    return shapes, _AXIS + 14 + _CHARACTER_WIDTH * max(len(step.text) for step in steps), ys[-1] + _MARGIN


def _arrow(step: Step, start: tuple[int, int], path: str, place_of_text: str) -> list[str]:
    colour, (x, y) = LOOP_COLOUR if step.in_loop else STEM_COLOUR, start
    return [
        f'<circle cx="{x}" cy="{y}" r="5" fill="white" stroke="black"/>',
        f'<path d="M{x} {y} {path}" fill="none" stroke="{colour}" stroke-width="2"/>',
        f'<text {place_of_text} fill="{colour}">{escape(step.text)}</text>',
    ]
