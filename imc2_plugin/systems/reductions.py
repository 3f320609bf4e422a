"""The reductions of docs/reductions.md, for any kind of system. Each gives None if it leaves the system as it is.

They import what they need only when they are called, since most checks end before that.
"""

from __future__ import annotations

from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.systems.base import TransitionSystem


def holds_by_its_text(system: Any, b: Automaton) -> bool:
    """Whether B is plainly true, with no search."""
    if system.kind != "promela":
        return False
    from imc2_plugin.systems.promela.visibility import standard_name
    from imc2_plugin.systems.promela.waiting import has_no_deadlock

    return standard_name(b, system.meanings(b)) == "_deadlock" and has_no_deadlock(system.program)


def simplified(system: Any, b: Automaton, is_fair: bool) -> TransitionSystem | None:
    """One with fewer states, that has a violation if this one has, unless it `must_not_halt` and does."""
    if system.kind != "promela":
        return None
    from imc2_plugin.systems.promela.simplifying import simplified_model

    return simplified_model(system, b, is_fair)


def symmetric(system: Any, b: Automaton) -> TransitionSystem | None:
    """One that does not tell interchangeable processes apart. It knows no fairness."""
    if system.kind != "promela":
        return None
    from imc2_plugin.systems.promela.simplifying.symmetry import symmetric_model

    return symmetric_model(system, b)


def sliced(system: Any, b: Automaton) -> TransitionSystem | None:
    """The part that can affect B's atoms. It `idles`, and has all the fair words of this one, and perhaps more."""
    if system.kind == "promela":
        from imc2_plugin.systems.promela.slicing import sliced_model

        return sliced_model(system, b)
    from imc2_plugin.systems.slicing import sliced_net, sliced_network

    if system.kind == "network" and not system.in_lockstep:
        return sliced_network(system, system.meanings(b))
    return sliced_net(system) if system.kind == "net" else None


def footprints_of(system: Any, b: Automaton) -> Any:
    """What stubborn sets are found from. Its attribute `system` is the one to walk with them."""
    if system.kind == "promela":
        from imc2_plugin.systems.promela.footprints import model_footprints

        return model_footprints(system, b)
    from imc2_plugin.systems.net_footprints import net_footprints

    return net_footprints(system, b)
