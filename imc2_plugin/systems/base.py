"""What all kinds of system have in common."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Letter
from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.support.errors import InputError, nearest, quoted

# Tells one step from the others of a state, or one initial state from the others. It is made of what JSON has.
Choice: TypeAlias = Any


class Move(NamedTuple):
    """A step that has been taken."""

    label: Hashable  # a transition, a letter or an action
    actors: tuple[Hashable, ...]  # who moved, in the sense of fairness
    letter: Letter  # what B reads
    changes: tuple[tuple[str, object, object], ...]  # each with its name, its old value and its new one


class ImpossibleError(Exception):
    """Its message says why a system cannot start or go on like that."""


class Cursor:
    """A system in one of its states. This is the meaning of a system: every trace is replayed with it."""

    @property
    def state(self) -> Hashable:
        raise NotImplementedError

    def choices(self) -> Iterator[Choice]:
        raise NotImplementedError

    def take(self, choice: Choice) -> Move:
        """Raises ImpossibleError, also for a choice that is malformed."""
        raise NotImplementedError

    def copy(self) -> Cursor:
        raise NotImplementedError

    def successors(self) -> Iterator[tuple[Move, Hashable]]:
        for choice in self.choices():
            there = self.copy()
            yield there.take(choice), there.state

    def letter(self) -> Letter:
        """That of the state. Only a system that `stutters` has one."""
        raise NotImplementedError

    def able(self, among: Iterable[Hashable] | None = None) -> set[Hashable]:
        """The actors that can move."""
        raise NotImplementedError

    def rejecting(self, among: Iterable[str] | None = None) -> set[str]:
        """The components that are not in an accepting state."""
        return set()


class TransitionSystem(AnySystem):
    """To a check it only says which steps are possible. To those who ask for edges it is an automaton, built then.

    `atoms` has the meaning of each of its propositions.
    """

    stutters: ClassVar[bool] = True  # whether a state with no step repeats. Then every path goes on to some run
    atoms: Mapping[str, Any]
    prepared: dict[str, Any]  # what the search has worked out, shared by all views of the system

    def _set_up(self, name: str, atoms: Mapping[str, Any], **fields: object) -> None:
        vars(self).update(name=name, atoms=atoms, propositions=tuple(atoms), prepared={}, **fields)

    def observed_by(self, atoms: Mapping[str, Any]) -> Self:
        return self.with_fields(atoms=atoms, propositions=tuple(atoms), letters=None)

    def meanings(self, b: Automaton) -> list[Any]:
        """Those of B's propositions or letters, in their order."""
        return [self.atoms[name] for name in b.propositions] if b.letters is None else list(b.letters)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self.with_fields(prepared={}))

    def __repr__(self) -> str:
        return f"<{self.kind} {self.name!r}>"

    def under_fairness(self) -> TransitionSystem:
        """The system of which only the fair runs are to count."""
        return self

    def starts(self) -> Iterable[Choice]:
        return [None]

    def start(self, choice: Choice) -> Cursor:
        raise NotImplementedError

    def cursor(self, state: Any) -> Cursor:
        raise NotImplementedError

    def stranger(
        self, name: str, what: str, names: Collection[str], source: str, line: int | None = None
    ) -> InputError:
        guess = nearest(name, names)
        hint = "" if guess is None else f"; did you mean {quoted(guess)}?"
        return InputError(f"{quoted(name)} is no {what} of {self.name}{hint}", source, line)

    @cached_property
    def whole(self) -> Automaton:
        from imc2_plugin.systems.unfolding import unfolded

        return unfolded(self)
