"""The stubborn sets of a net."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator
from enum import Enum, auto
from typing import Any, TypeAlias

from imc2_plugin.checker.systems.stubborn import StubbornWalk
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.systems.cursor import Move
from imc2_plugin.systems.net_footprints import NetFootprints

_MOST_SEEDS, _ARC_BYTES = 16, 200


class _Role(Enum):
    """Of a transition towards a place."""

    RAISES = auto()
    LOWERS = auto()
    NEEDS = auto()
    IS_INHIBITED = auto()


_Group: TypeAlias = tuple[str, _Role]


class NetWalk(StubbornWalk):
    def __init__(self, footprints: NetFootprints) -> None:
        super().__init__(footprints.system, footprints.is_of_deadlocks)
        self._net, self._visible = footprints.system, footprints.visible
        self._groups: dict[_Group, list[str]] = {}
        for name, (needs, inhibitors, effect) in watched(self._net.transitions.items()):
            groups = [(place, _Role.NEEDS) for place in needs] + [(place, _Role.IS_INHIBITED) for place in inhibitors]
            groups += [(place, _Role.RAISES if more > 0 else _Role.LOWERS) for place, more in effect.items()]
            self.room.take(_ARC_BYTES * len(groups))
            for group in groups:
                self._groups.setdefault(group, []).append(name)

    def successors_by(self, state: Any, members: Collection[str]) -> Iterator[tuple[Move, Hashable]]:
        for name in members:
            cursor = self._net.cursor(state)
            yield cursor.take(name), cursor.state

    def smallest_set(self, state: Any) -> list[str] | None:
        tokens = dict(zip(self._net.marking, state, strict=True))
        smallest = enabled = list(self._net.cursor(state).choices())
        for seed in [name for name in enabled if name not in self._visible][:_MOST_SEEDS]:
            if len(smallest) <= 1:
                break
            chosen = self._enabled_in_closure(seed, tokens)
            if self._visible.isdisjoint(chosen):
                smallest = min(smallest, chosen, key=len)
        return smallest if len(smallest) < len(enabled) else None

    def _enabled_in_closure(self, seed: str, tokens: dict[str, int]) -> list[str]:
        members, known, pulled, enabled = [seed], {seed}, set[_Group](), []

        def cost(group: _Group) -> int:
            return 0 if group in pulled else len(self._groups.get(group, ()))

        for name in members:
            checkpoint()
            if remedies := self._remedies(name, tokens):
                groups = [min(remedies, key=cost)]  # it stays disabled until all its guards are met, so one will do
            else:
                groups = self._rivals(name)
                enabled.append(name)
            for group in [group for group in groups if group not in pulled]:
                pulled.add(group)
                members += [other for other in self._groups.get(group, ()) if other not in known]
                known.update(self._groups.get(group, ()))
        return enabled

    def _remedies(self, name: str, tokens: dict[str, int]) -> list[_Group]:
        """For each guard that is not met, those who could meet it."""
        needs, inhibitors, _ = self._net.transitions[name]
        lacking = [(place, _Role.RAISES) for place, weight in needs.items() if tokens[place] < weight]
        return lacking + [(place, _Role.LOWERS) for place, weight in inhibitors.items() if tokens[place] >= weight]

    def _rivals(self, name: str) -> list[_Group]:
        """Those who could disable it, and those whom it could disable."""
        needs, inhibitors, effect = self._net.transitions[name]
        threats = [(place, _Role.LOWERS) for place in needs] + [(place, _Role.RAISES) for place in inhibitors]
        return threats + [(place, _Role.IS_INHIBITED if more > 0 else _Role.NEEDS) for place, more in effect.items()]
