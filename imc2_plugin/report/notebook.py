"""How results and automata display themselves in Jupyter."""

from __future__ import annotations

from html import escape

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.result import Result
from imc2_plugin.formats.source import visible
from imc2_plugin.report import wording
from imc2_plugin.report.dot import automaton_dot, is_small
from imc2_plugin.report.pictures import trace_svg
from imc2_plugin.report.svg import laid_out, lasso_svg


def html(value: Automaton | Result) -> str:
    return _automaton_html(value) if isinstance(value, Automaton) else _result_html(value)


def _automaton_html(automaton: Automaton) -> str:
    if not automaton.is_built:
        return _block(f"<p><b>{_text(automaton.name)}</b>, {wording.size(automaton)}</p>")
    picture = laid_out(automaton_dot(automaton)) if is_small(automaton) else "<p>Too large to draw.</p>"
    return _block(
        f"<p><b>{_text(automaton.name)}</b>: {wording.size(automaton)}</p>",
        picture or "<p>Install Graphviz to see it drawn.</p>",
    )


def _result_html(result: Result) -> str:
    parts = [f"<p><b>{wording.headline(result)}</b> {_text(wording.certainty(result))}</p>"]
    if result.trace is not None:
        parts.append(trace_svg(result.trace))
    elif (word := result.counterexample) is not None:
        parts += [lasso_svg(word, wording.claim(result.question, word)), f"<p><code>{_text(word.word)}</code></p>"]
    if result.guarantee is not None:
        parts.append(f"<p>{_text(wording.statement(result.guarantee))}</p>")
    parts += [f"<p>Warning: {_text(warning)}</p>" for warning in result.warnings]
    return _block(*parts, f"<p><small>{_text(wording.provenance(result))}</small></p>")


def _block(*parts: str) -> str:
    # These classes keep MathJax from reading a name with dollar signs as TeX.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _text(text: str) -> str:
    return escape(visible(text))
