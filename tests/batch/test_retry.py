import csv
import json
import shutil
from pathlib import Path

import pytest

from tests.support import EVERYTHING, FIGURE1_A, FIGURE1_B


@pytest.fixture
def manifest(write):
    write("a.ba", FIGURE1_A.read_text())
    write("b.ba", FIGURE1_B.read_text())
    return write("pairs.csv", "id,a,b\nfails,a.ba,b.ba\nholds,b.ba,a.ba\nmissing,a.ba,c.ba\n")


def verdicts(path):
    return [(record["id"], record["verdict"]) for record in map(json.loads, path.read_text().splitlines())]


def test_retry_mends_what_is_uncertain_or_changed(imc2, manifest, write, tmp_path):
    batch = ["batch", manifest, "--out", out := tmp_path / "out"]
    imc2(*batch)
    certain = out.read_text().splitlines()[0]
    assert "add --retry" in imc2(*batch, "--prove")[2]
    write("c.ba", EVERYTHING)
    assert imc2(*batch, "--prove", "--retry")[0] == 0
    assert verdicts(out) == [("fails", "not-included"), ("holds", "included"), ("missing", "included")]
    assert out.read_text().splitlines()[0] == certain
    mended = out.read_text()
    assert (imc2(*batch, "--prove")[0], out.read_text()) == (0, mended)
    write("b.ba", EVERYTHING)
    imc2(*batch, "--prove", "--retry")
    assert verdicts(out) == [("fails", "included"), ("holds", "not-included"), ("missing", "included")]


def test_a_killed_retry_loses_nothing(imc2, manifest, tmp_path, monkeypatch):
    batch = ["batch", manifest, "--out", out := tmp_path / "out"]
    imc2(*batch)
    with monkeypatch.context() as killed:
        killed.setattr("imc2_plugin.batch.store.Store.__exit__", lambda self, *_: self._file.close())
        imc2(*batch, "--prove", "--retry")
    assert len(verdicts(out)) == 5
    out.write_bytes(out.read_bytes()[:-20])
    imc2(*batch, "--prove", "--retry")
    assert verdicts(out) == [("fails", "not-included"), ("holds", "included"), ("missing", "error")]


def test_a_released_results_file_can_be_mended(imc2, write, tmp_path):
    out = Path(shutil.copy(Path(__file__).with_name("schema1.jsonl"), tmp_path))
    write("a.ba", "a,s->s\n")
    write("b.ba", EVERYTHING)
    assert imc2("batch", write("pairs", "a.ba;b.ba\n"), "--out", out, "--prove", "--retry")[0] == 0
    assert verdicts(out) == [("a.ba;b.ba", "included")]


def test_csv_alone_is_enough(imc2, manifest, tmp_path):
    before = set(tmp_path.iterdir())
    assert imc2("batch", manifest, "--csv", tmp_path / "x.csv", "--quiet")[:2] == (2, "")
    assert set(tmp_path.iterdir()) - before == {tmp_path / "x.csv"}
    with (tmp_path / "x.csv").open(encoding="utf-8-sig") as file:
        assert [row["verdict"] for row in csv.DictReader(file)] == ["not-included", "no-counterexample", "error"]
    assert "--out or --csv" in imc2("batch", manifest)[2]
    assert "--retry needs the results file" in imc2("batch", manifest, "--csv", tmp_path / "x.csv", "--retry")[2]


@pytest.mark.parametrize("flags", [["--timeout", 1e-9], ["--samples", 5], ["--strategy", "guided"]])
def test_a_retry_that_learns_less_keeps_what_was_known(imc2, manifest, write, tmp_path, flags):
    write("c.ba", EVERYTHING)
    batch = ["batch", manifest, "--out", out := tmp_path / "out"]
    imc2(*batch)
    known = [(record["verdict"], record["guarantee"]) for record in map(json.loads, out.read_text().splitlines())]
    assert imc2(*batch, "--retry", *flags)[0] == 0
    assert [(x["verdict"], x["guarantee"]) for x in map(json.loads, out.read_text().splitlines())] == known
    assert imc2(*batch, "--retry", "--prove")[0] == 0
    assert verdicts(out) == [("fails", "not-included"), ("holds", "included"), ("missing", "included")]


def test_a_file_that_is_gone_is_reported_but_costs_no_result(imc2, manifest, write, tmp_path):
    write("c.ba", EVERYTHING)
    imc2(*(batch := ["batch", manifest, "--out", out := tmp_path / "out", "--prove"]))
    known = verdicts(out)
    (tmp_path / "c.ba").unlink()
    code, report, _ = imc2(*batch, "--retry")
    assert (code, "cannot read the file" in report, verdicts(out)) == (2, True, known)


def test_the_summary_says_how_to_go_on(imc2, manifest, write, tmp_path):
    write("c.ba", EVERYTHING)
    batch = ["batch", manifest, "--out", tmp_path / "out"]
    assert "the 3 uncertain rows, run this with --retry. Try a longer --timeout." in imc2(*batch, "--timeout", 1e-9)[1]
    assert "--retry" not in imc2(*batch, "--retry", "--prove")[1]
