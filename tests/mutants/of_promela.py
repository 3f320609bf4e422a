"""The mutants of the reductions of Promela models."""

from tests.mutants.trial import caught_by

PROMELA = "imc2_plugin/systems/promela/"
KERNEL = "imc2_plugin/kernel/systems/"
SIMPLIFYING = "imc2_plugin/systems/promela/simplifying/"

MUTANTS = [
    *caught_by(
        ["tests/promela/test_reduction.py"],
        {
            "stubborn sets ignore what B sees": (PROMELA + "footprints.py", "does & self._minded_by_atoms", "False"),
            "stubborn sets ignore labels": (PROMELA + "footprints.py", "step.passes_seen_node or ", ""),
            "stubborn sets ignore offspring": (
                PROMELA + "footprints.py",
                "own | self._deeds_of_offspring(ahead)",
                "own",
            ),
            "stubborn sets ignore who comes to listen": (PROMELA + "footprints.py", "watched(step.awaited)", "()"),
            "stubborn sets ignore an answer": (PROMELA + "footprints.py", "following += receives", "pass"),
            "stubborn sets ignore a blocked send": (
                PROMELA + "footprints.py",
                "if_blocked |= deeds.of_channel",
                "deeds.of_channel",
            ),
            "stubborn sets ignore a blocked death": (PROMELA + "footprints.py", "if_blocked |= deeds.of(", "deeds.of("),
            "stubborn sets ignore a random receive": (PROMELA + "footprints.py", "if pattern.is_anywhere", "if False"),
            "stubborn sets ignore an else": (PROMELA + "accesses.py", " or isinstance(x.statement, Else)", ""),
            "stubborn sets ignore an escape": (PROMELA + "accesses.py", "any(x.escape or ", "any("),
            "stubborn sets ignore a sorted send": (PROMELA + "accesses.py", "if is_sorted else", "if False else"),
            "stubborn sets trust a changing index": (
                PROMELA + "targets.py",
                "needed & viewpoint.changing",
                "viewpoint.pid < 0 < needed",
            ),
            "stubborn sets trust a changing global": (
                PROMELA + "targets.py",
                "if extent(part) & self._changing_globals",
                "if False",
            ),
            "stubborn sets ignore the channels of the dead": (
                PROMELA + "deeds.py",
                "first + len(process.proctype.buffers)",
                "first",
            ),
            "stubborn sets ignore the youngest": (PROMELA + "deeds.py", " | self.of([Use.DIE], youngest)", ""),
            "stubborn sets ignore loops": (
                KERNEL + "exhaustive_search.pxi",
                "[low].scope = CLOSES_A_LOOP",
                "[low].scope = STUBBORN_STEPS",
            ),
            "stubborn sets ignore errors": (
                KERNEL + "exhaustive_search.pxi",
                "().scope = HALTS",
                "().scope = STUBBORN_STEPS",
            ),
        },
    ),
    *caught_by(
        ["tests/promela/test_simplifying.py"],
        {
            "a simplified model drops an index": (
                SIMPLIFYING + "relevance.py",
                "[value] if place is None else [value, place]",
                "[value]",
            ),
            "a simplified model drops a divisor": (
                PROMELA + "expressions.py",
                'symbol in ("/", "%") and (',
                "False and (",
            ),
            "a simplified model drops a polled field": (
                SIMPLIFYING + "relevance.py",
                "[field for field, _ in values])",
                "[])",
            ),
            "a simplified model drops a received field": (
                SIMPLIFYING + "relevance.py",
                "[field for field, _ in places])",
                "[])",
            ),
            "a simplified model drops a sorting field": (SIMPLIFYING + "relevance.py", "range(len(values)))", "[])"),
            "a simplified model drops a remote variable": (
                SIMPLIFYING + "relevance.py",
                "self._add(self._cells, other, cells_of(place))",
                "pass",
            ),
            "a simplified model loses a channel in a message": (
                SIMPLIFYING + "channel_flow.py",
                "_ANY if value is None",
                "0 if value is None",
            ),
            "a simplified model loses a channel in a parameter": (
                SIMPLIFYING + "channel_flow.py",
                "if isinstance(run, Run)",
                "if False",
            ),
            "a simplified model overwrites a whole array": (
                SIMPLIFYING + "dead_variables.py",
                "0 if place.indices else ",
                "",
            ),
            "a simplified model forgets a remote variable": (
                SIMPLIFYING + "dead_variables.py",
                "mortal[proctype] &= ~cells",
                "pass",
            ),
            "a simplified model passes a label": (
                SIMPLIFYING + "merging.py",
                "transition.source in self._seen_nodes or ",
                "",
            ),
            "a simplified model hurries to a label": (
                SIMPLIFYING + "merging.py",
                " or transition.target in self._seen_nodes",
                "",
            ),
            "a simplified model hurries to listen": (
                SIMPLIFYING + "merging.py",
                " or has_impatient_sender(program)",
                "",
            ),
            "a simplified model hurries to listen under fairness": (
                SIMPLIFYING + "merging.py",
                "self._is_fair or ",
                "",
            ),
            "a simplified model reads a shared variable": (
                SIMPLIFYING + "merging.py",
                "cells_of(part) & self._changing",
                "False",
            ),
            "a simplified model enters a public sequence": (
                SIMPLIFYING + "merging.py",
                "public += holding.pop(node, ())",
                "pass",
            ),
            "a symmetric model uses its pids": (
                SIMPLIFYING + "symmetry.py",
                'Builtin("_pid") in parts_of(statement)',
                "False",
            ),
            "a symmetric model counts its dead": (
                SIMPLIFYING + "symmetry.py",
                " or _notices_deaths(program, parts)",
                "",
            ),
            "a sliced model drops a writer": (PROMELA + "slicing.py", "if use == Use.READ:", "if False:"),
            "a sliced model drops a thief": (PROMELA + "slicing.py", "elif use in CHANNEL_USES:", "elif False:"),
            "a sliced model has a timeout": (PROMELA + "slicing.py", " | influence.waiting_for_timeout()", ""),
            "a sliced model hides a death": (PROMELA + "slicing.py", "if sees_death else", "if False else"),
            "a sliced model does not idle": (PROMELA + "slicing.py", ".with_fields(idles=True)", ""),
            "a sliced model trusts an index": (PROMELA + "ranges.py", "Interval(0, length - 1)", "ANY_VALUE"),
            "a sliced model trusts a divisor": (PROMELA + "ranges.py", "self._may_halt |= may_divide_by_zero", "pass"),
            "a sliced model trusts an atomic loop": (PROMELA + "ranges.py", " or node in self._spinning", ""),
            "a sliced model trusts a d_step": (PROMELA + "ranges.py", "may_block or ", ""),
            "a sliced model trusts a message": (
                PROMELA + "ranges.py",
                "fields not in (None, len(buffer.fields)) or ",
                "",
            ),
            "a sliced model does not wrap round": (PROMELA + "intervals.py", "else values_of(scalar)", "else ZERO"),
            "a model by its text never waits at a guard": (
                PROMELA + "waiting.py",
                "Assign | Assert | Print | Else",
                "object",
            ),
        },
    ),
]
