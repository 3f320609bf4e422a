"""FORKLIFT (Doveri, Ganty and Mazzocchi) as a prover."""

from __future__ import annotations

import re

from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.plugins.external.prover import InstalledProver, java_command


class Forklift(InstalledProver):
    name = "forklift"
    file_names = ("forklift.jar",)
    home_page = "github.com/Mazzocchi/FORKLIFT"

    def prove(self, query: Query) -> Answer:
        from imc2_plugin.plugins.external.conversion import ExplicitPair
        from imc2_plugin.plugins.external.process import run_child

        pair = ExplicitPair(query)
        files = pair.ba_files()
        command = java_command("-jar", str(self.location(query.options)), *files)
        outcome = run_child(command, files, query.seconds_left())
        lines = outcome.output.splitlines()
        if outcome.code == 0 and "OUTPUT:true" in lines:
            return Answer.included()
        if outcome.code == 1 and "OUTPUT:false" in lines:  # a failing JVM exits with 1 too
            found = re.search(r"(?m)^(.*)cycle\{(.*)\}", outcome.output)
            return Answer.not_included(pair.word(found[1], found[2]) if found else None)
        return outcome.as_unknown(self.name)
