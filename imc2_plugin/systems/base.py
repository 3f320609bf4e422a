"""What all kinds of system have in common."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.building import explore
from imc2_plugin.automata.labels import points
from imc2_plugin.automata.lasso import Letter, true_propositions
from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.support import limits
from imc2_plugin.support.errors import InputError, nearest, quoted
from imc2_plugin.support.memory import Allowance

# Tells one step from the others of a state, or one initial state from the others. It is made of what JSON has.
Choice: TypeAlias = Any

_CELL_BYTES = 8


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

    def with_fields(self, **fields: object) -> Self:
        view = object.__new__(type(self))
        vars(view).update({name: value for name, value in vars(self).items() if name != "whole"} | fields)
        return view

    def observed_by(self, atoms: Mapping[str, Any]) -> Self:
        return self.with_fields(atoms=atoms, propositions=tuple(atoms), letters=None)

    def meanings(self, b: Automaton) -> list[Any]:
        """Those of B's propositions or letters, in their order."""
        return [self.atoms[name] for name in b.propositions] if b.letters is None else list(b.letters)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self.with_fields(prepared={}))

    def __repr__(self) -> str:
        return f"<{self.kind} {self.name!r}>"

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
        return unfolded(self)


def unfolded(system: TransitionSystem) -> Automaton:
    """A Büchi automaton. Its states wait for the rejecting components in turn, and accept when none is left."""
    letters: dict[Letter, int] = {letter: number for number, letter in enumerate(system.letters or ())}
    room, states = Allowance(f"unfolding {system.name}"), 0

    def successors(node: tuple[Hashable, str | None]) -> Iterator[tuple[int, tuple[Hashable, str | None], int]]:
        nonlocal states
        if (states := states + 1) > limits.UNFOLDED_STATES:
            cause = f"as an automaton, this system passes the limit of {limits.UNFOLDED_STATES:,} states"
            raise InputError(cause, system.name)
        state, awaited = node
        here, is_stuck = system.cursor(state), True
        following = min((name for name in here.rejecting() if awaited is None or name >= awaited), default=None)
        for move, target in here.successors():
            is_stuck = False
            room.take(_CELL_BYTES * (len(target) if isinstance(target, tuple) else 1))
            yield letters.setdefault(move.letter, len(letters)), (target, following), following is None
        if is_stuck and system.stutters:
            yield letters.setdefault(here.letter(), len(letters)), node, True

    starts: dict[tuple[Hashable, str | None], None] = {}
    for choice in system.starts():
        room.take(_CELL_BYTES * (len(choice or ()) + 32))
        starts[system.start(choice).state, None] = None
    _, edges = explore(starts, successors, system.name)
    initial = tuple(range(len(starts)))
    if system.letters is not None:
        return Automaton(initial=initial, edges=edges, letters=system.letters, name=system.name)
    number = {name: index for index, name in enumerate(system.propositions)}
    labels = points([[number[x] for x in true_propositions(letter)] for letter in letters], len(number), system.name)
    return Automaton(initial=initial, edges=edges, propositions=system.propositions, labels=labels, name=system.name)
