import json
import os
import re
import subprocess
import sys
import tomllib

import pytest

from imc2_plugin import EquivalenceOracle, load, to_hoa
from integrations.letters import Alphabet
from tests.support import COMMAND, EXAMPLES, FIGURE1_A, ROOT

HOSTS = ROOT / "integrations"
PATTERNS = ["GFa", "FGa", "a U b", "G(a -> Xb)", "GFa & GFb"]


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, cwd=ROOT)


def same_language(spot, a, b):
    return spot.are_equivalent(*(spot.automaton(to_hoa(load(x))) for x in (a, b)))


def test_the_host_saves_complementations(spot):
    out = python(HOSTS / "complementation/pipeline.py", "--formulas", "12").stdout
    saved, total, holding = map(int, re.search(r"saved (\d+) of (\d+) complementations; (\d+)", out).groups())
    assert saved > 0
    assert 24 <= holding < total


def test_the_example_plugin_is_found_through_its_entry_point(write, tmp_path):
    project = tomllib.loads((HOSTS / "example_plugin/pyproject.toml").read_text())["project"]
    points = "".join(f"{name} = {module}\n" for name, module in project["entry-points"]["imc2"].items())
    write("example-1.dist-info/METADATA", f"Name: {project['name']}\nVersion: 1\n")
    write("example-1.dist-info/entry_points.txt", f"[imc2]\n{points}")
    path = os.pathsep.join([str(tmp_path), str(HOSTS / "example_plugin")])
    command = [*COMMAND, "check", write("a.ba", "a,s->s\ns"), FIGURE1_A, "--json"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONPATH": path})
    assert json.loads(done.stdout)["decided_by"] == "constant-words"


@pytest.mark.parametrize("algorithm", ["kv", "lstar"])
@pytest.mark.parametrize("formula", PATTERNS)
def test_aalpy_learns(spot, formula, algorithm):
    learning = pytest.importorskip("integrations.aalpy_learner.learn")
    target = load(spot.translate(formula))
    assert same_language(spot, learning.learn(EquivalenceOracle(target), Alphabet.of(target), algorithm), target)


def test_aalpy_learns_a_function(spot):
    learning = pytest.importorskip("integrations.aalpy_learner.learn")
    alphabet = Alphabet((frozenset(), frozenset("a")), ("a",))
    oracle = EquivalenceOracle(lambda word: len(set(word.loop)) == 2, alphabet.letters)
    assert same_language(spot, learning.learn(oracle, alphabet), spot.translate("GFa & GF!a"))


@pytest.mark.parametrize("target", [EXAMPLES / "response.hoa", FIGURE1_A])
def test_the_aalpy_command(spot, tmp_path, target):
    pytest.importorskip("aalpy")
    done = python("-m", "integrations.aalpy_learner.learn", target, "--out", tmp_path / "x", "--prover", "spot")
    assert done.stdout.startswith("round 1")
    assert done.stdout.endswith("proved equivalent\n")
    assert same_language(spot, tmp_path / "x", target)


@pytest.mark.skipif(not os.environ.get("IMC2_ROLL"), reason="IMC2_ROLL is not set")
@pytest.mark.parametrize("formula", PATTERNS)
def test_roll_learns(spot, write, tmp_path, formula):
    target = write("target.hoa", spot.translate(formula).to_str("hoa"))
    assert python("-m", "integrations.roll_learner.learn", target, "--out", tmp_path / "x").returncode == 0
    assert same_language(spot, tmp_path / "x", target)
