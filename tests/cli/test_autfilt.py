import io
import os
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from imc2_plugin import check_equivalence, parse, to_hoa
from imc2_plugin.cli import main
from imc2_plugin.cli.autfilt import run
from tests.support import hard_pair, hoa, random_model, spot_includes

PROGRAM = shutil.which("imc2-autfilt", path=Path(sys.executable).parent)
STREAM = ("Ga", "Fa", "GFa & GFb", "a U b", "0", "1")
posix = pytest.mark.skipif(sys.platform == "win32", reason="the scripts are for POSIX")


def named(formula):
    return to_hoa(f"ltl:{formula}").replace("HOA: v1\n", f'HOA: v1\nname: "{formula}"\n')


def names(text):
    return re.findall(r'^name: "(.*)"', text, re.MULTILINE)


@pytest.fixture(autouse=True)
def files(write, tmp_path, monkeypatch):
    write("stream", "".join(map(named, STREAM)))
    write("Fa", named("Fa"))
    write("never", "never { accept: do :: (!a) -> goto accept od }")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    for variable in ("IMC2_AUTFILT", "SPOT_DEFAULT_FORMAT"):
        monkeypatch.delenv(variable, raising=False)


@pytest.fixture
def autfilt(capsys):
    return lambda *arguments: (main(arguments, run), *capsys.readouterr())


def script(write, name, text):
    path = write(name, f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def test_the_calls_of_autohyper_and_its_tools_have_the_verdict_of_spot(spot, autfilt, write):
    verdicts = []
    for seed in range(200):
        rng = random.Random(seed)
        a, b = (random_model(rng, states=3) for _ in "ab")
        write("A", a.text), write("B", b.text)
        expected = spot_includes(spot, a.with_one_start.text, b.with_one_start.text)
        verdicts.append(expected)
        for call in (["--included-in=B", "A"], ["--hoaf=tv", "--included-in=B", "-F", "A"]):
            code, printed, errors = autfilt(*call)
            assert (code, bool(printed), errors) == (1 - expected, expected, ""), seed
            assert not printed or check_equivalence(parse(printed), parse(a.text), prover="builtin").proved
    assert 50 < sum(verdicts) < 150


def test_translated_formulas_have_the_verdict_of_spot_contains(spot, autfilt, write):
    formulas = spot.randltl(3, tree_size=9, seed=1)
    verdicts = []
    for _ in range(200):
        a, b = (next(formulas).translate() for _ in "ab")
        write("A", a.to_str("hoa")), write("B", b.to_str("hoa"))
        verdicts.append(spot.contains(b, a))
        assert autfilt("--included-in=B", "A")[::2] == (1 - verdicts[-1], "")
    assert 10 < sum(verdicts) < 190


@pytest.mark.parametrize(
    ("arguments", "passing"),
    [
        ([], STREAM),
        (["--included-in=Fa"], ["Ga", "Fa", "GFa & GFb", "0"]),
        (["--included-in", "Fa", "-v"], ["a U b", "1"]),
        (["--included-in=Fa", "--included-in=never"], ["0"]),
        (["--included-in=Fa", "-n2", "stream"], ["Ga", "Fa"]),
        (["--included-in=stream"], ["Ga", "0"]),
        (["--equivalent-to=Fa"], ["Fa"]),
        (["--intersect=never"], ["a U b", "1"]),
        (["--intersect=Fa", "--intersect=never"], ["a U b", "1"]),
        (["--accept-word=cycle{a & !b}"], ["Ga", "Fa", "1"]),
        (["--accept-word=!a; cycle{a}"], ["Fa", "GFa & GFb", "a U b", "1"]),
        (["--reject-word=!a; cycle{!a | b}"], ["Ga", "0"]),
        (["--accept-word=cycle{0}"], []),
        (["-v"], []),
    ],
)
def test_filters(autfilt, arguments, passing):
    code, printed, errors = autfilt(*arguments, "stream")
    assert (code, names(printed), errors) == (int(not passing), list(passing), "")


def test_counting_and_quiet(autfilt):
    assert autfilt("-vc", "--included-in=Fa", "stream") == (0, "2\n", "")
    assert autfilt("-c", "--equivalent-to=never", "stream") == (1, "0\n", "")
    assert autfilt("-q", "stream") == (0, "", "")


def test_standard_input(autfilt, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("stream").read_bytes())))
    assert autfilt("-c", "--included-in=Fa") == (0, "4\n", "")


