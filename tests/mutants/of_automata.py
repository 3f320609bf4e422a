"""The mutants of the prover of automata and formulas."""

from tests.mutants.trial import caught_by

PROVING = "imc2_plugin/kernel/proving/"
FORMULAS = "imc2_plugin/kernel/formulas/"

MUTANTS = [
    *caught_by(
        ["tests/prover"],
        {
            "a stem is dropped for any smaller set": (
                "imc2_plugin/kernel/core/antichain.pxi",
                "        if kept.signature & ~self.signature or kept.size > largest or kept.key != key:",
                "        if self.exhaustive and kept.size < largest and kept.key == key:\n            return True\n"
                "        if kept.signature & ~self.signature or kept.size > largest or kept.key != key:",
            ),
            "only the first letter of a cover is followed": (
                PROVING + "letter_cover.pxi",
                "self.lists.push_back(self.found.size())",
                "self.lists.push_back(min(self.found.size(), <size_t>1))",
            ),
            "a truth table leaves out the first label of B": (
                PROVING + "truth_tables.pxi",
                "for label in range(labels):",
                "for label in range(1, labels):",
            ),
            "only the first word of a truth table is covered": (
                PROVING + "truth_tables.pxi",
                "while self.uncovered[word]:",
                "while word == 0 and self.uncovered[word]:",
            ),
            "a local cover looks at one state only": (
                PROVING + "letter_cover.pxi",
                "for i in range(states.size()):",
                "for i in range(min(states.size(), <size_t>1)):",
            ),
            "a split that was cut short is used": (
                PROVING + "letter_cover.pxi",
                "if not self.minimal.split(label, self.labels, work, self.found) and",
                "if not self.minimal.split(label, self.labels, work, self.found) and self.found.empty() and",
            ),
            "lost positions cut the product off": (
                PROVING + "fair_simulation.pxi",
                "if self.game.is_spoilers[node] and self.game.status[node] == SAFE:",
                "if self.game.is_spoilers[node]:",
            ),
            "a win after an announcement cuts the product off": (
                PROVING + "fair_simulation.pxi",
                "if self.spoiler.announced_goal(position.place) == NO_GOAL:",
                "if True:",
            ),
            "Spoiler cannot announce his first goal": (
                PROVING + "spoiler.pxi",
                "range(1, self.form.choice_at(state).size())",
                "range(2, self.form.choice_at(state).size())",
            ),
            "direct simulation ignores acceptance": (
                PROVING + "direct_simulation.pxi",
                "if not accepting or self.a.edges[self.taken[i]].flags & GAINS:",
                "if True:",
            ),
            "direct simulation by matrices ignores acceptance": (
                PROVING + "direct_simulation.pxi",
                "accepting = edge.flags & GAINS != 0,",
                "accepting = 0,",
            ),
            "a bold word of the opening is believed": (
                "imc2_plugin/engines/automata/opening.py",
                "elif word and self.is_bold and",
                "elif False and",
            ),
            "a state is pruned for one in a worse place": (
                PROVING + "safra_forests.pxi",
                " and self.rank[other] <= self.rank[state])",
                ")",
            ),
            "a state is pruned for one in an earlier SCC": (
                PROVING + "safra_forests.pxi",
                "or self.graph.scc[other] < scc",
                "or self.graph.scc[other] != scc",
            ),
            "every SCC counts as weak": (
                PROVING + "buchi_form.pxi",
                "if self.graph.edges[i].flags & (INSIDE | GAINS) == INSIDE:",
                "if False:",
            ),
            "every edge counts as saturated": (
                PROVING + "buchi_form.pxi",
                "scc[state] != scc[self.edges[i].target]",
                "state != self.edges[i].target",
            ),
            "any even priority removes an arc": (
                PROVING + "bad_cycles.pxi",
                "self.events[j + 1] == self.least[self.events[j]] and ",
                "",
            ),
            "a bold word is believed": (
                "imc2_plugin/engines/automata/portfolio.py",
                "elif word and is_bold and",
                "elif False and",
            ),
        },
    ),
    *caught_by(
        ["tests/prover/test_pebbles.py"],
        {
            "a pebble is good on any edge": (
                PROVING + "pebble_game.pxi",
                "self.good if edge.flags & GAINS else 0",
                "self.good",
            ),
            "the pebbles answer one letter": (
                PROVING + "pebble_game.pxi",
                "return self.letter == self.letters.size() or not left",
                "return True",
            ),
            "the pebbles stop before they are sure": (
                PROVING + "pebble_game.pxi",
                "GAINING and self.covers_winning():",
                "GAINING and is_stable:",
            ),
            "one pebble of a winning position is enough": (
                PROVING + "pebble_game.pxi",
                "if row[word] & members[word]:",
                "if row[word]:",
            ),
        },
    ),
    *caught_by(
        ["tests/logic"],
        {
            "a formula loses a term that asks for no more": (
                FORMULAS + "terms.pxi",
                "            if not only_old:  #",
                "            if not only_old or not only_new:  #",
            ),
            "a formula forgets a literal too early": (
                FORMULAS + "terms.pxi",
                "self.counted[word] |= (bits & self.even[word]) << 1 | (bits >> 1) & self.even[word]",
                "pass",
            ),
            "a formula forgets the letters that acceptance depends on": (
                "imc2_plugin/logic/acceptance.py",
                "[*self.conditions, *labels",
                "[*labels",
            ),
            "a formula loses an arc that could avoid a colour": (
                FORMULAS + "symbolic_cycles.pxi",
                "if colour < self.first_condition:",
                "if True:",
            ),
        },
    ),
]
