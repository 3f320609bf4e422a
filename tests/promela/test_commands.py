"""A model in each command, and its traces as people see them."""

import io
import json
import sys
from xml.etree import ElementTree

import pytest

from imc2_plugin import Answer, Pipeline, Trace, check_inclusion, hookimpl, load, parse, to_hoa, verify
from imc2_plugin.batch.jobs import Job, run_job
from imc2_plugin.batch.manifest import read_manifest
from imc2_plugin.contract.options import Options
from imc2_plugin.formats.includes import defining
from imc2_plugin.testing import assert_included
from tests.support import EXAMPLES

TRANSFER = EXAMPLES / "transfer.pml"
STUCK = """mtype = { ask, tell };
chan wire = [1] of { mtype }; chan hand = [0] of { byte }; byte turn;
active proctype Left() { wire!ask; printf("<asked> %e\\n", ask); hand!1 }
active proctype Right() { if :: wire?tell :: turn > 0 fi }
"""


def test_all_properties_and_the_first_trace(imc2):
    code, out, _ = imc2("check", TRANSFER, "--prove")
    rows = [line.split()[:2] for line in out.splitlines()[1:4]]
    assert (code, rows) == (
        1,
        [["assertions", "not-included"], ["end-states", "included"], ["first_arrives", "included"]],
    )
    assert "the assertion fails, with booked = 2, sent = 1" in out
    code, out, _ = imc2("check", TRANSFER, "-DMENDED", "--prove", "--json")
    assert (code, [(x["id"], x["holds"]) for x in map(json.loads, out.splitlines())][1]) == (0, ("end-states", True))


def test_only_a_model_needs_no_b(imc2):
    code, _, error = imc2("check", EXAMPLES / "response.hoa")
    assert (code, "B is missing" in error) == (2, True)
    assert "did you mean 'end-states'" in imc2("check", TRANSFER, "--property", "end_states")[2]
    assert "-D takes NAME" in imc2("check", TRANSFER, "-D", "1x=2")[2]


def test_a_deadlock_says_who_waits_for_what(imc2, write):
    out = " ".join(imc2("check", write("m.pml", STUCK), "--property", "end-states")[1].split())
    assert "1 Left[0] 3 wire!ask sends (ask) on wire" in out
    assert 'prints "<asked> ask"' in out
    assert "Left[0] 3 hand!1 nobody receives such a message on hand" in out
    assert "Right[1] 4 wire?tell the first message in wire is ask" in out
    assert "Right[1] 4 turn > 0 this is false, with turn = 0" in out


def test_a_row_has_the_text_that_the_user_wrote():
    model = parse(
        "#define N 3\n#define up(v) v++; v++\ninline put(v) {\n v = /* now */ N }\nbyte x;\ninit { put(x); up(x) }"
    )
    steps = check_inclusion(model, "ltl:G(x < 5)").trace.to_dict()["statements"]
    assert [(x["line"], x["statement"]) for (x,) in steps] == [(4, "v = N"), (6, "up(x)"), (6, "up(x)")]
    assert steps[0][0]["changes"] == [{"name": "x", "old": 0, "new": 3}]


@pytest.mark.parametrize(("model", "arrows"), [(STUCK, 1), (TRANSFER.read_text(), 2)])
def test_the_chart(imc2, write, tmp_path, model, arrows):
    assert imc2("check", write("m.pml", model), "--draw", tmp_path / "chart.svg")[0] == 1
    chart = ElementTree.parse(tmp_path / "chart.svg").getroot()
    assert sum("marker-end" in shape.attrib for shape in chart.iter()) == arrows
    assert any(text.endswith("[1]") for text in chart.itertext())


def test_no_output_replaces_an_included_file(imc2, write):
    header = write("parts.svg", "byte x;")
    model = write("m.pml", '#include "parts.svg"\ninit { assert(x) }')
    assert [imc2("check", model, "--draw", header)[0], imc2("convert", model, "-o", header)[0]] == [2, 2]
    assert header.read_text() == "byte x;"


@pytest.mark.parametrize(("defines", "verdict"), [(None, "not-included"), ({"MENDED": 1}, "included")])
def test_certificates(imc2, tmp_path, defines, verdict):
    model, proof = load(TRANSFER, defines=defines), tmp_path / "proof"
    assert check_inclusion(model, model.properties["assertions"], certificate=proof).verdict == verdict
    assert (
        imc2("verify", proof, TRANSFER, "--property", "assertions", "--expect", verdict, *["-DMENDED"] * bool(defines))[
            0
        ]
        == 0
    )
    other = load(TRANSFER, defines=None if defines else {"MENDED": 1})
    assert verify(proof, other, other.properties["assertions"]).verdict == "unknown"


