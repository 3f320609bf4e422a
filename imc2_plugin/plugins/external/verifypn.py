"""verifypn, the engine of TAPAAL (Jensen, Nielsen, Oestergaard and Srba), as a prover for nets."""

from __future__ import annotations

import re
from contextlib import suppress

from imc2_plugin.checker.counterexamples import FalseCounterexampleError
from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.choice import engine_for
from imc2_plugin.plugins.external.prover import InstalledProver


class Verifypn(InstalledProver):
    name = "verifypn"
    kinds = ("net",)
    file_names = ("verifypn", "verifypn-linux64", "verifypn-osx64", "verifypn-win64.exe")
    home_page = "github.com/TAPAAL/verifypn"

    def prove(self, query: Query) -> Answer:
        if query.options.fairness is not None or query.b.kind != "formula":
            return Answer.unknown("verifypn takes only a formula as B, and no fairness")
        from imc2_plugin.plugins.external.net_files import PROPERTY_ID, NetFiles
        from imc2_plugin.plugins.external.process import run_child

        net = NetFiles(query)
        files = net.files()
        command = [str(self.location(query.options)), "-n", "-ltl", "--trace", "-x", "1", *files]
        outcome = run_child(command, files, query.seconds_left())
        verdict = re.search(rf"(?m)^FORMULA {PROPERTY_ID} (TRUE|FALSE)\b", outcome.output)
        if outcome.code != 0 or verdict is None:
            return outcome.as_unknown(self.name)
        if verdict[1] == "TRUE":
            return Answer.included()
        # Its trace may be missing or cut short. So one that fails is dropped, and not held against it.
        with suppress(FalseCounterexampleError):
            return engine_for(query).confirmed(query, Answer.not_included(net.trace(outcome.output)))
        return Answer.not_included()
