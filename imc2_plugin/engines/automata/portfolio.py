"""The methods of the built-in prover, and the searches that take turns with them. docs/prover.md explains each."""

from __future__ import annotations

import math
from collections.abc import Collection, Generator, Iterable
from typing import TypeAlias

from imc2_plugin.automata.acceptance import BUCHI, TRUE
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.answer import Proof
from imc2_plugin.contract.options import Options
from imc2_plugin.engines.automata.attempt import SHARES, Attempt, Table
from imc2_plugin.engines.automata.buchi_form import buchi_form_of, first_limit
from imc2_plugin.engines.automata.coding import Pair
from imc2_plugin.engines.automata.conditions import a_without_b
from imc2_plugin.engines.automata.guided import GuidedSearch
from imc2_plugin.engines.automata.methods import FinishedMethods, Lane
from imc2_plugin.engines.automata.opening import TURNS, Opening
from imc2_plugin.engines.automata.proof import proof_of
from imc2_plugin.engines.turns import Task
from imc2_plugin.kernel.core import Graph, Meter, Stepper
from imc2_plugin.kernel.proving import (
    BuchiForm,
    DirectSimulation,
    FairSimulation,
    PebbleGame,
    Product,
    SafraForests,
    SingleRun,
)
from imc2_plugin.support.clock import checkpoint

# A small pair is decided in less time than these take to set up.
_DELAY_OF_GUIDED, _DELAY_OF_MIRROR = 20_000, 100_000
_DELAY_AFTER_OPENING = 100_000  # of the guided search. Most pairs that have survived one hold
_WORK_PER_CONVERTED_EDGE, _BYTES_PER_CONVERTED_EDGE = 20, 80
_LONGEST_LOOKAHEAD = 6
_DISCOUNT_FOR_SURVIVORS = {2: 6, 3: 16}  # a game of pebbles that has got so far is likely to be won
_SHARE_AFTER_PEBBLES = 3  # the determinization is then likely to end soon
_DELAY_OF_PEBBLES, _DELAY_OF_THREE_PEBBLES = 300_000, 15_000_000
_MOST_STATES_FOR_PEBBLES = {2: 8_000, 3: 319}

_Game: TypeAlias = Generator[int, None, FairSimulation | None]


