"""SVG: by Graphviz where it is installed, and otherwise the lasso alone, which needs no layout."""

from __future__ import annotations

import shutil
from html import escape

from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.plugins.external.process import run_child
from imc2_plugin.report.dot import LOOP_COLOUR, STEM_COLOUR, lasso_steps

_LAYOUT_SECONDS = 20
_CHARACTER_WIDTH = 8
_MARGIN, _AXIS = 24, 70


def laid_out(dot: str) -> str | None:
    """None if Graphviz is missing or fails."""
    program = shutil.which("dot")
    if program is None:
        return None
    outcome = run_child([program, "-q", "-Tsvg", "graph.dot"], {"graph.dot": dot}, _LAYOUT_SECONDS)
    return outcome.output[outcome.output.find("<svg") :] if outcome.code == 0 else None


def lasso_svg(word: Lasso, title: str) -> str:
    """The letters in a row, with an arrow from the end back to the start of the loop."""
    shapes = [f'<text x="{_MARGIN - 6}" y="24">{escape(title)}</text>']
    x, loop_x = _MARGIN, None
    steps = lasso_steps(word)
    for index, step in enumerate(steps):
        colour = LOOP_COLOUR if step.in_loop else STEM_COLOUR
        end = x + 44 + _CHARACTER_WIDTH * len(step.text)
        middle = (x + end) // 2
        loop_x = loop_x or (x if step.in_loop else None)
        if index < len(steps) - 1:
            path = f"M{x + 6} {_AXIS} H{end - 7} m-7 -4 l7 4 l-7 4"
        else:
            path = f"M{x + 6} {_AXIS} H{end - 16} a16 16 0 0 1 0 32 H{(loop_x or 0) + 16} q-16 0 -16 -16 v-9"
            path += " m-4 7 l4 -7 l4 7"
        shapes += [
            f'<circle cx="{x}" cy="{_AXIS}" r="5" fill="white" stroke="black"/>',
            f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="2"/>',
            f'<text x="{middle}" y="{_AXIS - 9}" fill="{colour}" text-anchor="middle">{escape(step.text)}</text>',
        ]
        x = end
    width = max(x, _CHARACTER_WIDTH * len(title)) + _MARGIN
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="120" font-family="Helvetica, sans-serif"'
    )
    return "\n".join(
        [f'{opening} font-size="13">', '<rect width="100%" height="100%" fill="white"/>', *shapes, "</svg>\n"]
    )
