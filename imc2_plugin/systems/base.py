"""What all kinds of system have in common."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, Self

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import true_propositions
from imc2_plugin.automata.spelling import as_valuations
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.errors import InputError, nearest, quoted
from imc2_plugin.systems.cursor import Walkable
from imc2_plugin.systems.unfolding import unfolded


class TransitionSystem(Walkable):
    """To a check it only says which steps are possible. To those who ask for edges it is an automaton, built then.

    `atoms` has the meaning of each of its propositions.
    """

    atoms: Mapping[str, Any]
    prepared: dict[str, Any]  # what the search has worked out, shared by all views of the system
    # The invariants that are checked together, with the meanings of their atoms, and those that a sweep has proved.
    companions: Mapping[Specification, Mapping[str, Any]] = MappingProxyType({})
    shared_proofs: dict[Specification, Any]
    also_watched: Sequence[Any] = ()  # their atoms, which a reduction for one of them has to keep
    has_state_equation = False  # whether `systems.flattening` may make a net of it
    must_not_halt = False  # to stand for the system of which it is a reduction

    def _set_up(self, name: str, atoms: Mapping[str, Any], **fields: object) -> None:
        vars(self).update(name=name, atoms=atoms, propositions=tuple(atoms), prepared={}, **fields)

    def observed(self, b: Automaton, fairness: Fairness) -> tuple[TransitionSystem, Automaton]:
        system = self if fairness is None else self.under_fairness(fairness)
        if b.letters is not None and system.letters is not None:
            return system, b
        if (b := as_valuations(b).beside(system)).letters is not None:
            raise InputError(f"this automaton reads letters, but {self.name} has propositions; give it in HOA", b.name)
        return system.with_propositions_of(b), b

    def with_propositions_of(self, b: Automaton) -> Self:
        vocabulary = self.vocabulary
        for name in b.propositions:
            if name not in vocabulary:
                what = "proposition" if self.letters is None else "letter or component.state"
                raise self.stranger(name, what, vocabulary, b.name)
            if vocabulary[name] is None:
                raise InputError(f"{quoted(name)} has two meanings in {self.name}; rename a letter or a state", b.name)
        view = self.observed_by({name: vocabulary[name] for name in b.propositions})
        return view.with_fields(warnings=self.warnings + self.warnings_about_names(b.propositions))

    def observed_by(self, atoms: Mapping[str, Any]) -> Self:
        return self.with_fields(atoms=atoms, propositions=tuple(atoms), letters=None)

    def meanings(self, b: Automaton) -> list[Any]:
        """Those of B's propositions or letters, in their order."""
        return [self.atoms[name] for name in b.propositions] if b.letters is None else list(b.letters)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self.with_fields(prepared={}))

    def __repr__(self) -> str:
        return f"<{self.title} {self.name!r}>"

    def under_fairness(self, fairness: Fairness) -> TransitionSystem:
        """The system of which only the fair runs are to count."""
        return self

    def is_halted(self, state: Any) -> bool:
        """Whether a run has ended there before its time, as by an error."""
        return False

    def expanded(self, state: Hashable) -> tuple[Collection[str], list[tuple[Hashable, Hashable]]]:
        """The propositions that hold in a state, and its steps, each as who moves and where to."""
        here = self.cursor(state)
        steps: list[tuple[Hashable, Hashable]] = [(move.actors, target) for move, target in here.successors()]
        return true_propositions(here.letter()), steps

    def note_failure(self, error: Exception, state: Hashable, actors: list[Hashable]) -> None:
        """`expanded` has raised it for a state, which these have led to."""

    def cannot_repeat(self, cause: str) -> None:
        """A trace that a search has found could not be replayed. Raises if the user's own code must be at fault."""

    def stranger(
        self, name: str, what: str, names: Collection[str], source: str, line: int | None = None
    ) -> InputError:
        guess = nearest(name, names)
        hint = "" if guess is None else f"; did you mean {quoted(guess)}?"
        return InputError(f"{quoted(name)} is no {what} of {self.name}{hint}", source, line)

    def build(self) -> Automaton:
        return unfolded(self)
