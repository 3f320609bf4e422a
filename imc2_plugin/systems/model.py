"""A system that is written in Python."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from enum import Enum
from functools import cached_property
from reprlib import Repr
from typing import Any

from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import MODEL_NOTE, InputError, LimitError, quoted
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.cursor import Choice, Cursor, ImpossibleError, Move

STATE_BYTES = 500  # a guess, as states are the user's own objects
_REPEATABLE = "its functions must give the same answers, in the same order, each time that they see a state"
_FIRST_ANSWERS_REPEATED, _REPETITIONS = 16, 3  # after those, each answer whose number is a power of two
_MOST_STEPS_NOTED = 50

_short = Repr()
_short.maxother = _short.maxstring = 200
_short.maxtuple = _short.maxfrozenset = 20


class System(TransitionSystem):
    """A system given by its initial state, its steps and its propositions.

    States and actions are any hashable values. `successors(state)` yields `(action, state)`, each time in the same
    order, and `propositions` maps names to predicates on states. A state with no successor repeats for ever.
    """

    kind, title = "model", "Python model"
    initial_state: Hashable
    successors: Callable[[Any], Iterable[tuple[Hashable, Hashable]]]
    _predicates: dict[str, Callable[[Any], object]]
    _answers = 0  # that `successors` has given in this check

    def __init__(
        self,
        initial: Hashable,
        successors: Callable[[Any], Iterable[tuple[Hashable, Hashable]]],
        propositions: Mapping[str, Callable[[Any], object]],
        *,
        name: str = "<system>",
    ) -> None:
        try:
            hash(initial)
        except TypeError:
            raise InputError(f"a state must be hashable, such as a tuple, but got {_short.repr(initial)}") from None
        if not callable(successors):
            raise InputError(f"successors is a function from a state to its steps, not {type(successors).__name__}")
        if not isinstance(propositions, Mapping) or not all(
            isinstance(key, str) and callable(value) for key, value in propositions.items()
        ):
            raise InputError("propositions maps each name to a function that says whether it holds in a state")
        predicates = dict(propositions)
        self._set_up(name, predicates, initial_state=initial, successors=successors, _predicates=predicates)

    @property
    def vocabulary(self) -> Mapping[str, Any]:
        return self._predicates

    @property
    def sizes(self) -> dict[str, int]:
        return {"proposition": len(self._predicates)}

    def start(self, choice: Choice) -> Cursor:
        if choice is not None:
            raise ImpossibleError("a model has only one initial state")
        return _State(self, self.initial_state, [])

    def cursor(self, state: Any) -> Cursor:
        return _State(self, state, None)

    def expanded(self, state: Hashable) -> tuple[list[str], list[tuple[Hashable, Hashable]]]:
        return [name for name, holds in self.atoms.items() if holds(state)], self.steps_from(state)

    def note_failure(self, error: Exception, state: Hashable, actors: list[Hashable]) -> None:
        _note_where(error, state, actors)

    def cannot_repeat(self, cause: str) -> None:
        raise InputError(f"a trace of the model could not be replayed, as {cause}; {_REPEATABLE}", self.name) from None

    def steps_from(self, state: Hashable) -> list[tuple[Hashable, Hashable]]:
        """A search trusts one answer for all visits of a state. So some are asked for again, and compared."""
        steps = self._listed_steps(state)
        count = vars(self)["_answers"] = self._answers + 1
        if count <= _FIRST_ANSWERS_REPEATED or count.bit_count() == 1:
            for _ in range(_REPETITIONS):
                self._require_same("successors", _comparable(steps), _comparable(self._listed_steps(state)))
                for name, holds in self.atoms.items():
                    self._require_same(f"the proposition {quoted(name)}", bool(holds(state)), bool(holds(state)))
        return steps

    def _require_same(self, function: str, first: object, second: object) -> None:
        if first != second:
            answers = f"{_short.repr(first)}, and then {_short.repr(second)}"
            raise InputError(f"for one state, {function} gave {answers}; {_REPEATABLE}", self.name)

    def _listed_steps(self, state: Hashable) -> list[tuple[Hashable, Hashable]]:
        steps, room = [], Allowance("listing the successors of a state")
        if not isinstance(given := self.successors(state), Iterable):
            raise InputError(f"successors must yield its steps, but it returned {_short.repr(given)}", self.name)
        for step in watched(given):
            room.take(STATE_BYTES)
            try:
                action, target = step if isinstance(step, tuple | list) else ()
                hash((action, target))
            except (TypeError, ValueError):
                cause = f"a step is (action, state), and both are hashable; but got {_short.repr(step)}"
                raise InputError(cause, self.name) from None
            steps.append((action, target))
        return steps


def _comparable(steps: list[tuple[Hashable, Hashable]]) -> list[tuple[object, object]]:
    def value_of(item: object) -> object:
        """An object that equals only itself may be made afresh each time, so only its class can be compared."""
        has_value = type(item).__eq__ is not object.__eq__ or isinstance(item, Enum)
        return item if has_value else type(item)

    return [(value_of(action), value_of(target)) for action, target in steps]


def _note_where(error: Exception, state: Hashable, actions: list[Hashable] | None) -> None:
    """Tell the user how to get to the state in which their code failed."""
    if isinstance(error, LimitError):
        return
    note = f"{MODEL_NOTE} {_short.repr(state)}"
    if actions:
        shown = list(map(str, actions[-_MOST_STEPS_NOTED:]))
        if len(actions) > _MOST_STEPS_NOTED:
            shown.insert(0, "…")
        note += f", after these steps: {', '.join(shown)}"
    error.add_note(f"{note}, which is the initial one" if actions == [] else note)


class _State(Cursor):
    """A choice is a place in the list of successors."""

    def __init__(self, system: System, state: Hashable, actions: list[Hashable] | None) -> None:
        self._system, self._state, self._actions = system, state, actions

    @property
    def state(self) -> Hashable:
        return self._state

    def choices(self) -> Iterator[Choice]:
        return iter(range(len(self._steps)))

    def take(self, choice: Choice) -> Move:
        if type(choice) is not int or not 0 <= choice < len(self._steps):
            raise ImpossibleError(f"the state has no successor number {_short.repr(choice)}")
        action, target = self._steps[choice]
        move = Move(action, (action,), self.letter(), _changes(self._state, target))
        self._state = target
        del self._steps
        if self._actions is not None:
            self._actions.append(action)
        return move

    def copy(self) -> Cursor:
        twin = _State(self._system, self._state, None)
        twin._steps = self._steps
        return twin

    def letter(self) -> frozenset[str]:
        with self._in_users_code():
            return frozenset([name for name, holds in self._system.atoms.items() if holds(self._state)])

    def able(self, among: Iterable[Hashable] | None = None) -> set[Hashable]:
        actions = {action for action, _ in self._steps}
        return actions if among is None else actions.intersection(among)

    @cached_property
    def _steps(self) -> list[tuple[Hashable, Hashable]]:
        with self._in_users_code():
            return self._system.steps_from(self._state)

    @contextmanager
    def _in_users_code(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            _note_where(error, self._state, self._actions)
            raise


def _changes(old: Any, new: Any) -> tuple[tuple[str, object, object], ...]:
    """Field by field, if the states are named tuples or dataclasses."""
    names = [x.name for x in dataclasses.fields(old)] if dataclasses.is_dataclass(old) else getattr(old, "_fields", ())
    if names and type(old) is type(new):
        parts = [(name, getattr(old, name), getattr(new, name)) for name in names]
    else:
        parts = [("state", old, new)]
    return tuple([part for part in parts if part[1] != part[2]])
