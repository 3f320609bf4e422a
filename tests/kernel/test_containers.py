"""A failed allocation has to become a MemoryError. `containers.pxd` sees to that, as long as nothing goes round it."""

import re
from pathlib import Path

import pytest

from tests.support import ROOT

KERNEL = ROOT / "imc2_plugin" / "kernel"
pytestmark = pytest.mark.skipif(not KERNEL.exists(), reason="a wheel has no source of the kernel")

NEVER_ALLOCATE = {"vector", "priority_queue", "begin", "end", "empty", "size", "capacity", "back", "top", "data"}
NEVER_ALLOCATE |= {"clear", "pop", "pop_back", "swap", "erase", "prepare_to_throw"}


def test_the_kernel_uses_no_container_that_cython_declares():
    sources = [path.read_text(encoding="utf-8") for path in KERNEL.glob("*/*.p[xy][dix]")]
    assert {module for text in sources for module in re.findall(r"libcpp\.(\w+)", text)} == {"algorithm", "utility"}


def test_whatever_allocates_may_throw():
    declarations = Path(KERNEL, "core", "containers.pxd").read_text(encoding="utf-8").split('"""')[2]
    unguarded = re.findall(r'(?m)^ +(?:\S+ )?(\w+)(?:\[\w+\]| "\w+" )?\(.*\)$', declarations)
    assert set(unguarded) == NEVER_ALLOCATE
