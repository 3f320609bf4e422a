import os
import subprocess
import sys

import pytest

from imc2_plugin.automata.diagrams import decision_diagrams


def test_small_diagrams_share_a_manager_but_not_its_order_of_propositions():
    with decision_diagrams("first") as first:
        assert first.some_valuation(first.of(((2 * 7 + 1, 2 * 8, 2 * 9 + 1),))) == {7, 9}
    with decision_diagrams("second") as second:
        assert second.true == first.true
        assert second.flattened([second.of(((2 * 9 + 1,),))]) == ([2], [(9, 0, 1)])
        assert second.some_valuation(second.of(((2 * 3 + 1, 2 * 9),))) == {3}
        with decision_diagrams("nested") as nested:
            assert nested.true != second.true


def test_a_large_manager_is_not_kept():
    with decision_diagrams("wide") as wide:
        wide.of((tuple(range(0, 1000, 2)),))
    with decision_diagrams("next") as following:
        assert following.true != wide.true


FORKING = """
import os
from imc2_plugin.automata.diagrams import decision_diagrams

with decision_diagrams("parent") as parent:
    pass
if os.fork() == 0:
    with decision_diagrams("child") as child:
        print(child.true != parent.true, flush=True)
    os._exit(0)
os.wait()
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
def test_a_forked_process_gets_a_manager_of_its_own():
    assert subprocess.run([sys.executable, "-c", FORKING], capture_output=True, text=True).stdout == "True\n"
