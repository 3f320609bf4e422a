"""Writes what the prover has found as the lines of a certificate. docs/certificates.md specifies them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from imc2_plugin.automata.acceptance import colours
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.answer import Line
from imc2_plugin.engines.automata.coding import Pair, plain_letter
from imc2_plugin.engines.automata.goals import Goal
from imc2_plugin.engines.automata.methods import FinishedMethods
from imc2_plugin.formats.names import HoaNames
from imc2_plugin.kernel.proving import GAME, PEBBLES, GameWalk, PebbleWalk, ProductWalk
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance

# A kind and a number in the kernel. A position of the game also has the good runs of its one slot.
_Node: TypeAlias = tuple[int, int, frozenset[int]]
_Slots: TypeAlias = Iterable[tuple[str, Iterable[int], Iterable[int]]]

_NONE: frozenset[int] = frozenset()
_ENTRY_BYTES, _STATE_BYTES = 200, 60


class _Description(NamedTuple):
    state: int | None
    macrostate: int
    moves: Sequence[tuple[int, int | None, _Node]]
    case: int | None
    branches: list[_Node]


def proof_lines(pair: Pair, proof: FinishedMethods) -> Iterator[Line]:
    return _Writer(pair, proof).lines()


class _Writer:
    """Walks the proof from its starts. Whatever a node refers to gets its line before the node does."""

    def __init__(self, pair: Pair, proof: FinishedMethods) -> None:
        self._pair = pair
        self._product = ProductWalk(proof.product) if proof.product else None
        self._game = GameWalk(proof.game) if proof.game else None
        self._pebbles = PebbleWalk(proof.pebbles) if proof.pebbles else None
        self._cases = proof.form_of_a.describe()[0] if proof.form_of_a else []
        # With no Büchi form, the product has the states of B themselves.
        self._goals, self._copies = proof.form_of_b.describe() if proof.form_of_b else ([], [])
        self._name_in_a, self._name_in_b = state_namer(pair.a), state_namer(pair.b)
        self._colours_of_a, self._colours_of_b = _colour_names(pair.a), _colour_names(pair.b)
        self._numbers: dict[str, dict[Hashable, int]] = {}
        self._waiting: list[Line] = []
        self._room = Allowance("writing the certificate")
        self._game_sides: dict[int, tuple[list[int], frozenset[int]]] = {}
        self._good_runs: dict[tuple[int, frozenset[int], int, int], frozenset[int]] = {}

    def lines(self) -> Iterator[Line]:
        if self._product:
            nodes = [(*node, _NONE) for node in self._product.starts()]
        else:
            nodes = [(GAME, position, _NONE) for position in self._game.starts()] if self._game else []
        nodes = list(dict.fromkeys(nodes))
        numbers = {node: number for number, node in enumerate(nodes)}
        describers = {GAME: self._of_game, PEBBLES: self._of_pebbles}

        def number(node: _Node) -> int:
            if node not in numbers:
                self._room.take(_ENTRY_BYTES)
                numbers[node] = len(nodes)
                nodes.append(node)
            return numbers[node]

        for node in nodes:
            checkpoint()
            state, macrostate, moves, case, branches = describers.get(node[0], self._of_product)(node)
            arcs = dict.fromkeys([(self._letter(x), self._marks(marks), number(to)) for x, marks, to in watched(moves)])
            yield from self._waiting
            self._waiting.clear()
            name = None if state is None else self._name_in_a(state)
            yield ["node", name, macrostate, list(arcs), case, list(map(number, branches))]

    def _of_product(self, node: _Node) -> _Description:
        product = self._product
        assert product is not None

        def side() -> list[Any]:
            states, slots = product.side_of_b(*node[:2])
            return self._macrostate(states, [(f"{forest}.{age}", runs, good) for (forest, age), runs, good in slots])

        state, key, arcs = product.describe(*node[:2])
        moves = [(letter, marks, (*target, _NONE)) for letter, marks, target in arcs]
        return _Description(state, self._number("macrostate", key, side), moves, None, [])

    def _of_game(self, node: _Node) -> _Description:
        game = self._game
        assert game is not None
        _, position, good = node
        state, goal, arcs, announced = game.describe(position)
        stance, (states, runs) = game.stance(position), self._game_side(game, position)
        slots = [("game", runs, good)] if runs else []
        macrostate = self._number("macrostate", (GAME, stance, good), lambda: self._macrostate(states, slots))
        moves = []
        for letter, marks, target in arcs:
            key = stance, good, letter, game.stance(target)
            if key not in self._good_runs:
                checkpoint()
                following = self._game_side(game, target)[1]
                reached = game.successors(runs, letter, accepting=True) | game.successors(good, letter, accepting=False)
                self._good_runs[key] = _NONE if following <= reached else following & reached
                self._room.take(_ENTRY_BYTES + _STATE_BYTES * len(self._good_runs[key]))
            moves.append((letter, marks, (GAME, target, self._good_runs[key])))
        case = None if goal < 0 else self._number("case", goal, lambda: _spelled(self._cases[goal], self._colours_of_a))
        return _Description(state, macrostate, moves, case, [(GAME, target, good) for target in announced])

    def _of_pebbles(self, node: _Node) -> _Description:
        assert self._pebbles is not None
        states, good = self._pebbles.pebbles(node[1])
        macrostate = self._number("macrostate", node, lambda: self._macrostate(states, [("pebbles", states, good)]))
        moves = [(letter, None, (PEBBLES, target, _NONE)) for letter, target in self._pebbles.answers(node[1])]
        return _Description(None, macrostate, moves, None, [])

    def _game_side(self, game: GameWalk, position: int) -> tuple[list[int], frozenset[int]]:
        if (stance := game.stance(position)) not in self._game_sides:
            states, runs = game.side_of_b(position)
            self._room.take(_ENTRY_BYTES + _STATE_BYTES * len(states))
            self._game_sides[stance] = states, frozenset(runs)
        return self._game_sides[stance]

    def _number(self, kind: str, key: Hashable, fields: Callable[[], list[Any]]) -> int:
        numbers = self._numbers.setdefault(kind, {})
        if key not in numbers:
            checkpoint()
            self._room.take(_ENTRY_BYTES)
            self._waiting.append([kind, *fields()])
            numbers[key] = len(numbers)
        return numbers[key]

    def _letter(self, code: int) -> int:
        return self._number("letter", code, lambda: [plain_letter(self._pair.alphabet.letter(code))])

    def _marks(self, index: int | None) -> int:
        marks = _NONE if index is None else self._pair.a.mark_sets[index]
        return self._number("marks", marks, lambda: [sorted(marks)])

    def _macrostate(self, states: Iterable[int], slots: _Slots) -> list[Any]:
        originals = {self._copies[state][0] for state in states} if self._copies else states
        return [
            list(map(self._name_in_b, sorted(originals))),
            {name: [sorted(map(self._run, sorted(part))) for part in parts] for name, *parts in watched(slots)},
        ]

    def _run(self, copy: int) -> int:
        state, goal, progress = self._copies[copy]
        return self._number("run", copy, lambda: [self._name_in_b(state), self._goal(goal), progress])

    def _goal(self, goal: int) -> int:
        return self._number("goal", goal, lambda: _spelled(self._goals[goal], self._colours_of_b))


def _colour_names(automaton: Automaton) -> list[str]:
    return ["!" * complemented + str(number) for number, complemented in colours(automaton.acceptance)]


def _spelled(goal: Goal, names: list[str]) -> list[Any]:
    return [[names[colour] for colour in part] for part in goal]


def state_namer(automaton: Automaton) -> Callable[[int], int | str]:
    """A state of a BA file goes by its name, so that the order of the file's lines does not matter."""
    if automaton.state_names is None or isinstance(automaton.state_names, HoaNames):
        return int
    names = list(watched(automaton.state_names))
    return names.__getitem__ if len(set(names)) == len(names) else int
