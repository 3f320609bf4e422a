from pathlib import Path

from imc2_plugin.testing import assert_included

MODEL = Path("examples/tutorial/lock-mended.pml")


def test_a_worker_is_alone_and_nobody_gets_stuck():
    assert_included(MODEL)


def test_the_work_goes_on():
    assert_included(MODEL, "ltl:GF(inside == 1)")
