"""From a DFA for the words u$v to a Büchi automaton for the words uv^ω.

The construction is that of Calbrix, Nivat and Podelski (1993), as used for learning by Farzan, Chen,
Clarke, Tsay and Wang (TACAS 2008). Letters are numbers, and DOLLAR is one more.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

DOLLAR = -1
Word: TypeAlias = tuple[int, ...]
State = TypeVar("State", bound=Hashable)


class Dfa(NamedTuple):
    """State 0 is initial. moves[state][letter] is a successor; with DOLLAR it indexes the last one."""

    moves: list[list[int]]
    accepting: frozenset[int]

    def run(self, word: Sequence[int], state: int = 0) -> int:
        for letter in word:
            state = self.moves[state][letter]
        return state

    def step_all(self, states: tuple[int, ...], letter: int) -> tuple[int, ...]:
        return tuple([self.moves[state][letter] for state in states])


def reachable(start: State, step: Callable[[State, int], State], letters: Sequence[int]) -> dict[State, Word]:
    """Each state with a shortest word to it, in the order of their lengths."""
    words: dict[State, Word] = {start: ()}
    queue = [start]
    for state in queue:
        for letter in letters:
            if (target := step(state, letter)) not in words:
                words[target] = (*words[state], letter)
                queue.append(target)
    return words


def malformed_word(dfa: Dfa) -> Word | None:
    """A shortest accepted word that is not of the form u$v with v nonempty."""
    stem, dollar, loop, spoilt = range(4)

    def step(pair: tuple[int, int], letter: int) -> tuple[int, int]:
        state, phase = pair
        if letter == DOLLAR:
            return dfa.moves[state][letter], dollar if phase == stem else spoilt
        return dfa.moves[state][letter], loop if phase == dollar else phase

    words = reachable((0, stem), step, range(DOLLAR, len(dfa.moves[0]) - 1))
    return next((word for (state, phase), word in words.items() if state in dfa.accepting and phase != loop), None)


def buchi_transitions(dfa: Dfa) -> Iterator[tuple[Hashable, int, Hashable]]:
    """The union, over states q and accepting f, of (words to q) · (periods of q and f)^ω.

    The initial state is 0, and the accepting ones are those for which `is_accepting` holds.
    """
    letters = range(len(dfa.moves[0]) - 1)
    stems = reachable(0, lambda state, letter: dfa.moves[state][letter], letters)
    for q in stems:
        yield from ((q, letter, dfa.moves[q][letter]) for letter in letters)
        ends: tuple[int, ...] = q, dfa.moves[q][DOLLAR]
        pairs = reachable(ends, dfa.step_all, letters)
        for f in sorted(end for start, end in pairs if start == q and end in dfa.accepting):
            periods = _minimized(_periods(dfa, q, f))
            hub = ("hub", q, f)
            for source, state in [(q, 0), (hub, 0), *(((q, f, n), n) for n in range(len(periods.moves)))]:
                for letter, target in enumerate(periods.moves[state] if periods.accepting else ()):
                    if target in periods.accepting:
                        yield source, letter, hub
                    if target in periods.accepting or set(periods.moves[target]) != {target}:
                        yield source, letter, (q, f, target)


def is_accepting(state: Hashable) -> bool:
    return isinstance(state, tuple) and state[0] == "hub"


def _periods(dfa: Dfa, q: int, f: int) -> Dfa:
    """The words that lead from q to q, from q's successor on $ to f, and from f to f."""
    letters = range(len(dfa.moves[0]) - 1)
    start: tuple[int, ...] = q, dfa.moves[q][DOLLAR], f
    number = {states: n for n, states in enumerate(reachable(start, dfa.step_all, letters))}
    moves = [[number[dfa.step_all(states, letter)] for letter in letters] for states in number]
    return Dfa(moves, frozenset([number[q, f, f]] if (q, f, f) in number else []))


def _minimized(dfa: Dfa) -> Dfa:
    """By Moore's refinement."""
    block = [int(state in dfa.accepting) for state in range(len(dfa.moves))]
    while True:
        signatures = [(block[state], *(block[target] for target in row)) for state, row in enumerate(dfa.moves)]
        number = {signature: n for n, signature in enumerate(dict.fromkeys(signatures))}
        stable, block = len(number) == len(set(block)), [number[signature] for signature in signatures]
        if stable:
            rows = {block[state]: [block[target] for target in row] for state, row in enumerate(dfa.moves)}
            return Dfa(list(rows.values()), frozenset(block[state] for state in dfa.accepting))