def test_the_output_file_is_replaced_or_extended_but_only_by_a_match(autfilt):
    assert autfilt("-o", "out", "stream") == autfilt("-o", "out", "Fa") == autfilt("-o>>out", "Fa") == (0, "", "")
    assert autfilt("-o", "out", "-v", "Fa") == (1, "", "")
    assert names(Path("out").read_text()) == ["Fa", "Fa"]


def test_letters_of_the_format(autfilt, write):
    write("A", hoa("State: 0 {0}\n[0] 0"))
    assert "State: 0 {0}\n[0] 0\n" in autfilt("-Hs", "A")[1]
    assert "State: 0\n[0] 0 {0}\n" in autfilt("--hoaf=tv", "A")[1]
    assert autfilt("-Hl", "stream")[1].count("\n") == len(STREAM)


@pytest.mark.parametrize("inverted", [[], ["-v"]])
def test_no_verdict_is_an_error(autfilt, write, monkeypatch, inverted):
    write("A", hoa("State: 0 {0}\n[0&!1&!2 | !0&1&!2] 0", "abc"))
    write("B", to_hoa(hard_pair()[1]))
    monkeypatch.setenv("IMC2_TIMEOUT", "0.2")
    code, printed, errors = autfilt(*inverted, "--included-in=B", "A")
    assert (code, printed, "there is no verdict" in errors) == (2, "", True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--included-in=Fa", "missing"], "cannot read the file"),
        (["--included-in=Fa", "word"], "neither HOA nor a never claim"),
        (["--included-in=empty", "Fa"], "the file is empty"),
        (["--included-in"], "needs a value"),
        (["--count=1"], "takes no value"),
        (["-n", "-1", "Fa"], "must be a whole number"),
        (["-c", "-o", "out", "Fa"], "do not go together"),
        (["--accept-word=a; b", "Fa"], "expected"),
        (["--equivalent-to=Fa", "--equivalent-to=Fa", "Fa"], "only once"),
        (["--complement", "Fa"], "--complement needs Spot's own autfilt"),
        (["-vB", "Fa"], "-B needs Spot's own autfilt"),
        (["-Hi", "Fa"], "--hoaf=i needs Spot's own autfilt"),
    ],
)
def test_bad_calls(autfilt, write, arguments, cause):
    write("word", "junk\n"), write("empty", "")
    code, printed, errors = autfilt(*arguments)
    assert (code, printed, cause in errors) == (2, "", True)


@posix
def test_any_other_call_goes_unchanged_to_the_next_autfilt(write, tmp_path):
    def call(**variables):
        done = subprocess.run(
            ["autfilt", "--small", "a b", "-c"], capture_output=True, text=True, env=os.environ | variables
        )
        return done.returncode, done.stdout

    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "autfilt").symlink_to(PROGRAM)
    script(write, "wrapped/autfilt", f'exec "{PROGRAM}" "$@"')
    script(write, "real/autfilt", 'printf "<%s>" "$@"; exit 7')
    ours, real = (os.pathsep.join(str(tmp_path / x) for x in folders) for folders in (["bin", "wrapped"], ["real"]))
    assert call(PATH=ours + os.pathsep + real) == (7, "<--small><a b><-c>")
    assert call(IMC2_AUTFILT=str(script(write, "named", "echo named"))) == (0, "named\n")
    assert call(PATH=ours) == call(IMC2_AUTFILT="missing") == (2, "")


def test_is_empty(autfilt):
    assert names(autfilt("--is-empty", "stream")[1]) == ["0"]
    assert autfilt("--is-empty", "-v", "-c", "stream") == (0, "5\n", "")
    assert autfilt("--is-empty", "Fa") == (1, "", "")
