import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from benchmarks.calibration import figure3
from imc2_plugin import check_inclusion, load, to_ba
from tests.support import COMMAND, EXAMPLES, FIGURE1_A, FIGURE1_B

NAMES = ["[0]", "[/x]", "[bold]", ":smile:", "<b>&amp;", '"\\N', "\x1b[2J\x07\u202e"]
SHOWN = [*NAMES[:-1], "\\x1b[2J\\x07\\u202e"]
needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")


@pytest.fixture
def hostile(write):
    lines = [f"<i>{n},{name}->{NAMES[(n + 1) % len(NAMES)]}" for n, name in enumerate(NAMES)]
    return write("[red].ba", "\n".join([*lines, NAMES[0]]))


def svg_texts(path):
    return [element.text for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def test_a_counterexample_is_explained(imc2):
    out = imc2("check", FIGURE1_A, FIGURE1_B)[1]
    assert "NOT INCLUDED  This is certain" in out
    assert "  stem  a\n  loop  b\n  word  a; cycle{b}\n" in out
    assert "A accepts  s1 → s1 → (s2)" in out
    assert "B rejects  its last run dies in q1, with no edge for letter 1 of the word, a" in out
    assert "none of them accepts" in imc2("check", EXAMPLES / "arbiter.hoa", EXAMPLES / "response.hoa")[1]


def test_a_sampled_result_is_never_called_included(imc2):
    out = " ".join(imc2("check", FIGURE1_B, FIGURE1_A)[1].split())
    assert "included" not in out.lower()
    assert all(part in out for part in ("not a proof", "ε = 0.001", "δ = 0.02", "K = 11", "3,911 samples"))


def test_long_words_stay_readable(imc2, write):
    out = imc2("check", FIGURE1_A, write("b.ba", to_ba(figure3(3000))))[1]
    assert "stem  a ×3000\n" in out
    assert len(out) < 1000


def test_names_print_as_they_are(imc2, hostile):
    out = imc2("check", hostile, FIGURE1_B)[1]
    assert " → ".join(SHOWN) in out
    assert "[red].ba" in out
    assert "\x1b" not in out


@needs_graphviz
def test_pictures_show_names_as_text(imc2, hostile, tmp_path):
    imc2("check", hostile, FIGURE1_B, "--draw", tmp_path / "x.svg")
    assert set(SHOWN) <= set(svg_texts(tmp_path / "x.svg"))


def test_the_run_is_highlighted(imc2, tmp_path):
    imc2("check", EXAMPLES / "arbiter.hoa", EXAMPLES / "response.hoa", "--draw", tmp_path / "x.dot")
    edges = [line for line in (tmp_path / "x.dot").read_text().splitlines() if line.startswith("s") and "->" in line]
    assert [line[:8] for line in edges if "penwidth=2" in line] == ["s0 -> s1", "s1 -> s2", "s2 -> s1"]


def test_without_graphviz_the_word_is_still_drawn(imc2, hostile, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "needs Graphviz" in imc2("check", hostile, FIGURE1_B, "--draw", tmp_path / "x.svg")[2]
    assert '"<i>0"' in svg_texts(tmp_path / "x.svg")


def test_no_counterexample_no_picture(imc2, tmp_path):
    assert "is not written" in imc2("check", FIGURE1_B, FIGURE1_A, "--draw", tmp_path / "x.svg")[2]


def test_notebooks_get_no_markup_from_names(hostile):
    for shown in (load(hostile), check_inclusion(hostile, FIGURE1_B), check_inclusion(hostile, hostile)):
        root = ElementTree.fromstring(shown._repr_html_())
        assert not [element for element in root.iter() if element.tag.rpartition("}")[2] == "i"]
        assert "<b>" not in shown._repr_html_().replace("<p><b>", "")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a pseudo-terminal")
def test_a_long_check_shows_progress_on_a_terminal():
    reader, writer = os.openpty()
    command = [*COMMAND, "check", FIGURE1_B, FIGURE1_A, "--samples", str(2**50), "--json"]
    with subprocess.Popen(command, stderr=writer, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(writer)
        shown = b""
        while b"sampling" not in shown and len(shown) < 10_000:
            shown += os.read(reader, 1000)
        process.kill()
    os.close(reader)
    assert b"sampling" in shown
