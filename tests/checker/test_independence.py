import subprocess
import sys

import pytest

from imc2_plugin.checker.replay import Replay
from tests.support import EXAMPLES

LOADED_BY_THE_CHECKER = """
import importlib, pkgutil, sys
import imc2_plugin.checker as checker
for module in pkgutil.walk_packages(checker.__path__, checker.__name__ + "."):
    importlib.import_module(module.name)
print(*{name.split(".")[1] for name in sys.modules if name.startswith("imc2_plugin.")})
"""


def test_the_checker_loads_only_the_automata_and_what_is_below():
    layers = subprocess.check_output([sys.executable, "-c", LOADED_BY_THE_CHECKER], text=True).split()
    assert set(layers) == {"checker", "systems", "logic", "automata", "support"}


@pytest.mark.parametrize("command", ["check", "equiv"])
def test_a_word_is_replayed_once_on_each_automaton(imc2, monkeypatch, tmp_path, command):
    names, replay = [], Replay.__init__
    monkeypatch.setattr(Replay, "__init__", lambda self, x, word: names.append(x.name) or replay(self, x, word))
    files = [str(EXAMPLES / "arbiter.hoa"), str(EXAMPLES / "response.hoa")]
    code, report, _ = imc2(command, *files, "--draw", tmp_path / "word.dot")
    assert (code, names) == (1, files)
    assert "B rejects" in report
