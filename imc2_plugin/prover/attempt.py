"""One inclusion being decided by tasks that take turns, within budgets of work and memory."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Any, Generic, Protocol, TypeVar

from imc2_plugin.contract.options import Options
from imc2_plugin.kernel.core import Meter, OutOfWorkError
from imc2_plugin.prover.turns import Task, Turns
from imc2_plugin.search.coding import CodedPair, CodedWord
from imc2_plugin.search.paper import PaperSearch
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.memory import OverBudgetError

# The share of the work that each task gets while it runs.
SHARES = {
    "product": 1.0,
    "determinization": 1.0,
    "pruning": 0.5,
    "simulation": 1.0,
    "lookahead": 0.5,
    "mirror": 1.0,
    "tableau": 1.0,
    "guided": 0.3,
    "paper": 0.1,
}
PROOF_METHODS = SHARES.keys() - {"guided", "paper"}

_DELAY_OF_PAPER = 60_000  # a small pair is decided in less time than the samples take to set up
_WORK_BEFORE_MEMORY_COUNTS = 50_000

Pair = TypeVar("Pair", bound=CodedPair)
Proof = TypeVar("Proof")


class Table(Protocol):
    @property
    def memory(self) -> int: ...


class Method(Table, Protocol):
    @property
    def finished(self) -> bool: ...

    def run(self, work: int) -> None: ...


class Attempt(Generic[Pair, Proof]):
    """Its tasks refer back to it, so `close` it to free their memory at once."""

    def __init__(self, pair: Pair, options: Options, tasks: Collection[str], most_work: float) -> None:
        self.counterexample: CodedWord | None = None
        self.decided_by = "builtin"
        self.proof: Proof | None = None
        self.paper: PaperSearch | None = None
        self.was_interrupted = False
        self.pair = pair
        self.options = options
        self._wanted = tasks
        self._most_work = most_work
        self._turns = Turns()
        self._meter = Meter(checkpoint, most_work)
        self._running: dict[str, Method] = {}

    @property
    def finished(self) -> bool:
        """With neither a counterexample nor a proof, it has run out of memory or of `most_work`."""
        return not self._turns or self.counterexample is not None or self.proof is not None

    @property
    def work(self) -> int:
        return self._turns.work

    @property
    def memory(self) -> int:
        return sum(table.memory for table in {*self._kept_tables(), *self._running.values()} if table)

    def take_turn(self, held_elsewhere: int = 0) -> None:
        """`held_elsewhere` counts the bytes that others have taken from the same budget."""
        try:
            self._turns.take()
        except OutOfWorkError:
            self.close()
        except BaseException:  # the methods share tables, which an exception may leave in any state
            self.was_interrupted = True
            self.close()
            raise
        if self._turns.work > self._most_work:
            self.close()
        elif self._turns.work > _WORK_BEFORE_MEMORY_COUNTS and not self.finished:
            self._keep_within(self._memory_budget - held_elsewhere)

    def close(self) -> None:
        self._turns.clear()
        self._running.clear()

    def _kept_tables(self) -> Iterable[Table | None]:
        """Those that outlive the method that has made them."""
        raise NotImplementedError

    def _add(self, name: str, task: Task, delay: int = 0) -> None:
        if name in self._wanted:
            self._turns.add(name, task, SHARES[name], delay)

    def _add_samples(self) -> None:
        if self.options.strategy == "auto":
            self._add("paper", self._sample(), _DELAY_OF_PAPER)

    def _run(self, name: str, method: Method) -> Task:
        self._running[name] = method
        while True:
            before = self._meter.work
            method.run(self._turns.length)
            if method.finished:
                del self._running[name]
                return
            yield self._meter.work - before

    def _keep_within(self, budget: float) -> None:
        """Give up the method that holds most, until the rest fit."""
        while self._running and self.memory > budget:
            name = max(self._running, key=lambda name: self._running[name].memory)
            del self._running[name]
            self._turns.remove(name)

    @property
    def _memory_budget(self) -> float:
        return self.options.max_memory * 2**20

    def _sample(self) -> Task:
        self.paper = PaperSearch(self.pair, self.options)
        with suppress(OverBudgetError):  # the samples share no table with the methods
            if word := (yield from self.paper.turns()):
                self.counterexample, self.decided_by = word, "paper"


AnyAttempt = Attempt[Any, Any]
