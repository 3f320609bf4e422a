import csv
import json
import os
import shlex
import shutil
import subprocess
import sys

import pytest

from imc2_plugin import check_equivalence, parse
from imc2_plugin.cli.ltlcross.commands import Command
from imc2_plugin.cli.ltlcross.formulas import OPERATORS, parsed, random_formulas, read_formulas
from imc2_plugin.cli.ltlcross.syntaxes import text_of
from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the commands are for POSIX")
FOLDER = ROOT / "integrations" / "ltl_crosscheck"


def crosscheck(*arguments, program=("-m", "imc2_plugin.cli.ltlcross"), formulas=""):
    command = [sys.executable, *program, "--timeout", "60", *arguments]
    return subprocess.run(command, input=formulas, capture_output=True, text=True)


def translator(bug):
    return "{" + bug + "}" + shlex.join([sys.executable, str(FOLDER / "buggy_translator.py"), "%f", bug])


def table_row(done, name):
    return next(line.split()[-6:] for line in done.stdout.splitlines() if line.startswith(f"{name} "))


@pytest.mark.parametrize(
    ("bug", "sign"),
    [("drop-next", "differs from the formula"), ("crash-on-until", "it exits with 1: 'NotImplementedError: until'")],
)
def test_random_formulas_catch_a_broken_translator(bug, sign, tmp_path):
    done = crosscheck("--no-installed", "--random", "2", "--translator", translator(bug), "--json", tmp_path / "x")
    assert (done.returncode, sign in done.stdout) == (1, True)
    fault = next(row for row in json.loads((tmp_path / "x").read_text()) if row["smallest"])
    assert len(fault["smallest"]) == len("Xa" if bug == "drop-next" else "a U b")
    assert subprocess.run(shlex.split(fault["repeat"]), capture_output=True).returncode == 1


def test_a_fault_is_shown_small_and_in_the_users_names():
    in_spin_syntax = translator("weak-until").replace("%f", "%s")
    done = crosscheck("--no-installed", "--formula", 'G(go -> X(wait U "x > 0"))', "--translator", in_spin_syntax)
    assert (
        """on wait U "x > 0", its automaton differs from the formula: it accepts cycle{wait & !"x > 0"}"""
        in done.stdout
    )
    assert done.stdout.endswith("1 formulas, 1 faults\n")


def test_the_script_is_the_command():
    arguments = "--no-installed", "--formula=a U b", "--translator"
    for bug, code in (("none", 0), ("weak-until", 1)):
        assert crosscheck(*arguments, translator(bug), program=[FOLDER / "crosscheck.py"]).returncode == code


def test_the_call_of_spots_ltlcross_reads_standard_input():
    done = crosscheck("--no-installed", translator("none"), "--products=5", formulas="Ga\nFb # comment\n")
    assert (done.returncode, table_row(done, "none")) == (0, ["2", "0", "0", "0", "0", "0"])


@pytest.mark.parametrize(
    ("flag", "status"),
    [("--proof-timeout=1e-9", "undecided"), ("--timeout=0.001", "timed out"), ("--lacks=U", "spared")],
)
def test_checking_nothing_fails(flag, status):
    done = crosscheck("--no-installed", translator("none"), "--formula=a U b", flag)
    assert (done.returncode, f"nothing was checked: every formula was {status}" in done.stderr) == (2, True)


def test_twenty_random_formulas_have_every_operator():
    for seed in range(20):
        formulas = random_formulas(20, seed)
        assert all(any(formula.has(name) for formula in formulas) for name in OPERATORS)


def test_comments(write):
    path = write("formulas", '# one\na // two\n\n/* three\nfour */ "#b" \\/ c /\\ d # five\r\n')
    assert [text_of(formula) for formula in read_formulas(str(path))] == ["a", '"#b" | (c & d)']


@pytest.mark.parametrize("rewritten", ["", "eFGiMRW^"])
def test_spot_reads_the_formula_in_every_syntax(spot, rewritten):
    for formula in random_formulas(100, 1):
        formula = formula.renamed(formula.plain_names())
        for syntax in "fslw":
            text = text_of(formula, syntax, rewritten)
            read = spot.parse_prefix_ltl(text) if syntax == "l" else spot.parse_infix_psl(text)
            assert not read.errors
            assert spot.are_equivalent(read.f, spot.formula(text_of(formula))), text


@pytest.mark.parametrize("text", ["X[2]a", "F[1:3]a", "G[0:2](a | b | c)", "F[2:]a", "X 1 U !0", "G _a"])
def test_bounded_operators_are_written_out(text):
    written = text_of(parsed(text, "test"))
    assert "[" not in written
    assert check_equivalence(f"ltl:{written}", f"ltl:{text}", prover="builtin").proved


