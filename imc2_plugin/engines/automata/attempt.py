"""One inclusion being decided by tasks that take turns, within budgets of work and memory."""

from __future__ import annotations

from collections.abc import Callable, Collection, Generator, Iterable
from functools import partial
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

from imc2_plugin.contract.answer import Answer, Proof
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.coding import CodedPair, CodedWord
from imc2_plugin.engines.automata.paper import PaperSearch
from imc2_plugin.engines.automata.shrink import confirmed
from imc2_plugin.engines.turns import Task, Turns
from imc2_plugin.kernel.core import Meter, OutOfWorkError
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import LimitError
from imc2_plugin.support.memory import OverBudgetError, over_budget

if TYPE_CHECKING:
    from imc2_plugin.engines.lanes import Crew

# The share of the work that each task gets while it runs.
SHARES = {
    "product": 1.0,
    "determinization": 1.0,
    "pruning": 0.5,
    "simulation": 1.0,
    "lookahead": 1.0,
    "mirror": 1.0,
    "pebbles": 3.0,  # its units take a third of the time
    "tableau": 1.0,
    "guided": 0.3,
    "paper": 0.1,
}
PROOF_METHODS = SHARES.keys() - {"guided", "paper"}

_DELAY_OF_PAPER = 60_000  # a small pair is decided in less time than the samples take to set up
_WORK_BEFORE_MEMORY_COUNTS = 50_000
_WORK_BEFORE_ROUNDS = 5_000_000  # until then, a turn is shorter than it takes to wake a thread

Pair = TypeVar("Pair", bound=CodedPair)
Finished = TypeVar("Finished")  # the methods that have proved the inclusion


class Table(Protocol):
    @property
    def memory(self) -> int: ...


class Method(Table, Protocol):
    @property
    def finished(self) -> bool: ...

    def run(self, work: int) -> None: ...


class Gauge(Protocol):
    """It counts the work of some methods. Those that share one share tables too, and make a lane."""

    @property
    def work(self) -> int: ...


class Search:
    """A search for a word as a method, which is its own gauge. Its tables are bounded, and do not count."""

    memory = 0

    def __init__(self, turns: Generator[int, None, CodedWord | None]) -> None:
        self._turns, self.work, self.finished = turns, 0, False
        self.word: CodedWord | None = None

    def run(self, work: int) -> None:
        limit = self.work + work
        try:
            while self.work < limit:
                self.work += next(self._turns)
        except StopIteration as end:
            self.finished, self.word = True, end.value
        except OverBudgetError:  # it shares no table with the others
            self.finished = True