class Portfolio(Attempt[Pair, FinishedMethods]):
    """Decides L(a) ⊆ L(b) for two automata, a turn at a time."""

    def __init__(
        self,
        pair: Pair,
        options: Options,
        tasks: Collection[str] = SHARES,
        most_work: float = math.inf,
        opening: Opening | None = None,
    ) -> None:
        """It goes on from an `opening` that has not decided."""
        super().__init__(pair, options, tasks, most_work)
        self._sets = opening.lane if opening else Lane(pair, self._meter)
        self._meter = self._sets.meter
        self._has_been_bold = opening is not None
        self._games: Lane | None = None
        self._pebbles: PebbleGame | None = None
        self._form: BuchiForm | None = None
        self._form_of_a: BuchiForm | None = None
        self._game: FairSimulation | None = None
        self._simulation: DirectSimulation | None = None
        if pair.graphs[0].is_empty:
            self.proof, self.decided_by = FinishedMethods(), "emptiness"
            return
        if pair.found is not None:
            self.counterexample = pair.found
            return
        if "product" in tasks and pair.b.acceptance not in (BUCHI, TRUE):
            self._add("product", self._follow_single_run(opening))
        else:
            self._start_on_buchi_form(opening)
        if options.strategy != "paper":
            self._add("guided", self._search_guided(), _DELAY_AFTER_OPENING if opening else _DELAY_OF_GUIDED)
        self._add_samples()

    def _kept_tables(self) -> Iterable[Table | None]:
        proof = self.proof or FinishedMethods()
        covers = self._sets.cover, self._games.cover if self._games else None
        games = self._game, self._pebbles, self._simulation, proof.game
        return *covers, *games, self._form, self._form_of_a, proof.product

    def _as_proof(self, methods: FinishedMethods) -> Proof:
        return proof_of(self.pair, methods)

    def _lane_of_games(self) -> Lane:
        self._games = self._games or Lane(self.pair, Meter(checkpoint, self._most_work))
        return self._games

    def _search_guided(self) -> Task:
        yield from self._search("guided", GuidedSearch(self.pair, self.options).turns())

    def _follow_single_run(self, opening: Opening | None) -> Task:
        """A deterministic B needs no conversion, whatever its condition."""
        joint = a_without_b(self.pair.a, self.pair.b)
        product = Product(self._sets.cover, SingleRun(self.pair.graphs[0], self._sets.b, joint))
        yield from self._run("product", product)
        self.counterexample = product.counterexample
        if product.proved:
            self.proof = FinishedMethods(product)
        elif self.counterexample is None:
            self._start_on_buchi_form(opening)

    def _start_on_buchi_form(self, opening: Opening | None) -> None:
        cost = _WORK_PER_CONVERTED_EDGE * self.pair.graphs[1].size
        if opening is not None:
            self._take_over(opening)
        elif cost < self._most_work:
            self._turns.add("conversion", self._convert(), 1, cost // 4)

    def _buchi_form(self, automaton: Automaton) -> Generator[int, None, BuchiForm | None]:
        most_edges = first_limit(automaton)
        affordable = int(self._memory_budget / _BYTES_PER_CONVERTED_EDGE)
        while (form := buchi_form_of(automaton, most_edges)).graph is None:
            if most_edges >= affordable:
                return None
            yield most_edges * _WORK_PER_CONVERTED_EDGE
            most_edges = min(4 * most_edges, affordable)
        return form

    def _convert(self) -> Task:
        form = yield from self._buchi_form(self.pair.b)
        if form is None or form.graph is None:
            return
        self._form, b = form, self._sets.stepper(form)
        self._add("determinization", self._determinize(form, b))
        yield 1  # a small pair is decided before the others are needed
        self._add("simulation", self._simulate(form))
        self._add_later_methods(form, b)

    def _take_over(self, opening: Opening) -> None:
        form, b, done = opening.form, opening.b, sum(TURNS)
        self._form, self._form_of_a = form, opening.form_of_a
        self._game, self._simulation = opening.lost_game, opening.simulation
        self._add("determinization", self._explore(opening.product, form, b, opening.is_bold), done)
        if self._game is None:
            self._add("simulation", self._simulate(form, opening.game), done)
        else:
            self._add("lookahead", self._look_ahead(form), done)
        self._add_later_methods(form, b, opening.pruning)

    def _add_later_methods(self, form: BuchiForm, b: Stepper, pruning: DirectSimulation | None = None) -> None:
        assert form.graph is not None
        pairs = form.graph.num_states**2
        self._add("mirror", self._mirror(form), _DELAY_OF_MIRROR)
        if pruning is None or not pruning.finished:
            self._add("pruning", self._prepare_pruning(form, form.graph, b, pruning), form.graph.size + pairs // 16)
        self._add("pebbles", self._play_pebbles(form, form.graph.num_states), _DELAY_OF_PEBBLES + 2 * pairs)

    def _determinize(self, form: BuchiForm, b: Stepper, is_bold: bool = False) -> Task:
        product = Product(self._sets.cover, SafraForests(form, b, self._simulation, is_bold))
        return self._explore(product, form, b, is_bold)

    def _explore(self, product: Product, form: BuchiForm, b: Stepper, is_bold: bool) -> Task:
        if self._game is not None:
            product.use_wins(self._game)
        if self._pebbles is not None:
            product.use_pebbles(self._pebbles)
        yield from self._run("determinization", product)
        word = product.counterexample
        if product.proved:
            self.proof = FinishedMethods(product, self._game, self._form_of_a, form, self._pebbles)
        elif word and is_bold and self.pair.memberships(self._meter)[1].accepts(*word):
            del product
            yield from self._determinize(form, b)
        else:
            self.counterexample = word

    def _prepare_pruning(self, form: BuchiForm, graph: Graph, b: Stepper, begun: DirectSimulation | None) -> Task:
        """For a determinization that is taking long: it starts again, with B's direct simulation and boldly."""
        if graph.num_states and graph.num_states**2 / 8 < self._memory_budget / 4:
            simulation = begun or DirectSimulation(b)
            yield from self._run("pruning", simulation)
            self._simulation = None if simulation.is_trivial else simulation
        if self._simulation is not None or (form.has_entries and not self._has_been_bold):
            self._running.pop("determinization", None)
            self._add("determinization", self._determinize(form, b, is_bold=form.has_entries))
            if self._pebbles is not None:
                self._turns.reweigh("determinization", _SHARE_AFTER_PEBBLES)

    def _play(self, name: str, form: BuchiForm, lookahead: int = 0) -> _Game:
        """A simulation game, to its end. Returns it unless Duplicator has won, or A cannot be converted."""
        if self.pair.a.acceptance not in (BUCHI, TRUE) and self._form_of_a is None:
            form_of_a = yield from self._buchi_form(self.pair.a)
            if form_of_a is None:
                return None
            self._form_of_a = self._form_of_a or form_of_a
        lane = self._lane_of_games()
        game = FairSimulation(
            lane.cover, self._form_of_a, form, lane.stepper(form), lookahead, mirrors=name == "mirror"
        )
        weight = max(1, lookahead)  # each further letter is less likely to help
        return (yield from self._finish(name, game, form, lane, weight))

    def _finish(self, name: str, game: FairSimulation, form: BuchiForm, lane: Lane, weight: int = 1) -> _Game:
        for work in self._run(name, game, lane.meter):
            yield work * weight
        if game.proved:
            self.proof = FinishedMethods(None, game, self._form_of_a, form)
        return None if game.proved else game

    def _mirror(self, form: BuchiForm) -> Task:
        """For a B that is an edited copy of A, however large."""
        yield from self._play("mirror", form)

    def _simulate(self, form: BuchiForm, begun: FairSimulation | None = None) -> Task:
        game = self._finish("simulation", begun, form, self._sets) if begun else self._play("simulation", form)
        self._game = yield from game
        if self._game is not None:
            if isinstance(product := self._running.get("determinization"), Product):
                product.use_wins(self._game)
            self._add("lookahead", self._look_ahead(form))

    def _look_ahead(self, form: BuchiForm) -> Task:
        for lookahead in range(1, _LONGEST_LOOKAHEAD + 1):
            if not (yield from self._play("lookahead", form, lookahead)):
                return

    def _play_pebbles(self, form: BuchiForm, states: int) -> Task:
        """Their wins cut the determinization off. If that has been given up, it starts again."""
        for pebbles, most_states in _MOST_STATES_FOR_PEBBLES.items():
            positions = (2 * (states + 64)) ** pebbles  # at most. Four tables have a bit for each
            if states > most_states or positions / 2 > self._memory_budget / 4:
                return
            lane = self._lane_of_games()
            game = PebbleGame(lane.cover, form, lane.stepper(form), pebbles)
            for work in self._run("pebbles", game, lane.meter):
                yield 1 + work // _DISCOUNT_FOR_SURVIVORS[pebbles] if game.has_survived else work
            if game.has_wins:
                self._pebbles = game
                if isinstance(product := self._running.get("determinization"), Product):
                    product.use_pebbles(game)
                elif "determinization" not in self._turns:
                    self._add("determinization", self._determinize(form, self._sets.stepper(form)))
                self._turns.reweigh("determinization", _SHARE_AFTER_PEBBLES)
            self._turns.postpone("pebbles", _DELAY_OF_THREE_PEBBLES + states**3)
            yield 0
