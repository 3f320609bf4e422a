"""The methods of the built-in prover, and the searches that take turns with them. docs/prover.md explains each."""

from __future__ import annotations

import math
from collections.abc import Collection, Generator, Iterable
from functools import partial
from typing import NamedTuple

from imc2_plugin.automata.acceptance import BUCHI, TRUE
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.options import Options
from imc2_plugin.kernel.core import Graph, Stepper
from imc2_plugin.kernel.proving import (
    BuchiForm,
    DirectSimulation,
    FairSimulation,
    LetterCover,
    Product,
    SafraForests,
    SingleRun,
)
from imc2_plugin.prover.attempt import SHARES, Attempt, Table
from imc2_plugin.prover.buchi_form import buchi_form_of
from imc2_plugin.prover.diagram_cover import split_by_diagrams
from imc2_plugin.prover.turns import Task
from imc2_plugin.search.coding import Pair
from imc2_plugin.search.conditions import a_without_b
from imc2_plugin.search.guided import GuidedSearch

# A small pair is decided in less time than these take to set up.
_DELAY_OF_GUIDED, _DELAY_OF_MIRROR = 20_000, 100_000
_WORK_PER_CONVERTED_EDGE, _BYTES_PER_CONVERTED_EDGE = 20, 80
_FIRST_CONVERTED_EDGES = 50_000
_LONGEST_LOOKAHEAD = 6


class Proof(NamedTuple):
    """The finished methods that show an inclusion. Without a product the game does so alone, unless A is empty."""

    product: Product | None = None
    game: FairSimulation | None = None
    form_of_a: BuchiForm | None = None
    form_of_b: BuchiForm | None = None


class Portfolio(Attempt[Pair, Proof]):
    """Decides L(a) ⊆ L(b) for two automata, a turn at a time."""

    def __init__(
        self, pair: Pair, options: Options, tasks: Collection[str] = SHARES, most_work: float = math.inf
    ) -> None:
        super().__init__(pair, options, tasks, most_work)
        self._letters = pair.alphabet.new_letters()
        a, self._b = pair.steppers(self._letters, self._meter)
        self._cover = LetterCover(a, self._b, partial(split_by_diagrams, pair))
        self._form: BuchiForm | None = None
        self._form_of_a: BuchiForm | None = None
        self._game: FairSimulation | None = None
        self._simulation: DirectSimulation | None = None
        if pair.graphs[0].is_empty:
            self.proof, self.decided_by = Proof(), "emptiness"
            return
        if "product" in tasks and pair.b.acceptance not in (BUCHI, TRUE):
            self._add("product", self._follow_single_run())
        else:
            self._start_conversion()
        if options.strategy != "paper":
            self._add("guided", self._search_guided(), _DELAY_OF_GUIDED)
        self._add_samples()

    def _kept_tables(self) -> Iterable[Table | None]:
        proof = self.proof or Proof()
        return self._cover, self._form, self._form_of_a, self._game, self._simulation, proof.product, proof.game

    def _search_guided(self) -> Task:
        if word := (yield from GuidedSearch(self.pair, self.options).turns()):
            self.counterexample, self.decided_by = word, "guided"

    def _follow_single_run(self) -> Task:
        """A deterministic B needs no conversion, whatever its condition."""
        joint = a_without_b(self.pair.a, self.pair.b)
        product = Product(self._cover, SingleRun(self.pair.graphs[0], self._b, joint))
        yield from self._run("product", product)
        self.counterexample = product.counterexample
        if product.proved:
            self.proof = Proof(product)
        elif self.counterexample is None:
            self._start_conversion()

    def _start_conversion(self) -> None:
        cost = _WORK_PER_CONVERTED_EDGE * self.pair.graphs[1].size
        if cost < self._most_work:
            self._turns.add("conversion", self._convert(), 1, cost // 4)

    def _buchi_form(self, automaton: Automaton) -> Generator[int, None, BuchiForm | None]:
        """It can be exponential in the condition, so it is tried under a growing limit."""
        most_edges = _FIRST_CONVERTED_EDGES + 8 * automaton.num_edges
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
        self._form = form
        b = Stepper(form.graph, self._letters, self.pair.mappings[1], self._meter)
        self._add("determinization", self._determinize(form, b))
        self._add("simulation", self._simulate(form, b))
        self._add("mirror", self._mirror(form, b), _DELAY_OF_MIRROR)
        self._add(
            "pruning", self._prepare_pruning(form, form.graph, b), form.graph.size + form.graph.num_states**2 // 16
        )

    def _determinize(self, form: BuchiForm, b: Stepper, is_bold: bool = False) -> Task:
        product = Product(self._cover, SafraForests(form, b, self._simulation, is_bold))
        if self._game is not None:
            product.use_wins(self._game)
        yield from self._run("determinization", product)
        word = product.counterexample
        if product.proved:
            self.proof = Proof(product, self._game, self._form_of_a, form)
        elif word and is_bold and self.pair.memberships(self._meter)[1].accepts(*word):
            del product
            yield from self._determinize(form, b)
        else:
            self.counterexample = word

    def _prepare_pruning(self, form: BuchiForm, graph: Graph, b: Stepper) -> Task:
        """For a determinization that is taking long: it starts again, with B's direct simulation and boldly."""
        if graph.num_states and graph.num_states**2 / 8 < self._memory_budget / 4:
            simulation = DirectSimulation(b)
            yield from self._run("pruning", simulation)
            self._simulation = None if simulation.is_trivial else simulation
        if self._simulation is not None or form.has_entries:
            self._running.pop("determinization", None)
            self._add("determinization", self._determinize(form, b, is_bold=form.has_entries))

    def _play(
        self, name: str, form: BuchiForm, b: Stepper, lookahead: int = 0
    ) -> Generator[int, None, FairSimulation | None]:
        """A simulation game, to its end. Returns it unless Duplicator has won, or A cannot be converted."""
        if self.pair.a.acceptance not in (BUCHI, TRUE) and self._form_of_a is None:
            form_of_a = yield from self._buchi_form(self.pair.a)
            if form_of_a is None:
                return None
            self._form_of_a = self._form_of_a or form_of_a
        game = FairSimulation(self._cover, self._form_of_a, form, b, lookahead, mirrors=name == "mirror")
        for work in self._run(name, game):
            yield work * max(1, lookahead)  # each further letter is less likely to help
        if game.proved:
            self.proof = Proof(None, game, self._form_of_a, form)
        return None if game.proved else game

    def _mirror(self, form: BuchiForm, b: Stepper) -> Task:
        """For a B that is an edited copy of A, however large."""
        yield from self._play("mirror", form, b)

    def _simulate(self, form: BuchiForm, b: Stepper) -> Task:
        self._game = yield from self._play("simulation", form, b)
        if self._game is not None:
            if isinstance(product := self._running.get("determinization"), Product):
                product.use_wins(self._game)
            self._add("lookahead", self._look_ahead(form, b))

    def _look_ahead(self, form: BuchiForm, b: Stepper) -> Task:
        for lookahead in range(1, _LONGEST_LOOKAHEAD + 1):
            if not (yield from self._play("lookahead", form, b, lookahead)):
                return
