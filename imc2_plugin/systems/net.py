"""Petri nets, and what can be said of a marking."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self, TypeAlias

from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import quoted
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.cursor import Choice, Cursor, ImpossibleError, Move

MOST_TOKENS = 2**63 - 1


class NetTransition(NamedTuple):
    """Each field gives a number for some places."""

    needs: dict[str, int]  # at least so many tokens
    inhibitors: dict[str, int]  # fewer than so many
    effect: dict[str, int]  # never 0


class Comparison(NamedTuple):
    """A weighted sum of tokens lies from `low` to `high`, where None is no bound."""

    terms: tuple[tuple[str, int], ...]
    low: int | None
    high: int | None
    negated: bool = False


class Enabled(NamedTuple):
    """One of these transitions is enabled. None stands for all of them."""

    transitions: tuple[str, ...] | None
    negated: bool = False


@dataclass(frozen=True)
class Fires:
    """The step is one of these transitions. Unlike the other atoms, it does not depend on the marking alone."""

    transitions: tuple[str, ...]


NetAtom: TypeAlias = Comparison | Enabled | Fires
DEADLOCK = Enabled(None, negated=True)


def is_marked(place: str) -> Comparison:
    return Comparison(((place, 1),), 1, None)


class Net(TransitionSystem):
    """Places and transitions go by their ids. `aliases` gives the ids of the nodes that an editor shows by a name."""

    kind, title = "net", "Petri net"
    has_counts = has_state_equation = True
    marking: dict[str, int]
    transitions: dict[str, NetTransition]
    aliases: dict[str, list[str]]
    _vocabulary: dict[str, NetAtom]

    def __init__(
        self,
        marking: dict[str, int],
        transitions: dict[str, NetTransition],
        aliases: dict[str, list[str]],
        name: str,
        warnings: tuple[str, ...] = (),
    ) -> None:
        places = {place: is_marked(place) for place in watched(marking)}
        named = {
            alias: is_marked(alias) for alias, ids in watched(aliases.items()) if not places.keys().isdisjoint(ids)
        }
        vocabulary = {"deadlock": DEADLOCK} | named | places
        self._set_up(name, places, marking=marking, transitions=transitions, aliases=aliases, warnings=warnings)
        vars(self).update(_vocabulary=vocabulary)

    @property
    def vocabulary(self) -> Mapping[str, NetAtom]:
        return self._vocabulary

    @property
    def sizes(self) -> dict[str, int]:
        return {"place": len(self.marking), "transition": len(self.transitions)}

    def observed_by(self, atoms: Mapping[str, NetAtom]) -> Self:
        view = super().observed_by(atoms)
        vars(view)["has_state_letters"] = Fires not in map(type, atoms.values())
        return view

    def start(self, choice: Choice) -> Cursor:
        if choice is not None:
            raise ImpossibleError("a net has only one initial marking")
        return _Marking(self, dict(self.marking))

    def cursor(self, state: Any) -> Cursor:
        return _Marking(self, dict(zip(self.marking, state, strict=True)))


class _Marking(Cursor):
    """A choice is the id of a transition."""

    def __init__(self, net: Net, tokens: dict[str, int]) -> None:
        self._net, self._tokens = net, tokens

    @property
    def state(self) -> Hashable:
        return tuple(self._tokens.values())

    def choices(self) -> Iterator[Choice]:
        return filter(self._is_enabled, watched(self._net.transitions))

    def take(self, choice: Choice) -> Move:
        if not isinstance(choice, str) or choice not in self._net.transitions:
            raise ImpossibleError(f"{quoted(str(choice))} is no transition")
        if not self._is_enabled(choice):
            raise ImpossibleError(f"{quoted(choice)} is not enabled")
        letter, tokens = self._read(choice), self._tokens
        changes = [(x, tokens[x], tokens[x] + more) for x, more in self._net.transitions[choice].effect.items()]
        for place, _, count in changes:
            tokens[place] = count
        return Move(choice, (choice,), letter, tuple(changes))

    def choices_labelled(self, label: Hashable) -> Iterable[Choice]:
        return [label]

    def copy(self) -> Cursor:
        return _Marking(self._net, self._tokens.copy())

    def letter(self) -> frozenset[str]:
        return self._read(None)

    def _read(self, step: str | None) -> frozenset[str]:
        return frozenset([name for name, atom in self._net.atoms.items() if self._holds(atom, step)])

    def able(self, among: Iterable[Any] | None = None) -> set[Hashable]:
        return set(self.choices() if among is None else filter(self._is_enabled, among))

    def _holds(self, atom: NetAtom, step: str | None) -> bool:
        if isinstance(atom, Comparison):
            total = sum([self._tokens[place] * weight for place, weight in atom.terms])
            is_inside = (atom.low is None or atom.low <= total) and (atom.high is None or total <= atom.high)
            return is_inside != atom.negated
        if isinstance(atom, Fires):
            return step in atom.transitions
        names = self._net.transitions if atom.transitions is None else atom.transitions
        return any(map(self._is_enabled, names)) != atom.negated

    def _is_enabled(self, name: str) -> bool:
        needs, inhibitors, _ = self._net.transitions[name]
        for place, weight in needs.items():
            if self._tokens[place] < weight:
                return False
        return not inhibitors or all(self._tokens[place] < weight for place, weight in inhibitors.items())
