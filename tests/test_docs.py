"""The examples of the README and the docs are run, and their links are followed."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("integrations/*/README.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pages_with("python")
def test_python_examples(page, monkeypatch):
    code = "\n".join(blocks(page, "python"))
    assert "assert " in code
    if "import spot" in code:
        pytest.importorskip("spot")
    monkeypatch.chdir(ROOT)
    exec(compile(code, str(page), "exec"), {})


@pytest.mark.skipif(sys.platform == "win32", reason="the examples are for a POSIX shell")
@pages_with("console")
def test_shown_output_is_real(page, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    environment = {name: value for name, value in os.environ.items() if name != "COLUMNS"} | {"PATH": path}
    for example in re.split(r"(?m)^\$ ", "".join(blocks(page, "console")))[1:]:
        command, *lines = example.splitlines()
        done = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, env=environment)
        assert done.stderr == b""
        shown = "".join(r"(?:.*\n)+" if line == "…" else re.escape(line) + "\n" for line in lines)
        assert re.fullmatch(shown, done.stdout.decode()), done.stdout.decode()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parent.name}/{page.name}")
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
