"""Random programs held against the real Spin: on the number of their states, and on each of their properties.

python -m tests.promela.judging COUNT [FIRST_SEED] does so at length.
"""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import count
from pathlib import Path

from imc2_plugin import check_inclusion, parse
from imc2_plugin.engines.systems.counting import count_states
from tests.promela.programs import Program

MOST_STATES = 200_000


class NoJudgeError(Exception):
    """Spin refuses the program, or cannot finish it."""


class Spin:
    """A verifier with no reduction of any kind."""

    def __init__(self, text, folder, *flags):
        self.folder = folder
        (folder / "pan.c").unlink(missing_ok=True)
        (folder / "m.pml").write_text(text)
        said = self.run("spin", "-o1", "-o2", "-o3", "-a", "m.pml")
        if re.search("(?i)error(?!: dubious use of 'else')", said) or not (folder / "pan.c").exists():
            raise NoJudgeError(said)
        if said := self.run("gcc", "-w", "-O0", "-DNOREDUCE", "-DNOFAIR", "-DMEMLIM=200", *flags, "-o", "pan", "pan.c"):
            raise NoJudgeError(said)

    def run(self, *command):
        try:
            done = subprocess.run(
                command, cwd=self.folder, capture_output=True, text=True, errors="replace", timeout=20
            )
        except subprocess.TimeoutExpired:
            raise NoJudgeError("too slow") from None
        return done.stdout + done.stderr

    def search(self, *flags):
        said = self.run("./pan", "-n", "-b", "-m100000", "-w18", *flags)
        if "errors:" not in said or re.search("depth limit|too small|MEMLIM", said):
            raise NoJudgeError(said)
        return said

    def finds_error(self, *flags):
        return "errors: 0" not in self.search(*flags)


def refutes(model, name):
    result = check_inclusion(model, model.properties[name], prover="builtin", timeout=60)
    assert result.verdict in ("included", "not-included"), result
    return result.refuted


def judge(seed, folder):
    """Returns the verdicts. After an error at run time Spin goes on with nonsense, so then only that is compared."""
    program = Program(seed)
    spin, model, verdicts = Spin(program.text, folder, "-DNOCLAIM"), parse(program.text), {}
    said = spin.search("-A", "-E")
    states = float(re.search(r"(\S+) states, stored", said)[1])
    if states >= MOST_STATES:
        raise NoJudgeError("too large")
    verdicts["assertions"] = spin.finds_error("-E")
    if not check_inclusion(parse(without_assertions(program.text)), "ltl:G !_error", prover="builtin").refuted:
        assert ("errors: 0" in said, count_states(model)) == (True, states), (seed, count_states(model), states)
        verdicts["end-states"] = spin.finds_error("-A")
        if "acceptance" in model.properties:
            verdicts["acceptance"] = spin.finds_error("-a", "-A", "-E")
            if not verdicts["acceptance"] and any(map(model.program.passes_accept_label, model.program.transitions)):
                del verdicts["acceptance"]  # Spin misses some loops through a label inside an atomic sequence
        model = add_temporal_verdict(seed, program, model, verdicts, folder)
    for name, is_refuted in verdicts.items():
        assert refutes(model if name == "stated" else parse(program.text), name) == is_refuted, (seed, name, is_refuted)
    return verdicts


def add_temporal_verdict(seed, program, model, verdicts, folder):
    """For one of progress, a formula and a claim. Spin counts its claim as a process, which changes some programs."""
    if re.search("_nr_pr|_last|pc_value|enabled", program.text):
        return model
    if seed % 3 == 0 and "progress" in model.properties:
        verdicts["progress"] = Spin(program.text, folder, "-DNP").finds_error("-l", "-A", "-E")
        return model
    text = without_assertions(program.text) + (program.claim if seed % 3 == 1 else program.formula)
    text = re.sub(r"accept(\d)", r"marked\1", text)
    verdicts["stated"] = Spin(text, folder).finds_error("-a")
    return parse(text)


def without_assertions(text):
    return text.replace("assert(", 'printf("%d", ')


def judge_many(wanted, first, folder):
    tally, seeds = Counter(), count(first)
    while tally["programs"] < wanted:
        try:
            verdicts = judge(next(seeds), folder)
        except NoJudgeError:
            tally["not judged"] += 1
            continue
        tally.update(["programs", *(f"{name} {'fails' if fails else 'holds'}" for name, fails in verdicts.items())])
    return tally


if __name__ == "__main__":
    wanted, first = [*map(int, sys.argv[1:]), 0][:2]
    with tempfile.TemporaryDirectory() as folder:
        print(f"{wanted:,} programs agree with Spin: {dict(sorted(judge_many(wanted, first, Path(folder)).items()))}")
