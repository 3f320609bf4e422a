"""Runs us and the other tools on one pair, each under a cap on time."""

from __future__ import annotations

import multiprocessing
import os
import resource
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

from imc2_plugin import Query, check_inclusion, load
from imc2_plugin.engines.automata.paper import max_visits
from imc2_plugin.plugins.external.conversion import ExplicitPair, SymbolicPair
from imc2_plugin.plugins.external.process import run_child
from imc2_plugin.plugins.external.prover import java_command

MEMORY_CAP = 4 << 30


class Timing(NamedTuple):
    """The verdict is one of ours, or "timeout" or "crash"; those two count as the whole cap."""

    verdict: str
    seconds: float


def forked(job: Callable[[], str], cap: float, rehearsals: int = 0) -> Timing:
    """Time a job in a copy of this process, in which everything is already imported.

    A fresh copy pays for each page of memory that it first writes to. Rehearsals take that out of the timing.
    """

    def child(sender: Connection) -> None:
        with suppress(ValueError):  # there is a lower cap already
            hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
            resource.setrlimit(resource.RLIMIT_DATA, (_data_bytes() + MEMORY_CAP, hard))
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        for _ in range(rehearsals):
            job()
        start = time.perf_counter()
        sender.send(Timing(job(), time.perf_counter() - start))

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=child, args=[sender])
    process.start()
    sender.close()
    try:
        timing: Timing = receiver.recv() if receiver.poll(cap * (1 + rehearsals)) else Timing("timeout", cap)
    except EOFError:
        timing = Timing("crash", cap)
    process.kill()
    process.join()
    receiver.close()
    return timing


def _data_bytes() -> int:
    """What counts against the cap already. Under AddressSanitizer that is terabytes."""
    return int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()


def time_ours(a: object, b: object, cap: float, rehearsals: int = 0, **options: Any) -> Timing:
    timing = forked(lambda: check_inclusion(a, b, **options).verdict, cap, rehearsals)
    return Timing("crash", cap) if timing.verdict == "unknown" else timing  # it has run out of memory


def texts_for_spot(a: Path, b: Path) -> list[str]:
    """HOA files as they are. Spot cannot read BA, so that is converted, outside the timing."""
    query = Query(load(a), load(b))
    if query.a.letters is not None or query.b.letters is not None:
        return list(SymbolicPair(query).hoa_files().values())
    return [text[text.index("HOA:") :] + "\n" for text in (path.read_text(encoding="utf-8") for path in (a, b))]


def time_spot(texts: list[str], cap: float, forq: bool = False, rehearsals: int = 0) -> Timing:
    import spot

    def job() -> str:
        a, b = map(spot.automaton, texts)
        return "included" if (spot.contains_forq if forq else spot.contains)(b, a) else "not-included"

    return forked(job, cap, rehearsals)


def spot_verdict(a: Path, b: Path, cap: float, forq_too: bool = False) -> str:
    texts = texts_for_spot(a, b)
    verdict = time_spot(texts, cap).verdict
    return time_spot(texts, cap, forq=True).verdict if forq_too and verdict in ("timeout", "crash") else verdict


def time_jar(tool: str, jar: Path, a: Path, b: Path, cap: float) -> Timing:
    """A Java tool as a whole process, on the pair converted to BA outside the timing."""
    query = Query(load(a), load(b))
    files, path = ExplicitPair(query).ba_files(), str(jar.resolve())
    if tool == "roll":
        visits = max_visits(query.options, query.a, query.b)
        command = java_command("-jar", path, "include2", "0.001", "0.02", str(visits), *files)
        return time_process(
            command, files, cap, {"Not Included": "not-included", "Exception": "crash", "": "no-counterexample"}
        )
    if tool == "rabit":
        command = java_command("-cp", path, "mainfiles.RABIT", *files, "-fast")
        return time_process(command, files, cap, {"Not included.": "not-included", "Included.": "included"})
    verdicts = {"OUTPUT:false": "not-included", "OUTPUT:true": "included"}
    return time_process(java_command("-jar", path, *files), files, cap, verdicts)


def time_process(command: list[str], files: Mapping[str, str], cap: float, verdicts: Mapping[str, str]) -> Timing:
    """The verdict is that of the first of `verdicts` to occur in the output."""
    start = time.perf_counter()
    outcome = run_child(command, files, cap)
    seconds = time.perf_counter() - start
    if outcome.code is None:
        return Timing("timeout", cap)
    verdict = next((verdict for sign, verdict in verdicts.items() if sign in outcome.output), "crash")
    return Timing(verdict, cap if verdict == "crash" else seconds)


def warm_up() -> None:
    """Pay for imports and parser tables before any fork is timed."""
    import spot

    examples = Path(__file__).parent.parent / "examples"
    for names in (("figure1-A.ba", "figure1-B.ba"), ("arbiter.hoa", "response.hoa")):
        a, b = (examples / name for name in names)
        check_inclusion(a, b)
        check_inclusion(b, a, prover="builtin")
        spot.contains(*map(spot.automaton, texts_for_spot(a, b)))
