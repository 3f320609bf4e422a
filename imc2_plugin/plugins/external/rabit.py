"""RABIT (Abdulla, Chen, Clemente, Holík, Hong, Mayr and Vojnar) as a prover."""

from __future__ import annotations

import re

from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.plugins.external.prover import InstalledProver, java_command

# The second form is that of the build which ships with ROLL.
_WORD = r"(?m)^Counterexample: ([x\d ]*)\(([x\d ]*)\)|^((?:x\d+)*), ((?:x\d+)*)$"


class Rabit(InstalledProver):
    name = "rabit"
    file_names = ("RABIT.jar", "rabit.jar")
    home_page = "languageinclusion.org"

    def prove(self, query: Query) -> Answer:
        from imc2_plugin.checker.counterexamples import is_counterexample
        from imc2_plugin.plugins.external.conversion import ExplicitPair
        from imc2_plugin.plugins.external.process import run_child

        pair = ExplicitPair(query)
        files = pair.ba_files()
        command = java_command("-cp", str(self.location(query.options)), "mainfiles.RABIT", *files, "-fastc")
        outcome = run_child(command, files, query.seconds_left())
        lines = outcome.output.splitlines()
        # RABIT works in threads, and may still print a verdict after one of them has died.
        if outcome.code != 0 or re.search("Exception|Error", outcome.output):
            return outcome.as_unknown(self.name)
        if "Included." in lines:
            return Answer.included()
        if "Not included." not in lines:
            return outcome.as_unknown(self.name)
        found = re.search(_WORD, outcome.output)
        word = found and pair.word(found[1] or found[3] or "", found[2] or found[4] or "")
        # Its word may be only a prefix of a counterexample, so one that fails is dropped, not held against it.
        return Answer.not_included(word if word and is_counterexample(query.a, query.b, word) else None)
