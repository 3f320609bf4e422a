"""How the prover starts on two small automata. Most such pairs are decided before a portfolio could be set up.

It has the two methods that decide most often, and the direct simulation that prunes one of them. They go in a fixed
order, with no scheduler. If that decides nothing, the portfolio takes them over as they stand, so no work is lost.
"""

from __future__ import annotations

from imc2_plugin.automata.acceptance import BUCHI, TRUE
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.buchi_form import buchi_form_of, first_limit
from imc2_plugin.engines.automata.coding import CodedWord, Pair
from imc2_plugin.engines.automata.methods import FinishedMethods, Lane
from imc2_plugin.engines.automata.proof import proof_of
from imc2_plugin.engines.automata.shrink import confirmed
from imc2_plugin.kernel.core import Meter, OutOfWorkError
from imc2_plugin.kernel.proving import BuchiForm, DirectSimulation, FairSimulation, Product, SafraForests
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError

TURNS = (4_000, 8_000, 12_000, 16_000, 20_000, 30_000)  # the work that each method gets, in turn
_MOST_STATES_TO_PRUNE = 512
_MOST_WORK = 3 * sum(TURNS)
_MOST_EDGES, _MOST_SETS = 4_000, 4  # of a side that has to be brought into Büchi form
_INCLUDED = Answer("included", decided_by="builtin")


class Opening:
    """Once it has decided, it is a finished `ProofAttempt`."""

    was_interrupted, work = False, 0

    def __init__(self, pair: Pair, form: BuchiForm, most_work: float) -> None:
        self.counterexample: CodedWord | None = None
        self.proof: FinishedMethods | None = None
        self.lane = Lane(pair, Meter(checkpoint, most_work))
        self.form, self.b = form, self.lane.stepper(form)
        self.is_bold = form.has_entries
        self.game: FairSimulation | None = None
        self.pruning: DirectSimulation | None = None
        self.simulation: DirectSimulation | None = None  # the same, once it has finished and prunes something
        self.product = self._new_product()
        self.form_of_a: BuchiForm | None = None
        self._pair = pair
        self.finished = False

    @property
    def is_refuted(self) -> bool:
        return self.counterexample is not None

    @property
    def memory(self) -> int:
        return self.product.memory + (self.game.memory if self.game else 0)

    @property
    def lost_game(self) -> FairSimulation | None:
        """The positions that Duplicator wins in it still cut the product off."""
        return self.game if self.game is not None and self.game.finished else None

    def take_turn(self, held_elsewhere: int = 0) -> None:
        """Its only one."""
        for work in TURNS:
            if self._determinize(work) or self._simulate(work):
                self.finished = True
                return
            self._prepare_pruning(work)

    def answer(self, query: Query, obstacle: Exception | None) -> Answer:
        if self.proof is not None and query.conjunction is None:  # nobody could ask for the proof
            return _INCLUDED
        if self.proof is not None:
            return Answer("included", decided_by="builtin", proof=proof_of(self._pair, self.proof))
        assert self.counterexample is not None
        return Answer("not-included", confirmed(query, self._pair, self.counterexample), decided_by="builtin")

    def close(self) -> None:
        """It has no thread, and nothing refers back to it."""

    def _new_product(self) -> Product:
        product = Product(self.lane.cover, SafraForests(self.form, self.b, self.simulation, self.is_bold))
        if self.game is not None and self.game.finished:
            product.use_wins(self.game)
        return product

    def _determinize(self, work: int) -> bool:
        """Returns whether it has decided, as `_simulate` does."""
        self.product.run(work)
        word = self.product.counterexample
        if self.product.proved:
            self.proof = FinishedMethods(self.product, self.lost_game, self.form_of_a, self.form)
        elif word and self.is_bold and self._pair.memberships(self.lane.meter)[1].accepts(*word):
            self.is_bold = False
            self.product = self._new_product()
        else:
            self.counterexample = word
        return self.proof is not None or self.counterexample is not None

    def _simulate(self, work: int) -> bool:
        if self.game is None:
            a = self._pair.a
            if a.acceptance not in (BUCHI, TRUE):
                self.form_of_a = _small_form(a)
                if self.form_of_a is None:
                    return False
            self.game = FairSimulation(self.lane.cover, self.form_of_a, self.form, self.b, 0)
        self.game.run(work)
        if self.game.proved:
            self.proof = FinishedMethods(None, self.game, self.form_of_a, self.form)
        elif self.game.finished:
            self.product.use_wins(self.game)
        return self.proof is not None

    def _prepare_pruning(self, work: int) -> None:
        assert self.form.graph is not None
        if self.pruning is None and 1 < self.form.graph.num_states <= _MOST_STATES_TO_PRUNE:
            self.pruning = DirectSimulation(self.b)
        if self.pruning is not None and not self.pruning.finished:
            self.pruning.run(work)
            if self.pruning.finished and not self.pruning.is_trivial:
                self.simulation = self.pruning
                self.product = self._new_product()


def played_opening(pair: Pair, most_work: float) -> Opening | None:
    """None if the pair is not for it. The portfolio then starts afresh, and reports whatever is in the way."""
    if pair.graphs[0].is_empty or pair.found is not None or most_work < _MOST_WORK:
        return None
    try:
        if (form := _small_form(pair.b)) is None:
            return None
        opening = Opening(pair, form, most_work)
        opening.take_turn()
    except (InputError, MemoryError, OutOfWorkError):
        return None
    return opening


def _small_form(automaton: Automaton) -> BuchiForm | None:
    if automaton.num_sets > _MOST_SETS or automaton.num_edges > _MOST_EDGES:
        return None
    form = buchi_form_of(automaton, first_limit(automaton))
    return None if form.graph is None else form
