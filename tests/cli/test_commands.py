import json
import os
import subprocess
import sys

import pytest

from imc2_plugin.cli import COMMANDS
from tests.support import COMMAND, EXAMPLES, FIGURE1_A, FIGURE1_B, ROOT, hoa

ARBITER, RESPONSE = EXAMPLES / "arbiter.hoa", EXAMPLES / "response.hoa"


@pytest.mark.parametrize(
    ("arguments", "code", "verdict"),
    [
        (["check", FIGURE1_A, FIGURE1_B], 1, "not-included"),
        (["check", FIGURE1_B, "--seed", 3, FIGURE1_A], 0, "no-counterexample"),
        (["check", FIGURE1_B, FIGURE1_A, "--samples", 2**50, "--timeout", 0.05], 3, "unknown"),
        (["equiv", FIGURE1_B, FIGURE1_A], 1, "not-equivalent"),
        (["universal", RESPONSE], 1, "not-universal"),
        (["complement", ARBITER, RESPONSE], 1, "not-complement"),
    ],
)
def test_verdicts_and_exit_codes(imc2, arguments, code, verdict):
    assert imc2(*arguments)[::2] == (code, "")
    actual, out, _ = imc2(*arguments, "--json")
    assert (actual, json.loads(out)["verdict"]) == (code, verdict)


def test_a_timeout_while_reading_is_reported(imc2, write):
    path = write("long.ba", "a,p->p\n" * 10_000)
    code, out, _ = imc2("check", path, path, "--timeout", 1e-9)
    assert (code, out) == (3, "UNKNOWN  Nothing is certain: the time limit was reached. Try a longer --timeout.\n")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "required: COMMAND"),
        (["chek"], "invalid choice"),
        (["check", FIGURE1_A], "B is missing"),
        (["check", "-", "-"], "only one of the two"),
        (["check", FIGURE1_A, "missing.ba"], "missing.ba: cannot read"),
        (["check", FIGURE1_A, FIGURE1_B, "--max-visits", 1], "--max-visits must be"),
        (["check", FIGURE1_A, FIGURE1_B, "--epsilon", "nan"], "--epsilon must be"),
        (["check", FIGURE1_A, FIGURE1_B, "--draw", "x.png"], ".svg or .dot"),
        (["check", FIGURE1_A, FIGURE1_B, "--draw", "no/where.svg"], "directory does not exist"),
        (["convert", FIGURE1_A, "--out", FIGURE1_A], "would be overwritten"),
    ],
)
def test_bad_usage_is_one_message(imc2, arguments, cause):
    code, out, err = imc2(*arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize("name", COMMANDS)
def test_help(imc2, capsys, name):
    with pytest.raises(SystemExit):
        imc2(name, "--help")
    assert f"usage: imc2 {name}" in capsys.readouterr().out


def test_warnings_go_to_standard_error(imc2, write):
    _, out, err = imc2("check", write("a.ba", "a,p->p"), FIGURE1_A, "--json")
    assert err == f"imc2: warning: {json.loads(out)['warnings'][0]}\n"


def test_sampled_words_are_judged_as_accepts_judges_them(imc2):
    lines = [line.split("\t") for line in imc2("sample", RESPONSE, "--samples", 30)[1].splitlines()]
    assert len(lines) == 30
    assert {verdict for verdict, _ in lines} == {"accepted", "rejected"}
    for verdict, word in lines:
        code, out, err = imc2("accepts", RESPONSE, word)
        assert (code, out.split()[0].lower(), err) == (verdict == "rejected", verdict, "")
    first = json.loads(imc2("sample", RESPONSE, "--samples", 1, "--json")[1])
    assert json.loads(imc2("accepts", RESPONSE, lines[0][1], "--json")[1]) == first


def test_info_describes_each_automaton_of_a_stream(imc2, write):
    path = write("stream", RESPONSE.read_text() + hoa("State: 0", acceptance="2 Fin(!0) | Inf(1)&Inf(0)"))
    first, second = map(json.loads, imc2("info", path, "--json")[1].splitlines())
    assert (first["states"], first["edges"], first["initial"], first["empty"]) == (2, 4, ["idle"], False)
    assert (second["acceptance"], second["empty"]) == ("Fin(!0) | (Inf(1) & Inf(0))", True)
    assert "2: request, grant" in imc2("info", path)[1]


def test_convert_there_and_back(imc2, tmp_path):
    assert imc2("convert", FIGURE1_A, "-o", tmp_path / "a.hoa") == (0, "", "")
    assert imc2("convert", tmp_path / "a.hoa")[1] == FIGURE1_A.read_text()


def test_plugins(imc2):
    listing = json.loads(imc2("plugins", "--json")[1])
    assert listing["plugins"]["imc2"] == ["imc2_precheck"]
    assert listing["provers"].keys() >= {"spot", "rabit", "forklift", "kofola"}
    assert "Provers" in imc2("plugins")[1]


def test_standard_input_and_an_ascii_terminal():
    done = subprocess.run(
        [*COMMAND, "check", "-", FIGURE1_B],
        input=FIGURE1_A.read_bytes(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (done.returncode, done.stderr) == (1, b"")
    assert b"<stdin>" in done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe is another error there")
@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_is_quiet_and_no_verdict(flags):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "check", FIGURE1_B, FIGURE1_A, *flags], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_the_hash_seed_changes_nothing():
    def output(seed):
        command = [*COMMAND, "complement", ARBITER, RESPONSE, "--json", "--strategy", "paper"]
        return json.loads(
            subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONHASHSEED": seed}).stdout
        )

    assert output("1") | {"seconds": 0} == output("2") | {"seconds": 0}


@pytest.mark.skipif(sys.platform == "win32", reason="no SIGINT for one process")
@pytest.mark.parametrize("options", ["samples=2**60", "samples=2**60, threads=2", "effort=1e9"])
def test_ctrl_c_stops_the_kernel(options):
    script = f"""
import os, signal, sys, threading
from imc2_plugin import check_inclusion
sys.path.insert(0, {str(ROOT)!r})
from tests.support import hard_pair
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    check_inclusion(*hard_pair(), {options})
except KeyboardInterrupt:
    print("stopped")
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120).stdout == b"stopped\n"


def test_sample_gives_its_default_where_the_flag_is(imc2, capsys):
    with pytest.raises(SystemExit):
        imc2("sample", "--help")
    assert "--samples M the number of samples (default: 10)" in " ".join(capsys.readouterr().out.split())
    assert imc2("sample", FIGURE1_A)[1].count("\n") == 10


def test_quiet_leaves_only_the_exit_code(imc2):
    assert imc2("check", FIGURE1_A, FIGURE1_B, "--quiet") == (1, "", "")
    assert imc2("equiv", FIGURE1_A, FIGURE1_A, "-q", "--prove") == (0, "", "")
    assert imc2("accepts", FIGURE1_A, "cycle{a}", "-q") == (1, "", "")
    assert "cannot read" in imc2("check", FIGURE1_A, "nothing", "-q")[2]


def test_info_makes_a_table_of_many_files(imc2):
    code, out, error = imc2("info", FIGURE1_A, "nothing", FIGURE1_B)
    assert (code, "nothing: cannot read" in error) == (2, True)
    assert [line.split() for line in out.splitlines()] == [
        ["automaton", "states", "edges", "alphabet", "acceptance", "dead", "ends", "empty"],
        [str(FIGURE1_A), "2", "3", "2", "letters", "Inf(0)", "0", "no"],
        [str(FIGURE1_B), "2", "2", "1", "letter", "Inf(0)", "0", "no"],
    ]
