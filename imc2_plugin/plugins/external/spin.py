"""Spin (Holzmann), as a prover for Promela models. It writes a verifier in C, which is compiled and run."""

from __future__ import annotations

import os
import re

from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.plugins.external.prover import InstalledProver, program_named
from imc2_plugin.support.errors import InputError

_DEPTH_PER_MEGABYTE = 2500  # the stack of the verifier then takes about an eighth of the memory
_MOST_DEPTH = 100_000_000
_CUT_SHORT = "max search depth too small|VECTORSZ|out of memory|MEMLIM|Search not completed"


class Spin(InstalledProver):
    name = "spin"
    kinds = ("promela",)
    file_names = ("spin", "spin.exe")
    home_page = "spinroot.com"

    def why_unavailable(self, options: Options) -> str | None:
        lacks_compiler = None if program_named("gcc") else "it needs a C compiler: put gcc on PATH"
        return super().why_unavailable(options) or lacks_compiler

    def prove(self, query: Query) -> Answer:
        from imc2_plugin.plugins.external.process import run_in_turn
        from imc2_plugin.plugins.external.spin_job import spin_job

        try:
            job = spin_job(query)
        except InputError as error:
            return Answer.unknown(f"spin is not asked, as {error.cause}")
        megabytes = max(64, int(query.options.max_memory))
        commands = [
            [str(self.location(query.options)), *job.spin_flags, "-a", "model.pml"],
            ["gcc", "-w", "-O1", f"-DMEMLIM={megabytes}", *job.compiler_flags, "-o", "pan", "pan.c"],
            [
                os.path.join(".", "pan"),
                "-n",
                "-w20",
                f"-m{min(megabytes * _DEPTH_PER_MEGABYTE, _MOST_DEPTH)}",
                *job.pan_flags,
            ],
        ]
        outcomes = run_in_turn(commands, {"model.pml": job.text}, query.seconds_left())
        if complaint := re.search(r"(?im)^.*error(?!: dubious use of 'else').*", outcomes[0].output):
            return Answer.unknown(f"spin refuses the model: {complaint[0].strip()[:200]!r}")
        if outcomes[-1].code != 0:
            return outcomes[-1].as_unknown(self.name)
        return _answer_of(outcomes[-1].output, job.violation)


def _answer_of(output: str, violation: str) -> Answer:
    """The verifier exits with 0 after an error, and counts no errors after a search that was cut short."""
    error = re.search(r"(?m)^pan:1: (.*)", output)
    if error and re.search(violation, error[1]):
        return Answer.not_included()
    if error:
        return Answer.unknown(f"spin has stopped at another error: {error[1][:200]!r}")
    if limit := re.search(_CUT_SHORT, output):
        return Answer.unknown(f"spin has not searched to the end: {limit[0]}")
    return Answer.included() if re.search(r"errors: 0\b", output) else Answer.unknown("spin gave no verdict")
