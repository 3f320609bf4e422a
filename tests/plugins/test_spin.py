"""The adapter for Spin: on the real tool where it is installed, and on recorded output.

python -m tests.plugins.test_spin COUNT [FIRST_SEED] compares the real tool with the built-in prover at length.
"""

import shutil
import sys
from collections import Counter

import pytest

from imc2_plugin import InputError, Options, Query, check_inclusion, load, parse
from imc2_plugin.plugins.external.spin import Spin, _answer_of
from imc2_plugin.plugins.external.spin_job import spin_job
from tests.promela.programs import Program
from tests.promela.reducing import SparseProgram
from tests.support import EXAMPLES, FIGURE1_A, FIGURE1_B

with_spin = pytest.mark.skipif(not (shutil.which("spin") and shutil.which("gcc")), reason="Spin is not installed")
COUNTER = "byte n; active proctype P() { do :: n < 3 -> n++ :: n == 3 -> assert(n == 2); n = 0 od }"


def asked(text, b, **options):
    model = parse(text)
    query = Query(model, model.properties.get(b) or load(f"ltl:{b}"), Options(timeout=60, **options))
    return Spin().imc2_prove(query)


def judge(seed):
    program = Program(seed) if seed % 2 else SparseProgram(seed)
    try:
        model = parse(program.text + ([program.formula, program.claim][seed % 4 // 2] if seed % 2 else ""))
    except InputError:
        return "refused"
    b = list(model.properties.values())[seed // 4 % len(model.properties)]
    answer = Spin().imc2_prove(Query(model, b, Options(timeout=20)))
    own = check_inclusion(model, b, prover="builtin", timeout=20).verdict
    assert answer.verdict in (own, "unknown") or own == "unknown", (seed, b.name)
    return answer.reason[:40] if answer.verdict == "unknown" else answer.verdict


@with_spin
@pytest.mark.parametrize(
    ("text", "b", "verdict"),
    [
        (COUNTER, "assertions", "not-included"),
        (COUNTER, "end-states", "included"),  # the failed assertion is none of its business
        (COUNTER, "GF(n = 0) & G(n = 1 -> (n > 0 U n = 3))", "included"),
        (COUNTER + "\nltl other { [] (n < 2) }\nnever { do :: assert(n < 4) od }", "never_0", "included"),
        (COUNTER, "FG(n > 0)", "not-included"),
        ("hidden byte h; active proctype P() { if :: h = 1 :: h = 2 fi; h == 1 }", "end-states", "not-included"),
        ("byte a[2], i = 2; active proctype P() { a[i] = 1 }", "G(a[0] = 0)", "unknown"),
        ("active proctype P() { bit b; atomic { do :: b = !b od } }", "end-states", "unknown"),
    ],
)
def test_the_real_spin(text, b, verdict):
    assert asked(text, b, max_memory=100).verdict == verdict


@with_spin
def test_the_flag(imc2):
    flags = ["--property", "assertions", "--prover", "spin", "--json"]
    code, out, _ = imc2("check", EXAMPLES / "transfer.pml", "-D", "MENDED", *flags)
    assert code == 0
    assert '"decided_by": "spin"' in out


@with_spin
def test_random_programs():
    assert {"included", "not-included"} <= set(map(judge, range(10)))


@pytest.mark.parametrize(
    ("text", "b", "options", "cause"),
    [
        (COUNTER, "GF(n = 0)", {"fairness": "weak"}, "under fairness"),
        (COUNTER, "X(n = 0)", {}, "use of X"),
        (COUNTER, "G(n = 1 -> O(n = 0))", {}, "use of O"),
        (COUNTER, "G(_nr_pr = 1)", {}, "counts a claim"),
        (COUNTER, "G(deadlock -> n = 0)", {}, "about errors, deadlocks"),
        (COUNTER, 'G "enabled(0)"', {}, "enabled"),
        ("int a = 3; byte b = a; init { skip }", "G(b = 3)", {}, "first values"),
        ("byte n; init { accept: n = 1 }", "G(n < 2)", {}, "accept labels"),
    ],
)
def test_it_is_not_asked_where_it_means_something_else(text, b, options, cause):
    answer = asked(text, b, **options)
    assert (answer.verdict, cause in answer.reason) == ("unknown", True)


def test_promises_of_the_model_switch_its_reduction_off():
    model = parse("chan c = [1] of { bit }; active [2] proctype P() { xs c; c!1 }")
    assert "-DNOREDUCE" in spin_job(Query(model, model.properties["end-states"])).compiler_flags


@pytest.mark.parametrize(
    ("output", "verdict"),
    [
        ("State-vector 12 byte, depth reached 8, errors: 0\n", "included"),
        ("error: max search depth too small\nState-vector 12 byte, depth reached 9999, errors: 0\n", "unknown"),
        ("pan: reached -DMEMLIM bound\nWarning: Search not completed\ndepth reached 9, errors: 0\n", "unknown"),
        ("pan:1: invalid end state (at depth 2)\nWarning: Search not completed\nerrors: 1\n", "not-included"),
        ("pan:1: VECTORSZ is too small, edit pan.h (at depth 0)\nerrors: 1\n", "unknown"),
        ("", "unknown"),
    ],
)
def test_what_the_verifier_prints(output, verdict):
    assert _answer_of(output, "invalid end state").verdict == verdict


def test_it_takes_no_automaton(write):
    with pytest.raises(InputError, match=r"takes no automaton|is missing"):
        check_inclusion(FIGURE1_A, FIGURE1_B, prover="spin")


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), 0][:2]
    print(Counter(map(judge, range(first, first + count))))