@pytest.mark.skipif(not (shutil.which("spin") and shutil.which("lbt")), reason="spin and lbt are not installed")
def test_spin_and_lbt_pass_and_only_next_is_spared(spot, write):
    formulas = write("formulas", '# a comment\nG(request -> F "x > 0")\na W b\nXa\n')
    done = crosscheck("--formulas", formulas, "--translator", "{redirected}lbt <%L >%O")
    assert done.returncode == 0
    assert table_row(done, "spin") in (["2", "0", "0", "0", "0", "1"], ["3", "0", "0", "0", "0", "0"])
    assert table_row(done, "lbt") == table_row(done, "redirected") == ["3", "0", "0", "0", "0", "0"]


def test_placeholders_inside_words_time_outs_and_a_lacking_operator(write, tmp_path):
    script = write(
        "translate.py",
        """import sys, time, imc2_plugin
formula, output = (word.partition("=")[2] for word in sys.argv[1:])
assert "X" not in formula and "M" not in formula
time.sleep(600 * ("slow" in formula))
open(output, "w").write(imc2_plugin.to_hoa("ltl:" + formula))""",
    )
    command = "{mine}" + shlex.join([sys.executable, str(script), "--formula=%[M]f", "--out=%O"])
    formulas = [f"--formula={formula}" for formula in ("a M b", "Xa", "slow")]
    done = crosscheck(
        "--no-installed", "--translator", command, "--lacks=X", "--timeout=4", *formulas, "--csv", tmp_path / "x"
    )
    assert (done.returncode, "mine: timed out on slow" in done.stdout) == (0, True)
    with (tmp_path / "x").open() as file:
        assert [row["status"] for row in csv.DictReader(file)] == ["passed", "spared", "timed out"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [([], "name a translator"), (["--translator=nope %f"], "is not found"), (["--formula=a U"], "not an LTL formula")],
)
def test_bad_input(arguments, cause):
    done = crosscheck("--no-installed", *arguments)
    assert (done.returncode, cause in done.stderr) == (2, True)


ECHO = shlex.join([sys.executable, "-c", "import sys; print(*sys.argv[1:], sep='|')"])
HOSTILE = """"$(touch x)" & "`touch y`'; touch z" -> *"""


@pytest.mark.parametrize(
    "line",
    [
        "{} %f",
        '{} "%f"',
        "{} '%f'",
        "LANG=C {} %f | cat",
        'printf "%%s\\n" "$({} %f)"',
        "cd . && ({} %f) 2>&1",
        *(f"sh -c {shlex.quote(f'{ECHO} {argument}')}" for argument in ("%f", '"%f"')),
        "sh -c " + shlex.quote(f'{ECHO} "$1"') + " _ %f",
    ],
)
def test_the_shell_takes_a_formula_for_text(line, tmp_path):
    call = Command(line.replace("{}", ECHO), "test").call({"%f": HOSTILE, "%%": "%"})
    done = subprocess.run(call.arguments, env=os.environ | call.variables, cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, list(tmp_path.iterdir())) == (HOSTILE + "\n", [])


def test_without_a_shell_redirections_still_work(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name, path=None: None if name == "sh" else name)
    call = Command("tool -f %f>%O", "test").call({"%f": "a > b", "%O": "out"})
    assert (call.arguments, call.streams) == (["tool", "-f", "a > b"], {">": "out"})


def test_the_flags_of_spots_tests(tmp_path):
    rows, bogus, small = (tmp_path / name for name in ("rows", "bogus", "small"))
    flags = ["--no-installed", "--verbose", "--color=never", "--determinize-max-states=5", "--strength", "--lbt-input"]
    flags += ["-f", "G U p0 p1", "-f", "F p0", f"--ref={translator('weak-until')}>%O"]
    done = crosscheck(*flags, f"--csv={rows}", f"--save-bogus={bogus}", f"--grind={small}", "--automata")
    assert (done.returncode, bogus.read_text(), small.read_text()) == (1, "G(p0 U p1)\n", "p0 U p1\n")
    assert ["weak-until: Fp0: passed" in done.stderr, "--strength is ignored" in done.stderr] == [True, True]
    more = ["--no-checks", "false %f>%O", "--ignore-execution-failures", "--omit-missing", "--automata"]
    assert "every formula was ignored" in crosscheck(*flags, *more, f"--csv=>>{rows}").stderr
    with rows.open() as file:
        found = list(csv.DictReader(file))
    assert [row["status"] for row in found] == ["wrong", "passed", "translated", "translated"]
    assert check_equivalence(parse(found[1]["automaton"]), "ltl:F p0", prover="builtin").proved


@pytest.mark.parametrize(("flags", "count"), [(["--formulas", "-"], "1"), (["--random", "2"], "2"), ([], "20")])
def test_the_script_reads_standard_input_only_if_told(flags, count):
    arguments = "--no-installed", "--no-checks", "--translator", translator("none"), *flags
    done = crosscheck(*arguments, program=[FOLDER / "crosscheck.py"], formulas="Ga\n")
    assert done.stdout.splitlines()[-1].startswith(f"{count} formulas")
