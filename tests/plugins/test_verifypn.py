"""The adapter for verifypn: on the real tool where IMC2_VERIFYPN names it, and on recorded output.

python -m tests.plugins.test_verifypn COUNT compares the real tool with the built-in prover at length.
"""

import os
import random
import sys
from collections import Counter

import pytest

from benchmarks.agreement import NoSampling
from imc2_plugin import InputError, Options, Pipeline, PluginError, Query, System, Trace, check_inclusion, load
from imc2_plugin.plugins.external.verifypn import Verifypn
from tests.logic.formulas import random_ltl
from tests.support import FIGURE1_A, FIGURE1_B
from tests.systems.reference import net, random_net

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a script with a #! line")
GLASS = net({"top": 30, "bottom": 0}, {"fall": ({"top": 1}, {"bottom": 1})})
FALLS = '<transition id="t0" index="0"></transition>\n' * 30


class NoSearch(NoSampling):
    kinds = ("net",)


@pytest.fixture
def answering(write):
    def check(output, formula="ltl:G(bottom < 30)", system=GLASS, **options):
        script = write("odd name; $x/verifypn", f"#!{sys.executable}\nprint({output!r})\n")
        script.chmod(0o755)
        return Pipeline([NoSearch()]).check_inclusion(system, formula, prover="verifypn", prover_path=script, **options)

    return check


def judge(seed):
    rng = random.Random(seed)
    case = random_net(rng)
    if case.automaton(fairness=None) is None:
        return "too large"
    text = random_ltl(rng, rng.randint(2, 8)).replace("true", "1").replace("xor", "^")
    formula = load("ltl:" + text.translate({ord(x): f'"{name}"' for x, name in case.names.items()}))
    answer = Verifypn().imc2_prove(Query(case.system, formula, Options(timeout=20)))
    if "both feeds and inhibits" in (answer.reason or ""):
        return "refused"
    assert answer.verdict == check_inclusion(case.system, formula, prover="builtin").verdict, seed
    return answer.verdict + " with a trace" * (answer.trace is not None)


@pytest.mark.skipif("IMC2_VERIFYPN" not in os.environ, reason="IMC2_VERIFYPN does not name verifypn")
def test_the_real_tool_agrees_with_the_built_in_prover():
    counts = Counter(map(judge, range(300)))
    assert min(counts["included"], counts["not-included with a trace"]) > 25


def test_a_proof_is_believed(answering):
    result = answering("FORMULA imc2 TRUE TECHNIQUES EXPLICIT", "ltl:G(bottom <= 30)")
    assert (result.verdict, result.decided_by) == ("included", "verifypn")


def test_its_trace_is_replayed_in_the_users_names(answering):
    result = answering(f"FORMULA imc2 FALSE TECHNIQUES EXPLICIT\n<trace>\n{FALLS}<loop/>\n<deadlock/>\n</trace>")
    assert (result.decided_by, result.trace) == ("verifypn", Trace(["fall"] * 30, []))


@pytest.mark.parametrize("trace", ["No trace could be generated", '<trace><transition id="t9"/><loop/></trace>'])
def test_a_refutation_without_a_whole_trace_gets_one_of_ours(answering, trace):
    result = answering(f"FORMULA imc2 FALSE TECHNIQUES EXPLICIT\n{trace}")
    assert (result.decided_by, len(result.trace.stem)) == ("verifypn", 30)


def test_a_refutation_of_what_holds_names_the_tool(answering):
    with pytest.raises(PluginError, match=r"'verifypn' .*proves it wrong"):
        answering("FORMULA imc2 FALSE TECHNIQUES EXPLICIT", "ltl:G(bottom <= 30)")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"output": "Unable to decide if query is satisfied"}, "Unable to decide"),
        ({"output": "FORMULA imc2 TRUE", "fairness": "weak"}, "no fairness"),
        ({"output": "FORMULA imc2 TRUE", "formula": f"ltl:G(bottom < {2**32})"}, "32 bits"),
    ],
)
def test_what_it_cannot_do_is_unknown(answering, arguments, cause):
    assert cause in answering(**arguments).reason


@pytest.mark.parametrize(("a", "b"), [(FIGURE1_A, FIGURE1_B), (System(0, lambda _: [], {"p": bool}), "ltl:G p")])
def test_it_takes_only_nets(answering, a, b):
    with pytest.raises(InputError, match="the prover verifypn takes no"):
        answering("", b, a)


if __name__ == "__main__":
    print(Counter(map(judge, range(int(sys.argv[1])))))