def test_threads_and_the_sampler():
    model = load(TRANSFER)
    one, two = (check_inclusion(model, model.properties["assertions"], threads=n, seed=3).trace for n in (1, 2))
    assert one == two
    assert check_inclusion(model, model.properties["assertions"], strategy="paper").decided_by == "paper"
    mended = load(TRANSFER, defines={"MENDED": 1})
    assert check_inclusion(mended, mended.properties["assertions"], strategy="paper").guarantee is not None


def test_info_sample_and_convert(imc2, write):
    model = write("m.pml", "bit on; active [N] proctype P() { on = !on }")
    assert json.loads(imc2("info", model, "-D", "N=2", "--count-states", "--json")[1])["reachable_states"] == 7
    assert imc2("sample", model, "-DN=1", "--samples", "1")[1].startswith("accepted\tP[0] line 1: on = !on; ")
    automaton = parse(to_hoa(load(model, defines={"N": 2})))
    assert check_inclusion(automaton, "ltl:!on & X on & FG !on", prover="builtin").proved
    code, out, error = imc2(
        "info", write("big.pml", "int n; init { do :: n++ od }"), "--count-states", "--json", "--max-memory", "40"
    )
    assert (code, json.loads(out)["reachable_states"], "max_memory" in error) == (3, None, True)


def test_a_job_carries_its_includes(write):
    header = write("models/inner/limit.h", "#define LIMIT N")
    write("models/m.pml", '#include "inner/limit.h"\nbyte x = LIMIT; init { assert(x < 3) }')
    with defining({"N": 3}):
        rows = read_manifest(str(write("all.tsv", "id\ta\tb\nown\tmodels/m.pml\t\nformula\tmodels/m.pml\tltl:x = 3")))
    jobs = [Job.of(row, Options(defines={"N": 3}, prover="builtin")) for row in rows]
    header.unlink()
    assert {job.id: run_job(job)["verdict"] for job in jobs} == {
        "own:assertions": "not-included",
        "own:end-states": "included",
        "formula": "included",
    }


def test_a_batch_sees_that_an_included_file_has_changed(imc2, write, tmp_path):
    header = write("limit.h", "#define LIMIT 1")
    write("m.pml", '#include "limit.h"\ninit { assert(LIMIT + N < 3) }')
    command = [
        "batch",
        write("all.tsv", "id\ta\tb\nassertions\tm.pml\tm.pml"),
        "--out",
        tmp_path / "out",
        "-DN=1",
        "--prove",
    ]
    assert imc2(*command)[0] == imc2(*command)[0] == 0
    header.write_text("#define LIMIT 2")
    imc2(*command, "--retry")
    assert json.loads((tmp_path / "out").read_text().splitlines()[-1])["verdict"] == "not-included"


def test_serve_includes_only_what_it_is_given(imc2, write, monkeypatch):
    secret, _ = write("secret.h", "#define N 1"), write("models/near.h", "#define N 2")
    text = '#include "{}"\ninit {{ assert(N == 2) }}'.format
    check = {"op": "check", "property": "assertions", "options": {"prover": "builtin"}}
    requests = [
        check | {"a": {"text": text(secret)}},
        check | {"a": {"path": str(write("models/far.pml", text("../secret.h")))}},
        check | {"a": {"text": text("given.h")}, "includes": {"given.h": "#define N 3"}},
        check | {"a": {"path": str(write("models/near.pml", text("near.h")))}},
        {"op": "load", "name": "m", "text": "init { assert(N == 2) }", "defines": {"N": 2}},
        check | {"a": "m"},
    ]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("\n".join(map(json.dumps, requests)).encode())))
    replies = list(map(json.loads, imc2("serve")[1].splitlines()))
    assert ["was not given" in reply["error"] for reply in replies[:2]] == [True, True]
    assert [reply["result"].get("verdict") for reply in replies[2:]] == ["not-included", "included", None, "included"]


def test_assert_included():
    assert assert_included(TRANSFER, defines={"MENDED": 1}).proved
    with pytest.raises(AssertionError, match="the assertion fails"):
        assert_included(TRANSFER)


def test_a_plugin_gives_a_trace_by_its_labels():
    model = load(TRANSFER)
    stem = check_inclusion(model, model.properties["assertions"]).trace.stem

    class Oracle:
        kinds = ("promela",)

        @hookimpl
        def imc2_precheck(self, query):
            return Answer.not_included(Trace(stem, ()))

    result = Pipeline([Oracle()]).check_inclusion(model, model.properties["assertions"])
    assert (result.decided_by, result.trace.stem) == ("Oracle", stem)
