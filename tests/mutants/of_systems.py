"""The mutants of the prover of systems."""

from tests.mutants.trial import caught_by

KERNEL = "imc2_plugin/kernel/systems/"

MUTANTS = [
    *caught_by(
        ["tests/systems/test_proofs.py"],
        {
            "the store takes a hash for a state": (
                KERNEL + "state_store.pxi",
                "self.berths[i].hash == hash and self.is_at(self.berths[i].at, words, length)",
                "self.berths[i].hash == hash",
            ),
            "the store forgets a block": (KERNEL + "state_store.pxi", "self.is_stale[block] = False", "pass"),
            "the exhaustive search takes one start": (
                KERNEL + "exhaustive_search.pxi",
                "if self.starts_done == self.steps.starts:",
                "if self.starts_done == min(1, self.steps.starts):",
            ),
            "the exhaustive search trusts partial steps": (
                KERNEL + "exhaustive_search.pxi",
                "not (self.is_full or self.steps.is_partial)",
                "not self.is_full",
            ),
            "the exhaustive search takes one move": (
                KERNEL + "exhaustive_search.pxi",
                "if here.moves_tried >= expansion.count:",
                "if True:",
            ),
            "the exhaustive search serves no duty on the way back": (
                KERNEL + "exhaustive_search.pxi",
                "needs_step = self.steps.has_duties",
                "needs_step = False",
            ),
            "a slice cannot idle": (
                "imc2_plugin/systems/slicing.py",
                "(system.atoms).with_fields(idles=True)",
                "(system.atoms)",
            ),
            "a slice ignores who feeds it": ("imc2_plugin/systems/slicing.py", "pending += changers[place]", "pass"),
            "stubborn sets of a net ignore what B sees": (
                "imc2_plugin/systems/net_footprints.py",
                "if any(changes.values())",
                "if False",
            ),
            "stubborn sets of a net in the kernel ignore rivals": (
                KERNEL + "net_stubborn_sets.pxi",
                "            self.pull_in_rivals(transition)\n",
                "",
            ),
            "a slice of a network drops who can refuse": (
                "imc2_plugin/systems/slicing.py",
                "if letter not in ready[other]",
                "if False",
            ),
        },
    ),
    *caught_by(
        ["tests/systems/test_sweep.py", "tests/promela/test_simplifying.py"],
        {
            "a sweep takes a hash for a state": (KERNEL + "shard.pxi", "return differences == 0", "return True"),
            "a sweep does not note a field": (
                KERNEL + "promela_evaluation.pxi",
                "pattern.end if self.is_noting else",
                "pattern.first if self.is_noting else",
            ),
            "a sweep ignores loops": (
                "imc2_plugin/engines/systems/sweeping.py",
                "        if suspects:",
                "        if False:",
            ),
        },
    ),
]
