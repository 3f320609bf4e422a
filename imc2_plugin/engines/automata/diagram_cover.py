"""A cover of a label by decision diagrams, for the labels on which the kernel's splitting gets nowhere."""

from __future__ import annotations

from imc2_plugin.automata.labels import renumbered
from imc2_plugin.engines.automata.coding import Pair
from imc2_plugin.support.clock import checkpoint


def split_by_diagrams(pair: Pair, label: int, labels_of_b: list[int], most: int) -> list[int] | None:
    """A letter of A's label for each minimal set of these labels that it can enable, or None if there are more."""
    from imc2_plugin.automata.diagrams import decision_diagrams

    (ours,) = renumbered([pair.a.labels[label]], pair.mappings[0])
    theirs = renumbered([pair.b.labels[index] for index in labels_of_b], pair.mappings[1])
    letters: list[int] = []
    with decision_diagrams(pair.b.name) as diagrams:
        uncovered, others = diagrams.of(ours), list(map(diagrams.of, theirs))
        while uncovered.satisfiable():
            checkpoint()
            if len(letters) == most:
                return None
            hardest, enabled = uncovered, diagrams.true
            for other in others:
                checkpoint()
                if (avoiding := hardest & ~other).satisfiable():
                    hardest = avoiding
                else:
                    enabled &= other
            letters.append(sum(1 << bit for bit in diagrams.some_valuation(hardest)))
            uncovered &= ~enabled
    return letters
