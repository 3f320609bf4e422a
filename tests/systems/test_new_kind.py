"""One entry in one table makes every command take a new kind of system."""

import json
import os
import subprocess

import pytest

from imc2_plugin import check_equivalence, parse
from tests.support import COMMAND, ROOT

HOLDS, FAILS = "ltl:G(at1 -> X(at2 | at0))", "ltl:G !at3"


@pytest.fixture
def run(write, tmp_path):
    """Python imports sitecustomize in every process, so the workers of a batch have the entry too."""
    write("site/sitecustomize.py", "import tests.systems.dial")
    write("six.txt", "dial 6\n")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path / "site"), str(ROOT)])}

    def run(*arguments, given=""):
        options = {"cwd": tmp_path, "env": environment, "input": given, "capture_output": True, "encoding": "utf-8"}
        done = subprocess.run([*COMMAND, *arguments], **options)
        return done.returncode, done.stdout + done.stderr

    return run


@pytest.mark.parametrize(("formula", "code", "verdict"), [(HOLDS, 0, "included"), (FAILS, 1, "not-included")])
def test_check_and_verify(run, formula, code, verdict):
    for command in (("check", "six.txt", formula, "--certificate", "c"), ("verify", "c", "six.txt", formula)):
        exit_code, output = run(*command, "--json")
        assert json.loads(output)["verdict"] == verdict
        assert exit_code == code or command[0] == "verify"


def test_the_report_shows_its_steps(run):
    output = run("check", "six.txt", FAILS)[1]
    assert output.count("tick") == 3
    assert "hand" in output


def test_info(run):
    assert json.loads(run("info", "six.txt", "--json")[1]).items() >= {"system": "dial", "numbers": 6}.items()


def test_convert(run):
    automaton = parse(run("convert", "six.txt", "--to", "hoa")[1])
    assert automaton.num_states == 6
    assert check_equivalence(automaton, "ltl:at0").counterexample.accepted_by == "b"


def test_batch(run, write, tmp_path):
    write("pairs.csv", f"id,a,b\nholds,six.txt,{HOLDS}\nfails,six.txt,{FAILS}\n")
    run("batch", "pairs.csv", "--out", "out.jsonl", "--prover", "builtin")
    lines = map(json.loads, (tmp_path / "out.jsonl").read_text().splitlines())
    assert {line["id"]: line["verdict"] for line in lines} == {"holds": "included", "fails": "not-included"}


def test_serve(run):
    requests = [{"op": "load", "name": "D", "text": "dial 6"}, {"op": "check", "a": "D", "b": FAILS}]
    replies = list(map(json.loads, run("serve", given="\n".join(map(json.dumps, requests)))[1].splitlines()))
    assert replies[1]["result"]["trace"]["stem"] == ["tick"] * 3
