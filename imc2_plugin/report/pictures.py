"""The picture of a counterexample, as a file."""

from __future__ import annotations

from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import Result
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.report.dot import counterexample_dot, is_small
from imc2_plugin.report.plain import print_warnings, write_text
from imc2_plugin.report.svg import laid_out, lasso_svg
from imc2_plugin.report.wording import TRACE_CLAIM, claim, sides
from imc2_plugin.support.errors import InputError


class PictureReporter:
    name = "picture"

    def __init__(self, path: str) -> None:
        if not path.lower().endswith((".svg", ".dot")):
            raise InputError("a picture's name must end in .svg or .dot", path)
        self._path = path

    @hookimpl
    def imc2_report(self, query: Query | None, result: Result) -> None:
        if result.trace is not None:
            from imc2_plugin.report.timeline import timeline_dot, timeline_svg

            draw = timeline_dot if self._path.lower().endswith(".dot") else timeline_svg
            write_text(self._path, draw(result.trace, TRACE_CLAIM))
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
