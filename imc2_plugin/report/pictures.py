"""The picture of a counterexample, as a file."""

from __future__ import annotations

from typing import TYPE_CHECKING

from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import Result
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.report.dot import counterexample_dot, is_small
from imc2_plugin.report.plain import print_warnings, write_text
from imc2_plugin.report.svg import laid_out, lasso_svg
from imc2_plugin.report.wording import TRACE_CLAIM, claim, sides
from imc2_plugin.support.errors import InputError

if TYPE_CHECKING:
    from imc2_plugin.systems.trace import Trace


def trace_svg(trace: Trace) -> str:
    from imc2_plugin.report.sequence_chart import sequence_chart_svg
    from imc2_plugin.report.timeline import timeline_svg

    return (sequence_chart_svg if trace.replayed.is_of_a_program else timeline_svg)(trace, TRACE_CLAIM)


class PictureReporter:
    name = "picture"

    def __init__(self, path: str) -> None:
        if not path.lower().endswith((".svg", ".dot")):
            raise InputError("a picture's name must end in .svg or .dot", path)
        self._path = path

    @hookimpl
    def imc2_report(self, query: Query | None, result: Result) -> None:
        if result.trace is not None:
            from imc2_plugin.report.timeline import timeline_dot

            is_dot = self._path.lower().endswith(".dot")
            write_text(self._path, timeline_dot(result.trace, TRACE_CLAIM) if is_dot else trace_svg(result.trace))
            return
        word = result.counterexample
        if query is None or word is None:
            print_warnings([f"{self._path} is not written, as there is no counterexample to draw"])
            return
        automata = sides(query)
        title = claim(result.question, word)
        dot = counterexample_dot(word, title, automata)
        picture = dot if self._path.lower().endswith(".dot") else laid_out(dot)
        if picture is None and any(map(is_small, automata.values())):
            print_warnings([f"{self._path} shows only the word: drawing the automata needs Graphviz's dot"])
        write_text(self._path, picture or lasso_svg(word, title))
