"""Algorithm 1 of the paper: M independent lassos of A, each tested on B."""

from __future__ import annotations

import math
import threading
from collections.abc import Generator, Iterator

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Guarantee
from imc2_plugin.engines.automata.coding import Alphabet, CodedPair, CodedWord
from imc2_plugin.engines.automata.prepared import graph_of
from imc2_plugin.kernel.core import Graph, Judge, Meter
from imc2_plugin.kernel.sampling import Sampler
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import budget_bytes
from imc2_plugin.support.progress import announce
from imc2_plugin.support.threads import start_helper

_LEAST_DEFAULT_VISITS = 11
_SMALLEST_BLOCK, _LARGEST_BLOCK = 128, 8192
_SAMPLES_PER_TURN = 32
_BYTES_PER_THREAD, _BYTES_PER_STATE = 8 << 20, 16


def max_visits(options: Options, *automata: Automaton | Graph) -> int:
    return options.max_visits or max([_LEAST_DEFAULT_VISITS, *(automaton.num_states for automaton in automata)])


def guarantee_of(options: Options, *automata: Automaton | Graph) -> Guarantee:
    """What fruitless samples show. If their number was given, ε follows from it."""
    count = options.sample_count
    epsilon = options.epsilon if options.samples is None else -math.expm1(math.log(options.delta) / count)
    return Guarantee(epsilon, options.delta, max_visits(options, *automata), options.stop_probability, count)


def draw_lassos(automaton: Automaton, options: Options) -> Iterator[Lasso]:
    """Words from the paper's distribution on an automaton, accepted or not."""
    if graph_of(automaton).is_empty:
        raise InputError("the language is empty, so there is no lasso to sample", automaton.name)
    alphabet = Alphabet(automaton)
    membership = alphabet.membership(automaton, Meter(checkpoint))
    sampler = Sampler(membership, max_visits(options, automaton), options.stop_probability, options.seed)
    for index in range(options.sample_count):
        yield alphabet.decode(sampler.draw(index)[:2])


class _OvertakenError(Exception):
    """Another thread has made this one's work useless."""


class PaperSearch:
    """Finds the counterexample with the lowest index, so that the outcome is the same on any number of threads."""

    def __init__(self, pair: CodedPair, options: Options) -> None:
        self.drawn = 0
        self._pair = pair
        self._options = options
        self._total = options.sample_count
        self._lock = threading.Lock()
        self._next = 0
        self._stop = self._total
        self._counterexample: CodedWord | None = None
        self._failure: BaseException | None = None

    @property
    def guarantee(self) -> Guarantee | None:
        complete = self.drawn == self._total and self._counterexample is None
        return guarantee_of(self._options, *self._pair.graphs) if complete else None

    def run(self) -> CodedWord | None:
        helpers: list[threading.Thread] = []
        try:
            for _ in range(self._helpers()):
                if (helper := start_helper(self._work)) is None:
                    break
                helpers.append(helper)
            self._work()
            for helper in helpers:
                helper.join()
        finally:
            first, self._stop = self._stop, 0
        if self._failure is not None:
            raise self._failure
        if self._counterexample is not None:
            self.drawn = first + 1
        return self._counterexample

    def turns(self) -> Generator[int, None, CodedWord | None]:
        """The same search on this thread, a few samples at a time. Yields the work of each turn."""
        meter = Meter(checkpoint)
        sampler, b = self._sampler(meter)
        while self.drawn < self._total:
            before, stop = meter.work, min(self.drawn + _SAMPLES_PER_TURN, self._total)
            index = sampler.first_counterexample(b, self.drawn, stop)
            if index is not None:
                self.drawn, self._counterexample = index + 1, sampler.draw(index)[:2]
                break
            self.drawn = stop
            yield meter.work - before
        return self._counterexample

    def _helpers(self) -> int:
        """Each thread has tables of its own, so the memory budget may allow fewer than were asked for."""
        each = _BYTES_PER_THREAD + _BYTES_PER_STATE * sum(graph.num_states for graph in self._pair.graphs)
        return int(min(self._options.threads - 1, self._total // _SMALLEST_BLOCK, budget_bytes() / each))

    def _sampler(self, meter: Meter) -> tuple[Sampler, Judge]:
        a, b = self._pair.sampled(meter)
        visits = max_visits(self._options, *self._pair.graphs)
        return Sampler(a, visits, self._options.stop_probability, self._options.seed), b

    def _work(self) -> None:
        try:
            self._draw_blocks()
        except _OvertakenError:
            pass
        except Exception as error:
            with self._lock:
                self._stop, self._failure = 0, self._failure or error

    def _draw_blocks(self) -> None:
        block = range(0)

        def poll() -> None:
            checkpoint()
            if block.start >= self._stop:
                raise _OvertakenError

        sampler, b = self._sampler(Meter(poll))
        while block := self._claim(len(block)):
            checkpoint()
            index = sampler.first_counterexample(b, block.start, block.stop)
            if index is not None:
                stem, loop, _ = sampler.draw(index)
                with self._lock:
                    if index < self._stop:
                        self._stop, self._counterexample = index, (stem, loop)
                return

    def _claim(self, finished: int) -> range:
        with self._lock:
            self.drawn += finished
            announce("sampling", self.drawn / self._total)
            size = min(_LARGEST_BLOCK, (self._total - self._next) // (8 * self._options.threads) + _SMALLEST_BLOCK)
            block = range(self._next, min(self._next + size, self._stop))
            self._next += len(block)
            return block
