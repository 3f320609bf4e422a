"""Whole commands as people type them, each with the exit codes that are right. A code with w needs a warning too."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

INPUTS = Path(__file__).parent / "inputs"
with (INPUTS / "commands.tsv").open(encoding="utf-8", newline="") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


@pytest.mark.skipif(sys.platform == "win32", reason="the commands are for a POSIX shell")
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["id"])
def test_the_exit_code(row, tmp_path):
    if "spin" in row["command"] and not shutil.which("spin"):
        pytest.skip("needs Spin")
    if row["id"].startswith("read/stored-"):
        pytest.importorskip("spot")
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "TMPDIR": str(tmp_path)}
    done = subprocess.run(row["command"], shell=True, cwd=INPUTS, env=environment, input=b"", capture_output=True)
    outcomes = {str(done.returncode), f"{done.returncode}w" if b"warning" in done.stderr else ""}
    assert outcomes.intersection(row["exits"].split()), (row["why"], done.stdout, done.stderr)
    assert b"internal error" not in done.stderr
