import os
import signal
import sys
import time

import pytest

from imc2_plugin import InputError
from imc2_plugin.support.clock import OutOfTimeError, time_limit
from imc2_plugin.support.processes import CrashError, in_fork

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


def test_a_long_answer_comes_back_whole():
    assert in_fork(lambda: "ω" * 10**6) == "ω" * 10**6


def test_an_error_comes_back_with_its_place():
    def job():
        raise InputError("cause", "file", 3)

    with pytest.raises(InputError, match=r"^file:3: cause$"):
        in_fork(job)


def test_a_crash_spares_the_caller():
    with pytest.raises(CrashError):
        in_fork(lambda: os.kill(os.getpid(), signal.SIGKILL))


def test_the_time_limit_ends_the_child(monkeypatch):
    children, fork = [], os.fork
    monkeypatch.setattr(os, "fork", lambda: children.append(fork()) or children[0])
    with time_limit(0.05), pytest.raises(OutOfTimeError):
        in_fork(lambda: time.sleep(600))
    with pytest.raises(ProcessLookupError):
        os.kill(children[0], 0)


def test_without_a_fork_the_job_runs_here(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    assert in_fork(os.getpid) == os.getpid()
