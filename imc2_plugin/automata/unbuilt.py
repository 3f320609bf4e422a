"""Things that stand in the place of an automaton, and are made into one only for those who ask for its states."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import AbstractContextManager
from contextvars import ContextVar
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NoReturn, Self, TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.support.clock import Deadline
from imc2_plugin.support.memory import memory_budget
from imc2_plugin.support.scopes import Scope

if TYPE_CHECKING:
    from imc2_plugin.automata.transition import Transition

Fairness: TypeAlias = Literal["weak", "strong"] | None

_limits: ContextVar[tuple[Deadline, float] | None] = ContextVar("limits of building", default=None)


def building_within(deadline: Deadline, megabytes: float) -> AbstractContextManager[None, None]:
    """For a block of code that is under no limits itself, but must not build for longer than its caller would."""
    return Scope(_limits, (deadline, megabytes))


class Unbuilt(Automaton):
    """The public attributes of an automaton build it. Our own code must ask for `whole`: never by accident."""

    is_built = False

    def build(self) -> Automaton:
        raise NotImplementedError

    @cached_property
    def whole(self) -> Automaton:
        if (limits := _limits.get()) is None:
            return self.build()
        deadline, megabytes = limits
        with deadline.unless_limited(), memory_budget(megabytes):
            return self.build()

    def with_fields(self, **fields: object) -> Self:
        view = object.__new__(type(self))
        vars(view).update(vars(self), **fields)
        vars(view).pop("whole", None)
        return view

    @property
    def num_states(self) -> int:
        return self.whole.num_states

    @property
    def num_edges(self) -> int:
        return self.whole.num_edges

    @property
    def initial_states(self) -> tuple[int, ...]:
        return self.whole.initial_states

    @property
    def acceptance_condition(self) -> str:
        return self.whole.acceptance_condition

    def edges_from(self, state: int) -> list[Transition]:
        return self.whole.edges_from(state)

    def state_name(self, state: int) -> str:
        return self.whole.state_name(state)


class AnySystem(Unbuilt):
    """The base of `systems`. It is here so that a check of two automata can tell one without importing those."""

    @property
    def known_names(self) -> Collection[str]:
        return self.vocabulary

    @property
    def vocabulary(self) -> Mapping[str, Any]:
        """The names that B can use, with their meanings."""
        raise NotImplementedError

    def observed(self, b: Automaton, fairness: Fairness) -> tuple[AnySystem, Automaton]:
        """The system with exactly the alphabet that B needs, and B as it is read beside the system."""
        raise NotImplementedError


def _not_stored(self: Unbuilt) -> NoReturn:
    raise AttributeError(f"{self!r} stores no automaton; its attribute whole builds one")


for _field in ("initial", "edges", "labels", "mark_sets", "acceptance", "num_sets", "accepting_ends", "state_names"):
    setattr(Unbuilt, _field, property(_not_stored))
