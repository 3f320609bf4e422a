"""Tables and cactus plots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from benchmarks.peers import Timing

VERDICTS = ("not-included", "included", "no-counterexample", "timeout", "crash")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """In Markdown."""
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(_cell, line)) + " |\n" for line in lines)


def _cell(value: object) -> str:
    return (f"{value:.3g}" if value < 1000 else f"{value:,.0f}") if isinstance(value, float) else str(value)


def verdict_table(timings: Mapping[str, Sequence[Timing]]) -> str:
    """A miss is a pair that a tool leaves unrefuted, though it answers and another tool refutes it."""
    refutable = [any(t.verdict == "not-included" for t in pair) for pair in zip(*timings.values(), strict=True)]
    rows = []
    for tool, results in timings.items():
        counts = Counter(result.verdict for result in results)
        misses = sum(r and t.verdict in VERDICTS[1:3] for r, t in zip(refutable, results, strict=True))
        rows.append(
            [tool, *(counts[verdict] for verdict in VERDICTS), misses, f"{sum(t.seconds for t in results):.1f}"]
        )
    return table(["tool", *VERDICTS, "misses", "seconds"], rows)


def cactus(timings: Mapping[str, Sequence[Timing]], path: Path, title: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for tool, results in timings.items():
        seconds = sorted(result.seconds for result in results if result.verdict not in ("timeout", "crash"))
        axes.step(seconds, range(1, len(seconds) + 1), where="post", label=tool)
    axes.set(xscale="log", xlabel="seconds for one problem", ylabel="problems answered in that time")
    axes.set_title(title, parse_math=False)
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


def publish(text: str, folder: Path, name: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")
    print(text)
