"""The meaning of a system: where it starts, and which steps it can take."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Letter
from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.support.clock import watched

# Tells one step from the others of a state, or one initial state from the others. It is made of what JSON has.
Choice: TypeAlias = Any


class Message(NamedTuple):
    operation: str  # ! if it is sent, ? if it is received, and ?<> if it is read but left in the channel
    channel: str
    values: tuple[int | str, ...]
    position: int  # in the channel, from 0


class Event(NamedTuple):
    """One statement of a program, and what it has done."""

    process: str
    file: str
    line: int
    statement: str
    changes: tuple[tuple[str, object, object], ...] = ()
    message: Message | None = None
    output: str = ""
    started: str = ""  # a new process
    error: str = ""  # why it has halted the run, or why it cannot be taken


class Move(NamedTuple):
    """A step that has been taken."""

    label: Hashable  # a transition, a letter or an action
    actors: tuple[Hashable, ...]  # who moved, in the sense of fairness
    letter: Letter  # what B reads
    changes: tuple[tuple[str, object, object], ...]  # each with its name, its old value and its new one
    events: tuple[Event, ...] = ()  # if the system is a program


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

    def choices_labelled(self, label: Hashable) -> Iterable[Choice]:
        """Those whose moves have this label. A choice that is not possible may be among them."""
        return [choice for choice in watched(self.choices()) if self.copy().take(choice).label == label]

    def letter(self) -> Letter:
        """What B reads while this state repeats. Only a system that `stutters` has it."""
        raise NotImplementedError

    def able(self, among: Iterable[Hashable] | None = None) -> set[Hashable]:
        """The actors that can move."""
        raise NotImplementedError

    def rejecting(self, among: Iterable[str] | None = None) -> set[str]:
        """The components that are not in an accepting state."""
        return set()

    def waiting(self) -> tuple[Event, ...]:
        """If it is a program in a deadlock, the statements at which its processes are stuck."""
        return ()


class Walkable(AnySystem):
    """A system as far as its runs are concerned."""

    stutters = True  # whether a state with no step repeats
    has_state_letters = True  # whether a letter depends on the state alone. Then it has to stutter
    always_goes_on = True  # whether every path is the beginning of some run
    idles = False  # whether each state can repeat, with nobody moving. A slice does, for all that it leaves out

    def starts(self) -> Iterable[Choice]:
        return [None]

    def start(self, choice: Choice) -> Cursor:
        raise NotImplementedError

    def cursor(self, state: Any) -> Cursor:
        raise NotImplementedError

    @property
    def judges(self) -> Mapping[str, Automaton]:
        """The components that have to accept the word of a run, as its cursor does not follow them."""
        return {}
