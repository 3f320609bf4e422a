"""Only a test that passes, and then fails, catches a mutant."""

import pytest

from tests.mutants.catalogue import ALL_MUTANTS, MUTANTS_OF_THE_CHECKER
from tests.mutants.trial import BrokenSuiteError, Fate, Mutant, fates, mutated
from tests.support import ROOT

SOURCE = "def double(x):\n    return x + x\n"


def doubling(new):
    return Mutant(new, "doubling.py", "return x + x", new, ("test_doubling.py",))


@pytest.fixture
def project(write, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    write("test_doubling.py", "from doubling import double\n\ndef test_two():\n    assert double(2) == 4\n")
    return write("doubling.py", SOURCE).parent


def test_only_a_failing_test_is_a_catch(project):
    expected = {
        doubling("return x - x"): Fate.CAUGHT,
        doubling("return x * x"): Fate.SURVIVED,
        doubling("return x + ("): Fate.NOT_TESTED,
    }
    assert dict(fates(project, list(expected))) == expected
    assert (project / "doubling.py").read_text() == SOURCE


def test_a_time_out_is_no_catch(project):
    endless = doubling("while True: pass")
    assert list(fates(project, [endless], seconds=0.5)) == [(endless, Fate.TIMED_OUT)]


def test_a_broken_suite_catches_nothing(project, write):
    write("test_doubling.py", "def test_nothing():\n    assert False\n")
    with pytest.raises(BrokenSuiteError, match="test_nothing"):
        next(fates(project, [doubling("return x - x")]))


def test_each_mutant_still_fits_the_source():
    if not (ROOT / "imc2_plugin").exists():
        pytest.skip("needs a checkout")
    for mutant in ALL_MUTANTS:
        text = (ROOT / mutant.path).read_text()
        assert mutated(text, mutant) != text
        assert all((ROOT / test.partition("::")[0]).exists() for test in mutant.tests)
        assert (mutant in MUTANTS_OF_THE_CHECKER) == mutant.path.startswith("imc2_plugin/checker/")
