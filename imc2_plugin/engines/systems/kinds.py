"""The table of the kinds of system. docs/architecture.md tells how to add one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.nets.files import read_xml
from imc2_plugin.formats.promela.files import is_promela
from imc2_plugin.formats.source import Source

if TYPE_CHECKING:
    from imc2_plugin.engines.systems.coding import Coding
    from imc2_plugin.systems.base import TransitionSystem


def _in_no_file(source: Source) -> None:
    return None


def _by_cursor(system: Any) -> Coding:
    from imc2_plugin.engines.systems.cursor_coding import CursorCoding

    return CursorCoding()


class Kind(NamedTuple):
    """Each function imports what it needs only when it is called, since every file that is loaded passes here."""

    read: Callable[[Source], Iterable[Automaton] | None] = _in_no_file  # None for a text of another format
    coding: Callable[[Any], Coding] = _by_cursor  # how the kernel steps it


def _net_coding(net: Any) -> Coding:
    from imc2_plugin.engines.systems.net_coding import NetCoding

    return NetCoding(net)


def _network_coding(network: Any) -> Coding:
    from imc2_plugin.engines.systems.network_coding import LockstepCoding, NetworkCoding

    return LockstepCoding(network) if network.in_lockstep else NetworkCoding(network)


def _read_promela(source: Source) -> list[Automaton] | None:
    if not is_promela(source.text):
        return None
    from imc2_plugin.formats.promela.reader import read_model

    return [read_model(source)]


def _promela_coding(model: Any) -> Coding:
    from imc2_plugin.engines.systems.promela.coding import PromelaCoding

    return PromelaCoding(model)


# By the attribute `kind` of their values.
KINDS = {
    "net": Kind(read_xml, _net_coding),
    "network": Kind(coding=_network_coding),
    "model": Kind(),
    "promela": Kind(_read_promela, _promela_coding),
}


def coding_of(system: TransitionSystem) -> Coding:
    if "coding" not in system.prepared:
        system.prepared["coding"] = KINDS[system.kind].coding(system)
    coding: Coding = system.prepared["coding"]
    return coding
