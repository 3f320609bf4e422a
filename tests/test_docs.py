"""The examples of the README and the docs are run, and their links are followed."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress

import pytest

from imc2_plugin import verify
from tests.support import EXAMPLES, ROOT

PAGES = [page for pattern in ("*.md", "docs/*.md", "integrations/*/README.md") for page in sorted(ROOT.glob(pattern))]
INSTALLING = [ROOT / "README.md", ROOT / "integrations/example_plugin/README.md"]  # .ci/run runs their sh blocks
NEEDED_MODULES = {"dask ": "distributed", "aalpy": "aalpy", "complementation": "spot", "benchmarks": "spot"}
NEEDED_MODULES["benchmarks.compare"] = "matplotlib"
NEEDED_PROGRAMS = {"ROLL.jar": "IMC2_ROLL", "verifypn": "IMC2_VERIFYPN"}
SMALLER = {"--count 20": "--count 1", "--formulas 50": "--formulas 5", "--prover builtin": "--prover builtin --cap 0.2"}
SHOWN_FILES = {"text": "examples/**/*.ba", "toml": "integrations/*/*.toml", "promela": "examples/**/*.pml"}
SHOWN_FILES["hoa"] = "examples/**/*.hoa"
CLAIMS = re.findall(r"(?m)^\|.*\| `(.*)` \|$", (ROOT / "README.md").read_text(encoding="utf-8"))
posix = pytest.mark.skipif(sys.platform == "win32", reason="the examples are for a POSIX shell")


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


def pages_with(language, but=()):
    pages = [page for page in PAGES if blocks(page, language) and page not in but]
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


@pytest.fixture
def shell(tmp_path):
    """How to start a shell in a copy of the project's root."""
    for folder in ("examples", "integrations", "benchmarks"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    environment = {name: value for name, value in os.environ.items() if name != "COLUMNS"} | {"PATH": path}
    return {"shell": True, "cwd": tmp_path, "env": environment, "stdin": subprocess.DEVNULL}


def test_every_kind_of_block_is_tested():
    fences = [re.findall(r"(?m)^ *```(.*)", page.read_text(encoding="utf-8"))[::2] for page in PAGES]
    assert set().union(*fences) == {"python", "console", "sh", "json", *SHOWN_FILES}


@pages_with("python")
def test_python_examples(page, monkeypatch):
    code, names = "\n".join(blocks(page, "python")), {}
    assert "assert" in code
    if "import spot" in code:
        pytest.importorskip("spot")
    monkeypatch.chdir(ROOT)
    exec(compile(code, str(page), "exec"), names)
    for name in re.findall(r"def (test_\w+)", code):
        names[name]()


@posix
@pages_with("console")
def test_shown_output_is_real(page, shell):
    for example in re.split(r"(?m)^\$ ", "".join(blocks(page, "console")))[1:]:
        command, *lines = example.splitlines()
        done = subprocess.run(command, capture_output=True, **shell)
        assert done.stderr == b""
        shown = "".join(r"(?:.*\n)+" if line == "…" else re.escape(line) + "\n" for line in lines)
        assert re.fullmatch(shown, done.stdout.decode()), done.stdout.decode()


@posix
@pages_with("sh", but=INSTALLING)
def test_scripts_succeed(page, shell):
    script = "".join(blocks(page, "sh"))
    for module in (module for sign, module in NEEDED_MODULES.items() if sign in script):
        pytest.importorskip(module)
    programs = {name: os.environ.get(variable) for name, variable in NEEDED_PROGRAMS.items() if name in script}
    if not all(programs.values()):
        pytest.skip(f"needs {', '.join(programs)}")
    with socket.create_server(("127.0.0.1", 0)) as unused:
        port = str(unused.getsockname()[1])
    for old, new in (SMALLER | programs | {"8786": port}).items():
        script = script.replace(old, new)
    with subprocess.Popen("set -e\n" + script, start_new_session=True, **shell) as process:
        try:
            assert process.wait(300) == 0
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def test_shown_certificates_verify(write):
    claims = [
        (EXAMPLES / "figure1-B.ba", EXAMPLES / "figure1-A.ba"),
        (EXAMPLES / "philosophers.pnml", "ltl:G!(eats0 & eats1)"),
    ]
    for text, claim in zip([text for page in PAGES for text in blocks(page, "json")], claims, strict=True):
        assert verify(write("shown.cert", text), *claim).proved


@pytest.mark.parametrize("language", SHOWN_FILES)
def test_shown_files_are_real(language):
    files = [path.read_text(encoding="utf-8") for path in ROOT.glob(SHOWN_FILES[language])]
    for shown in [text for page in PAGES for text in blocks(page, language)]:
        assert any(shown in text for text in files), shown


def test_the_tutorial_shows_its_test_whole():
    shown = blocks(ROOT / "docs/tutorial.md", "python")[0]
    assert shown == (EXAMPLES / "tutorial/test_lock.py").read_text(encoding="utf-8")


@posix
@pytest.mark.parametrize("command", CLAIMS, ids=range(4))
def test_the_command_for_each_claim_runs(command, shell):
    if "benchmarks" in command:
        pytest.importorskip("spot")
        pytest.importorskip("matplotlib")
    if "promela" in command and not shutil.which("spin"):
        pytest.skip("needs spin")
    for old, new in (SMALLER | {"small_calls": "small_calls --count 5", "promela": "promela --timeout 1"}).items():
        command = command.replace(old, new)
    assert subprocess.run(command, capture_output=True, **shell).returncode == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parent.name}/{page.name}")
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
