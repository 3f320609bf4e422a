"""No trace is believed until it has been replayed on the system, and its word has been judged by B."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.checker.counterexamples import FalseCounterexampleError
from imc2_plugin.checker.replay import accepts
from imc2_plugin.checker.systems.prefixes import is_bad_prefix
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import quoted
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.cursor import Choice, Cursor, ImpossibleError, Move
from imc2_plugin.systems.trace import Path, Replayed, Trace

_MOVE_BYTES, _CHANGE_BYTES = 400, 80


def confirm_trace(system: TransitionSystem, b: Automaton, path: Path, fairness: Fairness) -> Trace:
    """The trace, if it is a run of the system that B rejects. Raises FalseCounterexampleError."""
    trace = replay(system, path, fairness)
    word = trace.replayed.word
    settled_letters = (word.stem + word.loop)[: trace.replayed.settled]
    if path.loop is None and not is_bad_prefix(b, settled_letters):
        raise FalseCounterexampleError("its stem alone is no violation")
    if accepts(b, word):
        raise FalseCounterexampleError("B accepts it")
    return trace


def replay(system: TransitionSystem, path: Path, fairness: Fairness, must_accept: bool = True) -> Trace:
    """The trace, if the system can take its steps; and with `must_accept`, only if they make a run."""
    try:
        walk = _Walk(system.start(path.start))
    except ImpossibleError as error:
        raise FalseCounterexampleError(f"its start is wrong: {error}") from None
    for choice in path.stem:
        walk.take(choice)
    if path.loop:
        _go_round(walk, path.loop, fairness, must_accept)
    elif must_accept:
        _require_an_end(system, walk.cursor, is_deadlock=path.loop is not None)
    stem, loop = walk.moves[: len(path.stem)], walk.moves[len(path.stem) :]
    loop_letters = [move.letter for move in loop]
    if not loop:  # the last state repeats
        loop_letters.append(walk.cursor.letter() if system.stutters else frozenset())
    word = Lasso([move.letter for move in stem], loop_letters)
    if must_accept:
        _require_acceptance(system, word)
    settled = len(stem) + 1 if system.has_state_letters else len(stem)  # the letters that the stem alone decides
    replayed = Replayed(path, tuple(walk.moves), word, settled, walk.cursor.waiting())
    return Trace(_labels(stem), None if path.loop is None else _labels(loop), replayed)


def _require_acceptance(system: TransitionSystem, word: Lasso) -> None:
    for name, component in system.judges.items():
        if not accepts(component, word):
            raise FalseCounterexampleError(f"the component {quoted(name)} rejects it")


def _require_an_end(system: TransitionSystem, cursor: Cursor, is_deadlock: bool) -> None:
    """For a trace with no step in its loop."""
    can_end_so = system.stutters if is_deadlock else system.always_goes_on
    if not can_end_so:
        raise FalseCounterexampleError("it has no loop, which a run of a network needs")
    if is_deadlock and cursor.able():
        raise FalseCounterexampleError("its stem does not end in a deadlock")
    if is_deadlock and (rejecting := cursor.rejecting()):
        raise FalseCounterexampleError(f"the component {quoted(min(rejecting))} does not accept in its deadlock")


class _Walk:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self.moves: list[Move] = []
        self._room = Allowance("replaying the trace")

    def take(self, choice: Choice) -> Move:
        checkpoint()
        try:
            move = self.cursor.take(choice)
        except ImpossibleError as error:
            raise FalseCounterexampleError(f"step {len(self.moves) + 1:,} is impossible: {error}") from None
        self._room.take(_MOVE_BYTES + _CHANGE_BYTES * len(move.changes))
        self.moves.append(move)
        return move


def _go_round(walk: _Walk, loop: list[Choice], fairness: Fairness, must_accept: bool) -> None:
    cursor, first = walk.cursor, len(walk.moves)
    state = cursor.state
    rejecting = cursor.rejecting() if must_accept else set()  # the components that have done so all the way
    for choice in loop:
        moved = rejecting.intersection(walk.take(choice).actors)
        now_accepting = moved - cursor.rejecting(moved)
        rejecting -= now_accepting
    if cursor.state != state:
        raise FalseCounterexampleError("its loop does not return to the state where it starts")
    if rejecting:
        raise FalseCounterexampleError(f"the component {quoted(min(rejecting))} never accepts in its loop")
    if fairness is not None and (neglected := _neglected(cursor, loop, walk.moves[first:], fairness)):
        raise FalseCounterexampleError(f"its loop is unfair to {quoted(min(map(str, neglected)))}")


def _neglected(cursor: Cursor, loop: list[Choice], moves: list[Move], fairness: Fairness) -> set[Hashable]:
    """Only after one round is it known who never moves.

    A second round shows who of those could have moved: at some point under strong fairness, and always under weak.
    """
    moving = {actor for move in moves for actor in move.actors}
    neglected, second_round = cursor.able() - moving, _Walk(cursor)
    if fairness == "strong":
        for choice in loop:
            second_round.take(choice)
            neglected |= cursor.able() - moving
    elif neglected:
        for choice in loop:
            second_round.take(choice)
            neglected = cursor.able(neglected)
    return neglected


def _labels(moves: Sequence[Move]) -> tuple[Hashable, ...]:
    return tuple([move.label for move in moves])
