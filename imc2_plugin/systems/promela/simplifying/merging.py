"""Lets a process go straight on where its next statement is its own affair, so that no state is stored there."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property

from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.graphs import sccs
from imc2_plugin.systems.promela.data import FIRST_GLOBAL_CELL
from imc2_plugin.systems.promela.expressions import (
    AboutProcess,
    Builtin,
    ChannelTest,
    Place,
    Poll,
    Remote,
    Run,
    parts_of,
)
from imc2_plugin.systems.promela.places import cells_of, globals_written, statements_of
from imc2_plugin.systems.promela.program import Die, Hold, Program, Receive, Send, Statement, Transition
from imc2_plugin.systems.promela.waiting import has_impatient_sender


def with_merged_steps(program: Program, seen_nodes: Collection[int], is_fair: bool) -> Program:
    """The property has to ignore stuttering, and sees a process only at these nodes."""
    passed = _Locality(program, seen_nodes, is_fair).private_nodes()
    inner = [(x.source, x.target, x) for x in watched(program.transitions) if {x.source, x.target} <= passed]
    # Some transition of each loop goes back. A process stops after it, as it could otherwise go round for ever.
    closing = {id(x) for loop in sccs(inner) for _, _, x in watched(loop) if x.target <= x.source}

    def merged(transition: Transition) -> Transition:
        goes_on = transition.hold == Hold.NONE and transition.target in passed and id(transition) not in closing
        return transition._replace(hold=Hold.ATOMIC) if goes_on else transition

    return program._replace(transitions=tuple(map(merged, watched(program.transitions))))


class _Locality:
    def __init__(self, program: Program, seen_nodes: Collection[int], is_fair: bool) -> None:
        self._program, self._seen_nodes, self._is_fair = program, seen_nodes, is_fair
        statements = [statement for _, statement in statements_of(program)]
        self._changing = globals_written(statements) | (1 << FIRST_GLOBAL_CELL) - 1
        self._private = {id(statement) for statement in watched(statements) if self._is_private(statement)}

    def private_nodes(self) -> set[int]:
        """Those whose steps nobody else can notice or affect, up to their ends."""
        transitions = self._program.transitions
        public = list({x.source for x in watched(transitions) if not self._goes_unnoticed(x)})
        holding: dict[int, list[int]] = {}
        for transition in watched(transitions):
            if transition.hold != Hold.NONE:
                holding.setdefault(transition.target, []).append(transition.source)
        for node in public:
            checkpoint()
            public += holding.pop(node, ())
        return set(range(1, len(self._program.nodes))).difference(public)

    def _goes_unnoticed(self, transition: Transition) -> bool:
        if id(transition.statement) not in self._private:
            return False
        is_seen = transition.source in self._seen_nodes or transition.target in self._seen_nodes
        return not is_seen and transition.target not in self._noticed_listeners

    def _is_private(self, statement: Statement) -> bool:
        for part in parts_of(statement):
            if isinstance(part, Send | Receive | Die | ChannelTest | Poll | Run | Remote | AboutProcess):
                return False
            if isinstance(part, Builtin) and part.name != "_pid":
                return False
            if isinstance(part, Place) and not part.is_local and cells_of(part) & self._changing:
                return False
        return True

    @cached_property
    def _noticed_listeners(self) -> set[int]:
        """The nodes with a receive, if it can matter that a process is not yet ready for a rendezvous."""
        program = self._program
        if not program.has_rendezvous or not (self._is_fair or has_impatient_sender(program)):
            return set()
        return {x.source for x in watched(program.transitions) if isinstance(x.statement, Receive)}
