"""Walks the whole product of a system and a monitor, in plain Python, and looks for a violation in it."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from functools import cache
from typing import Any, TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Letter, true_propositions
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.checker.systems.abstraction import Abstraction
from imc2_plugin.checker.systems.fair_cycles import Balance, balance_of, violating_parts
from imc2_plugin.checker.systems.lockstep import Lockstep
from imc2_plugin.checker.systems.monitors import Debts, Monitor
from imc2_plugin.checker.systems.stubborn import StubbornWalk
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.support.progress import announce
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.network import NetworkOfAutomata

Steps: TypeAlias = Iterator[tuple[Letter, Hashable, Balance]]

_NODE_BYTES, _ARC_BYTES, _CELL_BYTES, _DUTY_BYTES = 500, 150, 8, 100


def has_violation(
    system: TransitionSystem,
    b: Automaton,
    monitor: Monitor,
    fairness: Fairness,
    abstraction: Abstraction | None,
    stubborn: StubbornWalk | None = None,
) -> bool:
    """It does not go on from what is hopeless in the abstraction."""
    product = _Product(system, b, monitor, fairness, abstraction, stubborn)
    arcs = list(product.arcs())
    if system.must_not_halt and any(system.is_halted(state) for state, _ in watched(product.nodes)):
        return True
    announce("checking the cycles")
    return any(violating_parts(arcs, lambda balance: balance))


class _Product:
    def __init__(
        self,
        system: TransitionSystem,
        b: Automaton,
        monitor: Monitor,
        fairness: Fairness,
        abstraction: Abstraction | None,
        stubborn: StubbornWalk | None,
    ) -> None:
        self._stubborn = stubborn
        self._system, self._monitor, self._fairness, self._abstraction = system, monitor, fairness, abstraction
        self._atoms = {name: atom for atom, name in enumerate(b.letters or b.propositions)}
        self._lockstep = None
        if isinstance(system, NetworkOfAutomata) and system.in_lockstep:
            self._lockstep = Lockstep(system, b.propositions)
        self._room, self._moves = Allowance("checking the proof"), cache(self._moves_on)
        self.nodes: list[tuple[Hashable, Hashable]] = []
        self._numbers: dict[tuple[Hashable, Hashable], int] = {}

    def arcs(self) -> Iterator[tuple[int, int, Balance]]:
        system, label = self._system, cache(self._label)
        starts = self._lockstep.starts() if self._lockstep else (system.start(each).state for each in system.starts())
        for state in starts:
            self._number((state, self._monitor.start))
        for number, (state, monitor_state) in enumerate(self.nodes):
            announce("checking the proof")
            for letter, target, balance in self._steps(state, monitor_state):
                checkpoint()
                for following, owed in self._moves(monitor_state, letter):
                    self._room.take(_ARC_BYTES)
                    yield number, self._number((target, following)), label(owed, balance)

    def _number(self, node: tuple[Hashable, Hashable]) -> int:
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):  # it is new
            checkpoint()
            state, _ = node
            self._room.take(_NODE_BYTES + _CELL_BYTES * (len(state) if isinstance(state, tuple) else 1))
            self.nodes.append(node)
        return number

    def _label(self, owed: Debts, balance: Balance) -> Balance:
        self._room.take(_NODE_BYTES + _DUTY_BYTES * (len(owed) + sum(map(len, balance))))
        return balance._replace(owed=balance.owed | owed)

    def _moves_on(self, monitor_state: Hashable, letter: Letter) -> list[tuple[Hashable, Debts]]:
        true = {self._atoms[name] for name in true_propositions(letter) if name in self._atoms}
        is_hopeless = self._abstraction is not None and self._abstraction.is_hopeless(monitor_state, true)
        moves = [] if is_hopeless else self._monitor.moves(monitor_state, true)
        self._room.take(_NODE_BYTES + self._monitor.edge_bytes * len(moves))
        return moves

    def _steps(self, state: Any, monitor_state: Hashable) -> Steps:
        if self._lockstep is not None:
            balance = balance_of(self._lockstep.rejecting(state), (), (), None)
            yield from ((letter, target, balance) for letter, target in self._lockstep.steps(state))
            return
        here, is_stuck = self._system.cursor(state), True
        if self._system.has_state_letters and not self._moves(monitor_state, here.letter()):
            return
        rejecting = here.rejecting()
        able = set() if self._fairness is None else here.able()
        plain_balance = balance_of(rejecting, (), (), None)
        successors = here.successors() if self._stubborn is None else self._stubborn.successors(state)
        for move, target in successors:
            is_stuck = False
            balance = balance_of(rejecting, able, move.actors, self._fairness) if able else plain_balance
            yield move.letter, target, balance
        if self._system.idles or (is_stuck and self._system.stutters):
            yield here.letter(), state, balance_of(rejecting, able, (), self._fairness)
