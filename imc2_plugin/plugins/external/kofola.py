"""Kofola as a prover. It gives no word."""

from __future__ import annotations

from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.plugins.external.prover import InstalledProver


class Kofola(InstalledProver):
    name = "kofola"
    file_names = ("kofola", "kofola.exe")
    home_page = "github.com/VeriFIT/kofola"

    def prove(self, query: Query) -> Answer:
        from imc2_plugin.plugins.external.conversion import ExplicitPair
        from imc2_plugin.plugins.external.process import run_child

        files = ExplicitPair(query).hoa_files()  # Kofola takes each label of A for one letter
        # By default it reduces B but keeps the SCCs of the original, which gives wrong verdicts.
        command = [str(self.location(query.options)), *files, "--inclusion", "--params=preproc_incl_B=none"]
        outcome = run_child(command, files, query.seconds_left())
        if outcome.code == 0 and "Inclusion holds!" in outcome.output:
            return Answer.included()
        if outcome.code == 1 and "Inclusion does not hold!" in outcome.output:
            return Answer.not_included()
        return outcome.as_unknown(self.name)
