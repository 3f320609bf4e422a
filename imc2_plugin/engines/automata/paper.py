"""Algorithm 1 of the paper: M independent lassos of A, each tested on B."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from functools import cache, partial

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.contract.answer import Guarantee
from imc2_plugin.contract.options import Options
from imc2_plugin.engines.automata.coding import Alphabet, CodedPair, CodedWord
from imc2_plugin.engines.automata.prepared import graph_of
from imc2_plugin.engines.earliest import Earliest, Worker
from imc2_plugin.kernel.core import Graph, Judge, Meter
from imc2_plugin.kernel.sampling import Sampler
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import budget_bytes
from imc2_plugin.support.progress import announce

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


class PaperSearch:
    """Finds the counterexample with the lowest index, so that the outcome is the same on any number of threads."""

    def __init__(self, pair: CodedPair, options: Options) -> None:
        self.drawn = 0
        self._pair = pair
        self._options = options
        self._total = options.sample_count
        self._earliest = Earliest[tuple[int, CodedWord]]()
        self._next = 0
        self._counterexample: CodedWord | None = None

    @property
    def guarantee(self) -> Guarantee | None:
        complete = self.drawn == self._total and self._counterexample is None
        return guarantee_of(self._options, *self._pair.graphs) if complete else None

    def run(self) -> CodedWord | None:
        self._earliest.run(self._work, self._work, self._helpers())
        if (found := self._earliest.outcome()) is not None:
            self.drawn, self._counterexample = found[0] + 1, found[1]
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
        worker = Worker(self._earliest)
        set_up = cache(lambda: self._sampler(Meter(worker.poll)))

        def draw(block: range) -> tuple[int, CodedWord] | None:
            sampler, b = set_up()
            index = sampler.first_counterexample(b, block.start, block.stop)
            return None if index is None else (index, sampler.draw(index)[:2])

        block = self._claim(0)
        while block and worker.do(block.start, partial(draw, block)):
            block = self._claim(len(block))

    def _claim(self, finished: int) -> range:
        with self._earliest.lock:
            self.drawn += finished
            announce("sampling", self.drawn / self._total)
            size = min(_LARGEST_BLOCK, (self._total - self._next) // (8 * self._options.threads) + _SMALLEST_BLOCK)
            block = range(self._next, min(self._next + size, self._total))
            self._next += len(block)
            return block
