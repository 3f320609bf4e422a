"""Walks the whole product of a system and a monitor, in plain Python, and looks for a violation in it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from typing import Any, TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Letter, true_propositions
from imc2_plugin.checker.cycles import components
from imc2_plugin.checker.systems.abstraction import Abstraction
from imc2_plugin.checker.systems.lockstep import Lockstep
from imc2_plugin.checker.systems.monitors import Debts, Monitor
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.support.progress import announce
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.network import NetworkOfAutomata

# What a run has to do again and again, and does not do on some step: to accept, or to let somebody move.
Duties: TypeAlias = frozenset[tuple[str, Hashable]]
Steps: TypeAlias = Iterator[tuple[Letter, Hashable, Duties]]

_NODE_BYTES, _ARC_BYTES, _CELL_BYTES, _DUTY_BYTES = 500, 150, 8, 100


def has_violation(
    system: TransitionSystem, b: Automaton, monitor: Monitor, is_fair: bool, abstraction: Abstraction | None
) -> bool:
    """It does not go on from what is hopeless in the abstraction."""
    product = _Product(system, b, monitor, is_fair, abstraction)
    arcs = list(product.arcs())
    announce("checking the cycles")
    for part in components(arcs):
        checkpoint()
        debts, duties = zip(*{label for _, _, label in watched(part)}, strict=True)
        if not frozenset.intersection(*debts) and not frozenset.intersection(*duties):
            return True
    return False


class _Product:
    def __init__(
        self, system: TransitionSystem, b: Automaton, monitor: Monitor, is_fair: bool, abstraction: Abstraction | None
    ) -> None:
        self._system, self._monitor, self._is_fair, self._abstraction = system, monitor, is_fair, abstraction
        self._atoms = {name: atom for atom, name in enumerate(b.letters or b.propositions)}
        self._lockstep = None
        if isinstance(system, NetworkOfAutomata) and system.in_lockstep:
            self._lockstep = Lockstep(system, b.propositions)
        self._room, self._moves = Allowance("checking the proof"), cache(self._moves_on)
        self._nodes: list[tuple[Hashable, Hashable]] = []
        self._numbers: dict[tuple[Hashable, Hashable], int] = {}

    def arcs(self) -> Iterator[tuple[int, int, tuple[Debts, Duties]]]:
        system, label = self._system, cache(self._label)
        for state in self._lockstep.starts() if self._lockstep else (system.start(x).state for x in system.starts()):
            self._number((state, self._monitor.start))
        for number, (state, watcher) in enumerate(self._nodes):
            announce("checking the proof")
            for letter, target, duties in self._steps(state, watcher):
                checkpoint()
                for following, owed in self._moves(watcher, letter):
                    self._room.take(_ARC_BYTES)
                    yield number, self._number((target, following)), label(owed, duties)

    def _number(self, node: tuple[Hashable, Hashable]) -> int:
        if (number := self._numbers.setdefault(node, len(self._nodes))) == len(self._nodes):
            checkpoint()
            self._room.take(_NODE_BYTES + _CELL_BYTES * (len(node[0]) if isinstance(node[0], tuple) else 1))
            self._nodes.append(node)
        return number

    def _label(self, owed: Debts, duties: Duties) -> tuple[Debts, Duties]:
        self._room.take(_NODE_BYTES + _DUTY_BYTES * len(duties))
        return owed, duties

    def _moves_on(self, watcher: Hashable, letter: Letter) -> list[tuple[Hashable, Debts]]:
        true = {self._atoms[name] for name in true_propositions(letter) if name in self._atoms}
        is_hopeless = self._abstraction is not None and self._abstraction.is_hopeless(watcher, true)
        moves = [] if is_hopeless else self._monitor.moves(watcher, true)
        self._room.take(_NODE_BYTES + self._monitor.edge_bytes * len(moves))
        return moves

    def _steps(self, state: Any, watcher: Hashable) -> Steps:
        if self._lockstep is not None:
            duties = _duties("accept", self._lockstep.rejecting(state))
            yield from ((letter, target, duties) for letter, target in self._lockstep.steps(state))
            return
        here, is_stuck = self._system.cursor(state), True
        if self._system.stutters and not self._moves(watcher, here.letter()):
            return
        duties = _duties("accept", here.rejecting()) | _duties("move", here.able() if self._is_fair else ())
        for move, target in here.successors():
            is_stuck = False
            yield move.letter, target, duties - _duties("move", move.actors) if self._is_fair else duties
        if is_stuck and self._system.stutters:
            yield here.letter(), state, duties


def _duties(kind: str, whose: Iterable[Hashable]) -> Duties:
    return frozenset([(kind, each) for each in whose])
