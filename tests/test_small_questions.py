"""A small question costs little. These are counts, so they are the same on every machine."""

import json
import pickle
import subprocess
import sys

import pytest

from imc2_plugin import Pipeline, check_inclusion, load
from tests.support import EXAMPLES, FIGURE1_A, FIGURE1_B, hoa

MOST_CALLS = 400
MOST_MODULES_OF_OURS = 100
LISTING = """
import json, sys
from imc2_plugin.cli import main
main(sys.argv[1:])
print(json.dumps(list(sys.modules)))
"""


def calls_of(job):
    """Of functions that are written in Python, and of those that are not."""
    events = []
    job()  # the first call imports
    sys.setprofile(lambda frame, event, argument: events.append(event))
    try:
        job()
    finally:
        sys.setprofile(None)
    return events.count("call"), events.count("c_call")


@pytest.fixture(params=["ba", "hoa"])
def figure1(request, write):
    if request.param == "ba":
        return FIGURE1_A, FIGURE1_B
    ending = "[!0] 1 State: 1 {0} [!0] 1"
    return write("a.hoa", hoa(f"State: 0 [0] 0 {ending}")), write("b.hoa", hoa(f"State: 0 {ending}"))


@pytest.mark.parametrize("prover", [None, "builtin", "auto"])
def test_a_check_of_two_tiny_files_makes_few_calls(figure1, prover):
    a, b = figure1
    for sides in ((a, b), (b, a)):
        assert 50 < calls_of(lambda sides=sides: check_inclusion(*sides, prover=prover))[0] <= MOST_CALLS


def test_a_proof_makes_few_even_with_the_builtin_functions(figure1):
    a, b = figure1
    assert sum(calls_of(lambda: check_inclusion(b, a, prover="builtin"))) <= MOST_CALLS


def test_a_check_of_two_short_formulas_makes_few_calls():
    assert calls_of(lambda: check_inclusion("ltl:G(a -> F b) & GFa", "ltl:GFb", prover="builtin"))[0] <= MOST_CALLS


def modules_of(*arguments):
    command = [sys.executable, "-c", LISTING, "check", "--json", *map(str, arguments)]
    result, modules = map(json.loads, subprocess.run(command, capture_output=True, check=True).stdout.splitlines())
    assert result["verdict"] in ("included", "not-included")
    return set(modules)


@pytest.mark.parametrize(
    "arguments",
    [
        (EXAMPLES / "arbiter.hoa", EXAMPLES / "response.hoa"),
        (FIGURE1_A, FIGURE1_B),
        (FIGURE1_B, FIGURE1_A, "--prover", "builtin"),
    ],
)
def test_the_command_imports_only_what_the_question_needs(arguments):
    modules = modules_of(*arguments)
    assert len([name for name in modules if name.startswith("imc2_plugin.")]) <= MOST_MODULES_OF_OURS
    assert not modules & {
        "lark",
        "rich",
        "spot",
        "oxidd",
        "subprocess",
        "decimal",
        "shutil",
        "threading",
        "importlib.metadata",
    }
    unneeded = ["engines.automata.portfolio", "logic", "systems", "plugins.external", "checker.certificate"]
    assert not modules & {f"imc2_plugin.{name}" for name in unneeded}


def test_plain_formulas_need_no_parser():
    modules = modules_of("ltl:GFa", "ltl:Fa", "--prover", "builtin")
    assert not modules & {"lark", "imc2_plugin.formats.lalr", "imc2_plugin.formats.ltl.lexer"}


def test_what_a_check_has_prepared_is_not_pickled():
    a = load(FIGURE1_A)
    assert check_inclusion(a, a, prover="builtin").proved
    assert check_inclusion(pickle.loads(pickle.dumps(a)), a, prover="builtin").proved


def test_a_monitor_of_the_manager_sees_every_hook():
    pipeline, seen = Pipeline(), []
    pipeline.manager.add_hookcall_monitoring(lambda hook, *_: seen.append(hook), lambda *_: None)
    pipeline.check_inclusion(FIGURE1_B, FIGURE1_A, prover="builtin")
    assert seen == ["imc2_load", "imc2_load", "imc2_prove"]
