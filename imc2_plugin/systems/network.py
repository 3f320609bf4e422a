"""Networks of automata."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple, Self

from imc2_plugin.automata.actions import INTERNAL_ACTIONS
from imc2_plugin.automata.alphabets import has_a_letter_for_each_proposition, one_hot
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.buchi import is_accepting, state_based_buchi
from imc2_plugin.automata.lasso import Letter
from imc2_plugin.automata.operations import intersection
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.cursor import Choice, Cursor, ImpossibleError, Move
from imc2_plugin.systems.unfolding import fairly_unfolded, unfolded


class InState(NamedTuple):
    component: str
    state: int


class OneOf(NamedTuple):
    """The letter of the step is one of these."""

    letters: tuple[str, ...]


class NetworkOfAutomata(TransitionSystem):
    """Over letters, the components that have a letter take it together. Over propositions, all move in lockstep."""

    kind = title = "network"
    stutters = has_state_letters = always_goes_on = False
    has_state_equation = True
    components: dict[str, Automaton]
    sharers: dict[str, list[str]]  # for each letter, the components that have it
    in_lockstep: bool  # whether the components are over propositions

    def __init__(self, named: dict[str, Automaton], warnings: Iterable[str] = ()) -> None:
        over_letters = [key for key, automaton in named.items() if automaton.letters is not None]
        if 0 < len(over_letters) < len(named):
            other = next(key for key, automaton in named.items() if automaton.letters is None)
            cause = f"the component {quoted(over_letters[0])} reads letters, but {quoted(other)} reads propositions"
            raise InputError(f"{cause}; a network needs all of one kind")
        sharers: dict[str, list[str]] = {}
        for key, automaton in watched(named.items()):
            for letter in automaton.letters or ():
                sharers.setdefault(letter, []).append(key)
        propositions = dict.fromkeys([x for automaton in named.values() for x in automaton.propositions])
        self._set_up(
            " ‖ ".join([*named] if len(named) <= 5 else [*list(named)[:3], "…"]),
            {x: x for x in propositions},
            components=named,
            sharers=sharers,
            in_lockstep=not over_letters,
            has_actions=any(automaton.has_actions for automaton in named.values()),
            letters=tuple(sharers) if over_letters else None,
            warnings=tuple(dict.fromkeys([*warnings, *_warnings(named, sharers)])),
        )

    @property
    def vocabulary(self) -> Mapping[str, Any]:
        """In lockstep, a proposition stands for itself. None is for a name that has two meanings."""
        if "vocabulary" not in self.prepared:
            self.prepared["vocabulary"] = self._vocabulary()
        found: Mapping[str, Any] = self.prepared["vocabulary"]
        return found

    def _vocabulary(self) -> Mapping[str, str | OneOf | InState | None]:
        if self.in_lockstep:
            return dict(self.atoms)
        exact: dict[str, OneOf | InState | None] = {letter: OneOf((letter,)) for letter in self.sharers}
        exact |= {action: OneOf(tuple(letters)) for action, letters in self.actions.items()}
        without_brackets: dict[str, OneOf | InState | None] = {}
        for key, automaton in self.components.items():
            for state in watched(range(automaton.num_states)):
                name = automaton.state_name(state)
                exact[f"{key}.{name}"] = None if f"{key}.{name}" in exact else InState(key, state)
                if name.startswith("[") and name.endswith("]"):
                    without_brackets[f"{key}.{name[1:-1]}"] = InState(key, state)
        return without_brackets | exact

    def observed(self, b: Automaton, fairness: Fairness) -> tuple[TransitionSystem, Automaton]:
        """A dead end repeats on no letter, which only a valuation can say."""
        if self.stutters and b.letters is not None:
            return self.observed_by({x: OneOf((x,)) for x in b.letters}), one_hot(b, b.letters)
        return super().observed(b, fairness)

    def meanings(self, b: Automaton) -> list[Any]:
        return super().meanings(b) if b.letters is None else [OneOf((letter,)) for letter in b.letters]

    @property
    def sizes(self) -> dict[str, int]:
        alphabet = {"proposition": len(self.vocabulary)} if self.in_lockstep else {"letter": len(self.sharers)}
        return {"component": len(self.components)} | alphabet

    def observed_by(self, atoms: Mapping[str, Any]) -> Self:
        """In lockstep, a letter is the whole valuation, whatever B looks at."""
        return self if self.in_lockstep else super().observed_by(atoms)

    def under_fairness(self, fairness: Fairness) -> TransitionSystem:
        """Who moves inside a component that is a system itself is not seen from here, so its automaton has to tell."""
        inner = {key: x for key, x in self.components.items() if isinstance(x, TransitionSystem)}
        if not inner:
            return self
        return NetworkOfAutomata(
            self.components | {key: fairly_unfolded(x, fairness == "strong") for key, x in inner.items()}, self.warnings
        )

    def starts(self) -> Iterable[Choice]:
        return map(list, watched(itertools.product(*[automaton.initial for automaton in self.components.values()])))

    def start(self, choice: Choice) -> Cursor:
        if self.in_lockstep:
            return _Valuations(self)
        fits = type(choice) is list and len(choice) == len(self.components)
        if not fits or any(
            type(state) is not int or state not in automaton.initial
            for state, automaton in zip(choice, self.components.values(), strict=True)
        ):
            raise ImpossibleError("it does not name an initial state for each component")
        return self.cursor(choice)

    def cursor(self, state: Any) -> Cursor:
        return _States(self, dict(zip(self.components, state, strict=True)))

    def as_buchi(self) -> list[Automaton]:
        """The components, with Büchi marks on their states."""
        automata = [x.unpruned if isinstance(x, Specification) else x.whole for x in self.components.values()]
        return list(map(state_based_buchi, automata))

    @property
    def judges(self) -> Mapping[str, Automaton]:
        return self.components if self.in_lockstep else {}

    @property
    def files(self) -> list[str]:
        return [file for component in self.components.values() for file in component.files]

    def build(self) -> Automaton:
        return reduce(intersection, [x.whole for x in self.components.values()]) if self.in_lockstep else unfolded(self)


def _warnings(named: dict[str, Automaton], sharers: dict[str, list[str]]) -> Iterator[str]:
    for letter in INTERNAL_ACTIONS:
        if sum(named[key].has_actions for key in sharers.get(letter, ())) > 1:
            advice = "rename those that are internal"
            yield f"several components have the letter {letter}, so they take it together; {advice}"
    for automaton in named.values():
        yield from automaton.warnings
    built = [x for x in named.values() if x.letters is None and x.is_built]
    if len({frozenset(x.propositions) for x in built}) > 1 and all(map(has_a_letter_for_each_proposition, built)):
        yield (
            "the components look like automata over letters, but are over propositions, and so all move at each step; "
            "to let them take turns, give them as BA"
        )


class _States(Cursor):
    """A choice is a letter, and then the next state of each component that has that letter."""

    def __init__(self, network: NetworkOfAutomata, states: dict[str, int]) -> None:
        self._network, self._states = network, states
        self._rows: dict[tuple[str, int], dict[str, list[int]]] = network.prepared.setdefault("rows", {})

    @property
    def state(self) -> Hashable:
        return tuple(self._states.values())

    def choices(self) -> Iterator[Choice]:
        for letter, sharers in watched(self._network.sharers.items()):
            for targets in watched(itertools.product(*[self._edges(x).get(letter, ()) for x in sharers])):
                yield [letter, *targets]

    def take(self, choice: Choice) -> Move:
        network, states = self._network, self._states
        letter, *targets = choice if type(choice) is list and choice else [None]
        if (
            not isinstance(letter, str)
            or len(targets) != len(sharers := network.sharers.get(letter, []))
            or not sharers
        ):
            raise ImpossibleError("it is not a letter with a state for each component that has it")
        read, changes = self._read(letter), []
        for key, target in zip(sharers, targets, strict=True):
            if type(target) is not int or target not in self._edges(key).get(letter, ()):
                raise ImpossibleError(f"{quoted(key)} has no such edge on {quoted(letter)}")
            if target != states[key]:
                name = network.components[key].state_name
                changes.append((key, name(states[key]), name(target)))
            states[key] = target
        return Move(letter, tuple(sharers), read, tuple(changes))

    def choices_labelled(self, label: Any) -> Iterable[Choice]:
        options = [self._edges(key).get(label, ()) for key in self._network.sharers.get(label, ())]
        return ([label, *targets] for targets in watched(itertools.product(*options)))

    def copy(self) -> Cursor:
        return _States(self._network, self._states.copy())

    def letter(self) -> Letter:
        return self._read(None)

    def able(self, among: Iterable[Any] | None = None) -> set[Hashable]:
        keys = watched(self._states if among is None else among)
        return {key for key in keys if any(map(self._is_enabled, self._edges(key)))}

    def rejecting(self, among: Iterable[str] | None = None) -> set[str]:
        keys, components = watched(self._states if among is None else among), self._network.components
        return {key for key in keys if not is_accepting(components[key], self._states[key])}

    def _read(self, letter: str | None) -> Letter:
        def holds(atom: OneOf | InState) -> bool:
            return letter in atom.letters if isinstance(atom, OneOf) else self._states[atom.component] == atom.state

        if self._network.letters is not None and letter is not None:
            return letter
        return frozenset([name for name, atom in self._network.atoms.items() if holds(atom)])

    def _is_enabled(self, letter: str) -> bool:
        return all(letter in self._edges(key) for key in self._network.sharers[letter])

    def _edges(self, key: str) -> dict[str, list[int]]:
        """The targets of each letter, from the state that a component is in."""
        place = key, self._states[key]
        if place not in self._rows:
            automaton, row = self._network.components[key], dict[str, list[int]]()
            for letter, target, _ in watched(automaton.edges.leaving(place[1])):
                row.setdefault((automaton.letters or ())[letter], []).append(target)
            self._rows[place] = row
        return self._rows[place]


class _Valuations(Cursor):
    """A choice is a list of the true propositions. It needs no states, as each component judges the whole word."""

    def __init__(self, network: NetworkOfAutomata) -> None:
        self._names, self._before = network.vocabulary.keys(), frozenset[str]()

    @property
    def state(self) -> Hashable:
        return None

    def take(self, choice: Choice) -> Move:
        if type(choice) is not list or not all(isinstance(name, str) and name in self._names for name in choice):
            raise ImpossibleError("it is not a list of propositions")
        true, before = frozenset(choice), self._before
        self._before = true
        return Move(true, (), true, tuple([(name, name in before, name in true) for name in sorted(true ^ before)]))

    def choices_labelled(self, label: Hashable) -> Iterable[Choice]:
        return [sorted(label, key=str)] if isinstance(label, frozenset) else []

    def able(self, among: Iterable[Any] | None = None) -> set[Hashable]:
        return set()  # all move at each step, so none can be neglected
