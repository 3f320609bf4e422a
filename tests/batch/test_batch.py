import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cluster import cluster_of
from tests.support import COMMAND, EXAMPLES, hoa, wait_until

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="kills processes found through /proc")
A, B = "figure1-A.ba", "figure1-B.ba"
SLOW = ["--samples", "400000"]


@pytest.fixture
def manifest(write, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    return lambda *rows: write("pairs.csv", "id,a,b,expected\n" + "".join(f"{row}\n" for row in rows))


@pytest.fixture
def many(manifest):
    return manifest(*(f"r{n},{A},{B}," if n % 2 else f"r{n},{B},{A}," for n in range(40)))


@pytest.fixture
def out(tmp_path):
    return tmp_path / "results.jsonl"


def records(path):
    lines = [json.loads(line) for line in path.read_text().splitlines()]
    assert len({line["id"] for line in lines}) == len(lines)
    return {line["id"]: line | {"seconds": 0} for line in lines}


def start(manifest, out, *arguments):
    process = subprocess.Popen([*COMMAND, "batch", manifest, "--out", out, *SLOW, *arguments])
    assert wait_until(lambda: out.exists() and out.read_text().count("\n") >= 4)
    return process


def test_rows_fail_alone_and_are_flagged(imc2, manifest, out, tmp_path):
    rows = [f"good,{A},{B},not-included", f"=cmd(),{A},{B},included", f"lost,{B},{A},no", f"[bold],nowhere,{B},"]
    code, text, _ = imc2("batch", manifest(*rows), "--out", out, "--csv", tmp_path / "t.csv", "--jobs", 2)
    assert code == 1
    assert records(out)["good"]["counterexample"]["word"] == "a; cycle{b}"
    assert "mismatch  =cmd(): expected included, got not-included" in text
    assert "error     [bold]: nowhere: cannot read" in text
    with open(tmp_path / "t.csv", encoding="utf-8-sig", newline="") as file:
        flags = [(row["id"], row["flag"]) for row in csv.DictReader(file)]
    assert flags == [("good", ""), ("'=cmd()", "mismatch"), ("lost", "missed"), ("[bold]", "error")]
    again = json.loads(imc2("batch", tmp_path / "t.csv", "--out", out, "--json")[1])
    assert again["flagged"] == {"=cmd()": "mismatch", "lost": "missed", "[bold]": "error"}


def test_a_timeout_costs_one_row(imc2, manifest, out):
    assert (
        imc2("batch", manifest(f"1,{B},{A},", f"2,{A},{B},"), "--out", out, "--samples", 2**50, "--timeout", 2)[0] == 3
    )
    assert [record["verdict"] for record in records(out).values()] == ["unknown", "not-included"]


def test_two_streams(imc2, write, out):
    p, anything = hoa("State: 0 {0} [0] 0"), hoa("State: 0 {0} [t] 0")
    left = write("a.hoa", anything + hoa("State: 0 [9] 0") + p)
    assert imc2("batch", left, write("b.hoa", p * 3), "--out", out)[0] == 2
    assert [record["verdict"] for record in records(out).values()] == ["not-included", "error", "no-counterexample"]
    assert "a.hoa:13:11: proposition 9" in records(out)["2"]["reason"]
    assert "has 3 automata" in imc2("batch", left, write("c.hoa", p), "--out", out)[2]


def test_results_are_never_mixed(imc2, manifest, out, write):
    path = manifest(f"1,{A},{B},")
    imc2("batch", path, "--out", out)
    before = out.read_bytes()
    assert imc2("batch", path, "--out", out, "--threads", 2)[0] == 0
    assert "made with seed 0, not 1" in imc2("batch", path, "--out", out, "--seed", 1)[2]
    write(B, "a,s->s")
    assert "have changed" in imc2("batch", path, "--out", out)[2]
    assert "not in the manifest" in imc2("batch", manifest(f"2,{A},{B},"), "--out", out)[2]
    assert out.read_bytes() == before
    notes = write("notes", "precious")
    assert "not a result line" in imc2("batch", path, "--out", notes)[2]
    assert notes.read_text() == "precious"


def test_a_results_file_of_schema_1_is_continued(imc2, write, out):
    """The stored line must open in every later release."""
    stored = (Path(__file__).parent / "schema1.jsonl").read_bytes()
    out.write_bytes(stored)
    write("a.ba", "a,s->s\n")
    write("b.ba", "b,s->s\n")
    assert imc2("batch", write("pairs", "a.ba;b.ba\nb.ba;a.ba\n"), "--out", out)[0] == 0
    assert out.read_bytes().startswith(stored)
    assert len(records(out)) == 2


@on_linux
def test_after_kill_9_nothing_is_lost_or_repeated(imc2, many, out, tmp_path):
    process = start(many, out, "--jobs", "2")
    assert "another batch" in imc2("batch", many, "--out", out, *SLOW)[2]
    process.kill()
    process.wait()
    done = out.read_bytes()
    assert done.count(b"\n") < 40
    out.write_bytes(done + b'{"id": "r39", "a": "figu')
    assert imc2("batch", many, "--out", out, *SLOW, "--jobs", 2)[0] == 0
    assert out.read_bytes().startswith(done)
    assert len(records(out)) == 40


@on_linux
def test_a_dead_worker_costs_one_row(many, out):
    process = start(many, out)
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    os.kill(int(next(pid for pid in children if "spawn_main" in Path(f"/proc/{pid}/cmdline").read_text())), 9)
    assert process.wait() in (0, 2)  # 0 if it died between two rows
    reasons = [record["reason"] for record in records(out).values()]
    assert len(reasons) == 40
    assert [reason for reason in reasons if reason] in ([], ["the worker died (exit code -9)"])


@on_linux
def test_dask_gives_the_same_results_though_a_worker_dies(imc2, many, out, tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    with cluster_of(2, elsewhere) as (cluster, workers):
        process = start(many, out, "--scheduler", cluster.scheduler_address)
        workers[0].kill()
        assert out.read_text().count("\n") < 40
        assert process.wait() == 0
    imc2("batch", many, "--out", tmp_path / "local.jsonl", *SLOW, "--jobs", 2)
    assert records(out) == records(tmp_path / "local.jsonl")
