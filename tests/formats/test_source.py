import gzip
import os
import subprocess
import sys
import threading

import pytest

from imc2_plugin import InputError, Lasso, accepts, check_inclusion, load, parse
from imc2_plugin.support import limits
from tests.support import COMMAND, FIGURE1_A

TEXT = "départ\r\né,départ->終\r\né,終->終\r\n終\r\n"


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings(write, encoding, packed):
    data = TEXT.encode(encoding)
    automaton = load(write("a, b | c.hoa", gzip.compress(data) if packed else data))
    assert automaton.state_name(0) == "départ"
    assert accepts(automaton, Lasso("", "é"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("p\né,p->p\n".encode("cp1252"), r":2:1: byte 0xE9 .* legacy code page"),
        (bytes(range(256)), "binary file"),
        (b"PK\x03\x04abc", "zip archive"),
        (gzip.compress(b"p\n" * 99, mtime=0)[:-9], "gzip data is damaged"),
        ('digraph "G" {\n0 -> 1\n}', "DOT picture"),
        ('<?xml version="1.0"?>\n<Structure label-on="Transition">', "GOAL file"),
        ('{"states": 1}', "JSON"),
    ],
)
def test_other_files_are_named(write, content, cause):
    with pytest.raises(InputError, match=cause):
        load(write("file", content))


def test_paths_that_are_not_files(tmp_path):
    for path, cause in [
        (tmp_path, "directory"),
        (tmp_path / "x", "cannot read"),
        ("HOA: v1", r"parse\(\)"),
        (3, "int"),
    ]:
        with pytest.raises(InputError, match=cause):
            load(path)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes")
def test_pipes(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[TEXT.encode()]).start()
    assert load(pipe).num_edges == 2


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the wait has no limit")
def test_the_timeout_ends_a_wait_on_a_silent_pipe(tmp_path, write):
    os.mkfifo(pipe := tmp_path / "pipe")
    assert check_inclusion(pipe, FIGURE1_A, timeout=0.1).verdict == "unknown"
    manifest = write("pairs.txt", f"{pipe};{FIGURE1_A}\n")
    for arguments in (["check", "-", FIGURE1_A], ["batch", manifest, "--out", tmp_path / "out"]):
        with subprocess.Popen([*COMMAND, *arguments, "--timeout", "0.1"], stdin=subprocess.PIPE) as process:
            assert process.wait(60) == 3


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_after_decompression_too(write, monkeypatch, pack):
    monkeypatch.setattr(limits, "FILE_BYTES", 1 << 20)
    with pytest.raises(InputError, match="limit of 1 MiB"):
        load(write("big", pack(b"p\n" * (1 << 20))))


def test_excerpts_carry_no_control_characters():
    with pytest.raises(InputError) as caught:
        parse("p\n\x1b[2J,p->\n")
    assert "\x1b" not in str(caught.value)
    assert "\\x1b[2J,p->" in str(caught.value)


def test_a_file_that_comes_in_pieces_is_read_to_its_end(write, monkeypatch):
    path, read = write("slow.ba", TEXT.encode()), os.read
    monkeypatch.setattr(os, "read", lambda descriptor, size: read(descriptor, min(size, 5)))
    assert accepts(load(path), Lasso("", "é"))
