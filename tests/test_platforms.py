"""The commands, in a Python that lacks what Windows or macOS lacks, and tells our modules that it runs there."""

import shlex
import subprocess
import sys

import pytest

from tests.support import EXAMPLES, FIGURE1_A, FIGURE1_B, ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the other tests are the real thing")

DISGUISE = """
import builtins, importlib, os, select, signal, subprocess, sys, types

platform, module = sys.argv.pop(1), sys.argv.pop(1)
lacking = {os: ["sched_getaffinity"], select: ["epoll"]}
if platform == "win32":
    lacking[os] += ["fork", "killpg", "setsid", "getuid", "O_NONBLOCK", "set_blocking", "register_at_fork"]
    lacking |= {select: ["poll"], signal: ["SIGKILL", "SIGPIPE", "SIGALRM", "SIGHUP", "setitimer", "pthread_sigmask"]}
stand_ins = {real: types.SimpleNamespace(**vars(real)) for real in [sys, *lacking]}
stand_ins[sys].platform = platform
for real, names in lacking.items():
    for name in names:
        delattr(stand_ins[real], name)

def disguised(name, scope=None, *rest, real_import=builtins.__import__, **keywords):
    if not (scope or {}).get("__name__", "").startswith("imc2_plugin"):
        return real_import(name, scope, *rest, **keywords)
    assert platform != "win32" or name not in ("fcntl", "resource", "pwd", "termios"), name
    found = real_import(name, scope, *rest, **keywords)
    return stand_ins.get(found, found)

builtins.__import__ = disguised
sys.exit(importlib.import_module(module).program())
"""
TRANSLATOR = shlex.join([sys.executable, str(ROOT / "integrations" / "ltl_crosscheck" / "buggy_translator.py"), "%f"])
NET = EXAMPLES / "philosophers.pnml"


@pytest.mark.parametrize("platform", ["win32", "darwin"])
@pytest.mark.parametrize(
    ("module", "arguments", "code", "printed"),
    [
        ("cli", ["check", FIGURE1_A, FIGURE1_B, "--timeout=60", "--threads=2", "--draw=x.svg"], 1, "NOT INCLUDED"),
        ("cli", ["check", FIGURE1_B, FIGURE1_A, "--prove", "--timeout=60", "--certificate=x"], 0, "INCLUDED"),
        ("cli", ["check", NET, EXAMPLES / "philosophers.xml", "--prove", "--timeout=60"], 1, "1 included"),
        ("cli", ["batch", EXAMPLES / "pairs.tsv", "--out=x.jsonl"], 0, "not-included"),
        ("cli.autfilt", ["-c", f"--intersect={EXAMPLES / 'response.hoa'}", EXAMPLES / "arbiter.hoa"], 0, "1"),
        ("cli.ltlcross", ["--no-installed", "-T60", "-f", "a U b", TRANSLATOR], 1, "differs from the formula"),
    ],
)
def test_the_commands_work(platform, module, arguments, code, printed, tmp_path):
    command = [sys.executable, "-c", DISGUISE, platform, f"imc2_plugin.{module}", *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, printed in done.stdout) == (code, True), done.stderr
