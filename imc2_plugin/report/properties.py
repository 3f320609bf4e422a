"""The table for a file of properties."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text

from imc2_plugin.contract.result import Result
from imc2_plugin.formats.source import visible
from imc2_plugin.report.terminal import new_console, print_wrapped, verdict_colour
from imc2_plugin.report.traces import halting_event
from imc2_plugin.report.wording import counted

_VERDICT_WIDTH = len("no-counterexample")


class PropertyTable:
    def __init__(self, names: Sequence[str], has_only_queries: bool) -> None:
        self._has_only_queries = has_only_queries
        self._traces, self._lacks_proof = 0, False
        self._console, self._verdicts = new_console(), Counter[str]()
        self._width = max(cell_len(visible(name)) for name in ["property", *names])
        self._console.print(Text(f"{self._padded('property')}{'verdict':{_VERDICT_WIDTH}}  seconds  trace", "bold"))

    def add(self, name: str, result: Result) -> None:
        answer = result.verdict
        if self._has_only_queries or result.quantifier == "EF":
            answer = "open" if result.holds is None else str(result.holds).lower()
        self._verdicts[answer] += 1
        self._traces += result.trace is not None
        self._lacks_proof |= result.verdict == "no-counterexample"
        verdict = (answer.ljust(_VERDICT_WIDTH), verdict_colour(result))
        rest = f"  {result.seconds:7.3f}  {visible(_remark(result))}".rstrip()
        self._console.print(Text.assemble(self._padded(name), verdict, rest))

    def finish(self, shown: str | None = None) -> None:
        """`shown` is the property whose trace will follow."""
        sentences = [", ".join(f"{count:,} {verdict}" for verdict, count in sorted(self._verdicts.items())) + "."]
        if shown is not None:
            sentences.append(f"The trace of {visible(shown)} follows.")
        if self._traces > (shown is not None):
            sentences.append(f"To see {'a trace' if shown is None else 'another'}, add --property and its id.")
        if self._lacks_proof:
            sentences.append("To find no trace is not a proof; for one, add --prove.")
        if self._verdicts:
            self._console.print()
            print_wrapped(self._console, Text(" ".join(sentences)))

    def _padded(self, name: str) -> str:
        return visible(name) + " " * (self._width + 2 - cell_len(visible(name)))


def _remark(result: Result) -> str:
    if (trace := result.trace) is None:
        return f"({result.reason})" if result.reason else ""
    stem = counted(len(trace.stem), "step")
    if (halt := halting_event(trace)) is not None:
        return f"{stem}; at line {halt.line}, {halt.error}"
    if trace.loop is None:
        return stem
    if not trace.loop and trace.replayed.is_of_a_program and not trace.replayed.waiting:
        return f"{stem}, then the end"
    return f"{stem}, then " + (f"a loop of {len(trace.loop):,}" if trace.loop else "a deadlock")
