"""Makes a smaller model with the same violations of one property. docs/system-prover.md says why each rule is sound."""

from __future__ import annotations

from collections.abc import Sequence

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.systems.promela.expressions import Expression
from imc2_plugin.systems.promela.program import Program
from imc2_plugin.systems.promela.simplifying.dead_variables import without_dead_values
from imc2_plugin.systems.promela.simplifying.merging import with_merged_steps
from imc2_plugin.systems.promela.simplifying.relevance import with_relevant_data
from imc2_plugin.systems.promela.visibility import visibility


def simplified_program(
    program: Program, b: Automaton, atoms: Sequence[Expression], checks_assertions: bool, is_fair: bool
) -> Program | None:
    """None if nothing can be simplified. It stands for the original only if none of its runs halts."""
    simplified = without_dead_values(with_relevant_data(program, atoms, checks_assertions), atoms)
    if (seen := visibility(simplified, b, atoms)) is not None:
        simplified = with_merged_steps(simplified, seen.nodes, is_fair)
    return None if simplified == program else simplified
