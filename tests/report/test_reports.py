import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from benchmarks.calibration import figure3
from imc2_plugin import check_inclusion, load, to_ba
from tests.support import COMMAND, EXAMPLES, FIGURE1_A, FIGURE1_B, always, hoa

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


@pytest.mark.parametrize(
    ("body", "acceptance", "explanation"),
    [
        ('State: 0 "idle" [t] 0', "1 Inf(0)", "circle in state idle, where nothing is accepting"),
        (
            "State: 0 [t] 1 {0} State: 1 [t] 0 {2}",
            "3 Inf(0) & Inf(1) & Fin(2)",
            "0, 1, where they miss Inf(1) & Fin(2)",
        ),
        ("State: 0 [t] 0 [t] 1 State: 1 {0} [0] 1", "1 Inf(0)", "Others die: state 1 has no edge for {}"),
        ("State: 0 [t] 0", "0 f", "its condition is f"),
    ],
)
def test_the_report_says_what_b_lacks(imc2, write, body, acceptance, explanation):
    a, b = write("a.hoa", hoa("State: 0 {0} [!0&!1] 0")), write("b.hoa", hoa(body, acceptance=acceptance))
    out = imc2("check", a, b)[1]
    assert explanation in out
    assert "so {} has none" in out


def test_repeats_are_folded_and_constant_propositions_said_once(imc2, write):
    a = write("a.hoa", always("t", 6))
    word = "; ".join(["p0 & p1 & p2 & p3", "p0 & p1 & p2 & p4"] * 30) + "; cycle{p0 & p1 & p2}"
    out = " ".join(imc2("accepts", a, word)[1].split())
    assert "stem ({p3}; {p4}) ×30 loop {} changing p3, p4 always true p0, p1, p2 always false p5" in out


def test_a_narrow_terminal_breaks_no_name(imc2, write, monkeypatch):
    names = [f"[waiting for reply {n}]" for n in range(6)]
    a = write("a.ba", "".join(f"go-on-{n},{name}->{names[(n + 1) % 6]}\n" for n, name in enumerate(names)) + names[0])
    monkeypatch.setenv("COLUMNS", "50")
    monkeypatch.chdir(a.parent)
    exact = check_inclusion(a, FIGURE1_B).counterexample.word
    lines = imc2("check", a.name, write("b.ba", "[0]").name)[1].splitlines()
    assert exact in lines
    assert max(len(line) for line in lines if line != exact) <= 50
    assert all(any(name in line for line in lines) for name in names)


def test_the_picture_shows_where_b_fails(imc2, tmp_path):
    imc2("check", EXAMPLES / "arbiter.hoa", EXAMPLES / "response.hoa", "--draw", tmp_path / "circle.dot")
    lines = (tmp_path / "circle.dot").read_text().splitlines()
    assert [line[:8] for line in lines if line.startswith("t") and "penwidth=2" in line] == ["t1 -> t1"]
    imc2("check", FIGURE1_A, FIGURE1_B, "--draw", tmp_path / "death.dot")
    assert 't0 -> tx0 [label="a", style=dashed' in (tmp_path / "death.dot").read_text()


def test_a_state_has_one_loop_however_many_labels(imc2, write, tmp_path):
    a = write("a.hoa", hoa("State: 0 [0&1] 0 {0} [0&!1] 0 {1} [!0] 0", acceptance="2 Inf(0) & Inf(1)"))
    imc2("check", a, write("b.hoa", hoa("State: 0")), "--draw", tmp_path / "x.dot")
    assert (tmp_path / "x.dot").read_text().count("\ns0 -> s0") == 1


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


@pytest.mark.parametrize("has_graphviz", [True, False])
def test_a_picture_is_no_wider_than_a_screen(imc2, write, tmp_path, monkeypatch, has_graphviz):
    if not has_graphviz:
        monkeypatch.setenv("PATH", "")
    ring = "".join(f"a_rather_long_letter_{n},state_{n}->state_{(n + 1) % 20}\n" for n in range(20))
    a, b = write("a.ba", f"state_0\n{ring}state_0\n"), write("b.ba", f"state_0\n{ring}never\n")
    imc2("check", a, b, "--draw", tmp_path / "x.svg")
    width = ElementTree.parse(tmp_path / "x.svg").getroot().get("width")
    assert float(width.removesuffix("pt")) * (4 / 3 if width.endswith("pt") else 1) <= 1600
    assert "a_rather_long_letter_19" in svg_texts(tmp_path / "x.svg")
