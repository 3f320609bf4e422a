"""The host answers as the contest expects, and hands on only what it has left open."""

import os
import shlex
import subprocess
import sys

import pytest

from tests.support import EXAMPLES, ROOT
from tests.systems.reference import pnml

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the host ends process groups")

AT_MOST = (
    "<integer-le><tokens-count><place>n</place></tokens-count><integer-constant>{}</integer-constant></integer-le>"
)
# The second is false, but only by a run that never repeats a marking.
FORMULAS = {
    "small": f"<globally>{AT_MOST.format(3)}</globally>",
    "returns": f"<globally><finally>{AT_MOST.format(3)}</finally></globally>",
    "starts": AT_MOST.format(0),
}
TOOL = """
import sys, time
print("FORMULA small TRUE TECHNIQUES NOT_ASKED")
print("FORMULA", sys.argv[1], "FALSE TECHNIQUES", *sys.argv[2:], flush=True)
time.sleep(600)
"""


def host(folder, *arguments, examination="LTLCardinality", seconds="3", verifypn="no-such-file"):
    environment = os.environ | {"BK_EXAMINATION": examination, "BK_TIME_CONFINEMENT": seconds}
    environment["IMC2_VERIFYPN"] = str(verifypn)
    command = [sys.executable, ROOT / "integrations/contest/host.py", *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    return done.returncode, done.stdout.splitlines(), done.stderr


@pytest.fixture
def folder(write):
    each = "<property><id>{}</id><formula><all-paths>{}</all-paths></formula></property>"
    write("LTLCardinality.xml", f"<property-set>{''.join(each.format(*x) for x in FORMULAS.items())}</property-set>")
    return write("model.pnml", pnml({"n": 0}, {"up": ({}, {"n": 1})})).parent


def test_what_is_left_goes_to_the_other_tool(folder):
    tool = shlex.join([sys.executable, "-c", TOOL, "{id}", "{number}", "{model}", "{properties}"])
    code, lines, _ = host(folder, "--then", tool, "--share", "0.5", seconds="6")
    assert code == 0
    assert sorted(line.split()[1:3] for line in lines[:2]) == [["small", "FALSE"], ["starts", "TRUE"]]
    assert lines[2:] == ["FORMULA returns FALSE TECHNIQUES 2 model.pnml LTLCardinality.xml"]


def test_what_is_left_goes_to_verifypn_if_that_is_installed(folder, write):
    script = write("verifypn", f"#!{sys.executable}\nprint('FORMULA imc2 FALSE TECHNIQUES EXPLICIT')\n")
    script.chmod(0o755)
    lines = host(folder, "--share", "0.05", seconds="40", verifypn=script)[1]
    assert lines[2:] == ["FORMULA returns FALSE TECHNIQUES EXPLICIT STRUCTURAL_REDUCTION"]


def test_alone_it_says_what_it_cannot_compute(folder):
    assert host(folder)[1][2:] == ["FORMULA returns CANNOT_COMPUTE"]


def test_it_answers_reachability_queries(folder, write):
    each = "<property><id>{}</id><formula><exists-path><finally>{}</finally></exists-path></formula></property>"
    queries = each.format("large", f"<negation>{AT_MOST.format(3)}</negation>") + each.format(
        "minus", AT_MOST.format(-1)
    )
    write("ReachabilityCardinality.xml", f"<property-set>{queries}</property-set>")
    lines = host(folder, examination="ReachabilityCardinality", seconds="30")[1]
    assert sorted(line.split()[1:3] for line in lines) == [["large", "TRUE"], ["minus", "FALSE"]]


def test_it_competes_only_in_its_examinations_on_plain_nets(folder):
    assert host(folder, examination="CTLCardinality") == (0, ["DO_NOT_COMPETE"], "")
    (folder / "iscolored").write_text("TRUE\n")
    assert host(folder) == (0, ["DO_NOT_COMPETE"], "")


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ([], {"examination": "LTLFireability"}, "LTLFireability.xml: cannot read"),
        ([], {"seconds": "soon"}, "BK_TIME_CONFINEMENT"),
        (["--then", "no-such-tool -x"], {}, "cannot be run"),
    ],
)
def test_what_cannot_work_is_said_at_once(folder, arguments, options, cause):
    code, lines, error = host(folder, *arguments, **options)
    assert (code, lines) == (2, ["CANNOT_COMPUTE"])
    assert cause in error


@pytest.mark.skipif("IMC2_VERIFYPN" not in os.environ, reason="IMC2_VERIFYPN does not name verifypn")
def test_the_real_verifypn_gives_the_same_answers(write):
    write("LTLCardinality.xml", (EXAMPLES / "philosophers.xml").read_bytes())
    folder = write("model.pnml", (EXAMPLES / "philosophers.pnml").read_bytes()).parent
    verifypn = os.environ["IMC2_VERIFYPN"]
    ours, theirs = (host(folder, "--share", share, seconds="60", verifypn=verifypn)[1] for share in ("1", "0"))
    assert [line.split()[:3] for line in ours] == [line.split()[:3] for line in theirs]
    assert len(ours) == 2
    assert ours != theirs