class Attempt(Generic[Pair, Finished]):
    """Its tasks refer back to it, so `close` it to free their memory at once."""

    def __init__(self, pair: Pair, options: Options, tasks: Collection[str], most_work: float) -> None:
        self.counterexample: CodedWord | None = None
        self.decided_by = "builtin"
        self.proof: Finished | None = None
        self.paper: PaperSearch | None = None
        self.was_interrupted = False
        self.pair = pair
        self.options = options
        self._wanted = tasks
        self._most_work = most_work
        self._turns = Turns()
        self._meter = Meter(checkpoint, most_work)
        self._running: dict[str, Method] = {}
        self._gauges: dict[str, Gauge] = {}
        self._crew: Crew | None = None
        self._done_ahead: dict[str, int] = {}  # the work of a round, before the tasks have heard of it

    @property
    def finished(self) -> bool:
        """With neither a counterexample nor a proof, it has run out of memory or of `most_work`."""
        return not self._turns or self.counterexample is not None or self.proof is not None

    @property
    def is_refuted(self) -> bool:
        return self.counterexample is not None

    @property
    def work(self) -> int:
        return self._turns.work

    @property
    def memory(self) -> int:
        return sum(table.memory for table in {*self._kept_tables(), *self._running.values()} if table)

    def take_turn(self, held_elsewhere: int = 0) -> None:
        try:
            if self._turns.work < _WORK_BEFORE_ROUNDS:
                self._turns.take()
            else:
                self._play_round()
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

    def answer(self, query: Query, obstacle: Exception | None) -> Answer:
        samples, guarantee = (0, None) if self.paper is None else (self.paper.drawn, self.paper.guarantee)
        if self.counterexample is not None:
            word = confirmed(query, self.pair, self.counterexample)
            return Answer("not-included", word, decided_by=self.decided_by, samples=samples)
        if self.proof is not None:
            return Answer("included", decided_by=self.decided_by, samples=samples, proof=self._as_proof(self.proof))
        return Answer("unknown", reason=self._reason(obstacle), samples=samples, guarantee=guarantee)

    def close(self) -> None:
        self._turns.clear()
        self._running.clear()
        self._gauges.clear()
        if self._crew is not None:
            self._crew.close()

    def _reason(self, obstacle: Exception | None) -> str:
        if obstacle is None:
            return over_budget("the built-in prover", self.options.max_memory)
        if isinstance(obstacle, LimitError):
            return obstacle.reason
        if isinstance(obstacle, MemoryError):
            return "the built-in prover ran out of memory"
        return f"the built-in prover cannot go on: {obstacle}"

    def _as_proof(self, finished: Finished, /) -> Proof:
        raise NotImplementedError

    def _kept_tables(self) -> Iterable[Table | None]:
        """Those that outlive the method that has made them."""
        raise NotImplementedError

    def _play_round(self) -> None:
        """The methods work side by side, and only then do their tasks act on that, in a fixed order."""
        plan, lanes = self._turns.plan_round(), dict[Gauge, list[Callable[[], None]]]()
        self._done_ahead.clear()
        for name in sorted(plan.keys() & self._running.keys(), key=lambda name: (-plan[name], name)):
            lanes.setdefault(self._gauges[name], []).append(partial(self._work_ahead, name, plan[name]))
        if self._crew is None:
            from imc2_plugin.engines.lanes import Crew

            self._crew = Crew(self.options.threads)
        self._crew.run(list(lanes.values()))
        for name in plan:
            if name in self._turns and not self.finished:
                self._turns.take(name)

    def _work_ahead(self, name: str, work: int) -> None:
        gauge = self._gauges[name]
        before = gauge.work
        self._running[name].run(work)
        self._done_ahead[name] = gauge.work - before

    def _add(self, name: str, task: Task, delay: int = 0) -> None:
        if name in self._wanted:
            self._done_ahead.pop(name, None)
            self._turns.add(name, task, SHARES[name], delay)

    def _add_samples(self) -> None:
        if self.options.strategy == "auto":
            self._add("paper", self._sample(), _DELAY_OF_PAPER)

    def _run(self, name: str, method: Method, gauge: Gauge | None = None) -> Task:
        self._running[name], self._gauges[name] = method, gauge or self._meter
        while True:
            if name not in self._done_ahead:
                self._work_ahead(name, self._turns.length)
            work = self._done_ahead.pop(name)
            if method.finished:
                del self._running[name], self._gauges[name]
                return
            yield work

    def _search(self, name: str, turns: Generator[int, None, CodedWord | None]) -> Task:
        search = Search(turns)
        yield from self._run(name, search, search)
        if search.word is not None:
            self.counterexample, self.decided_by = search.word, name

    def _keep_within(self, budget: float) -> None:
        """Give up the method that holds most, until the rest fit."""
        while self.memory > budget and (held := {name: x.memory for name, x in self._running.items() if x.memory}):
            name = max(held, key=held.__getitem__)
            del self._running[name]
            self._turns.remove(name)

    @property
    def _memory_budget(self) -> float:
        return self.options.max_memory * 2**20

    def _sample(self) -> Task:
        self.paper = PaperSearch(self.pair, self.options)
        yield from self._search("paper", self.paper.turns())
