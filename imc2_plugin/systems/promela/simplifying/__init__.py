"""Makes a smaller model with the same violations of one property. docs/reductions.md says why each rule is sound."""

from __future__ import annotations

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.systems.promela.model import PromelaModel, first_state_of
from imc2_plugin.systems.promela.simplifying.dead_variables import without_dead_values
from imc2_plugin.systems.promela.simplifying.merging import with_merged_steps
from imc2_plugin.systems.promela.simplifying.relevance import with_relevant_data
from imc2_plugin.systems.promela.visibility import visibility


def simplified_model(model: PromelaModel, b: Automaton, is_fair: bool) -> PromelaModel | None:
    """None if nothing can be simplified. It stands for the original only if none of its runs halts."""
    atoms = [*model.meanings(b), *model.also_watched]
    simplified = without_dead_values(with_relevant_data(model.program, atoms, model.checks_assertions), atoms)
    if (seen := visibility(simplified, b, model.meanings(b), model.also_watched)) is not None:
        simplified = with_merged_steps(simplified, seen.nodes, is_fair)
    if simplified == model.program:
        return None
    return model.with_program(simplified).with_fields(first_state=first_state_of(simplified), must_not_halt=True)
