"""Keeps the fuzzer's targets working, on its seeds and on every input that once found a fault."""

import pytest

from tests.fuzz.targets import SEEDS, TARGETS

FINDINGS = []


@pytest.mark.parametrize("name", TARGETS)
@pytest.mark.parametrize("data", SEEDS + FINDINGS)
def test_the_targets_own_assertions_hold(name, data):
    TARGETS[name](data)
