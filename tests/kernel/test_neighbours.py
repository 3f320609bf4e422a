import pytest

from tests.kernel.neighbours import FILES, comments_for, up_to_date

pytestmark = pytest.mark.skipif(not FILES, reason="a wheel has no source of the kernel")


def test_each_file_says_what_it_takes_from_its_neighbours():
    stale = [path.name for path in FILES if path.read_text(encoding="utf-8") != up_to_date(path)]
    assert not stale, "python -m tests.kernel.neighbours mends that"


def test_types_constants_and_functions_count_but_methods_and_comments_do_not(write):
    write("first.pxi", "cdef enum:\n    NONE = -1\n    UNUSED\n\ncdef struct Seat:\n    int since\n\n")
    write("second.pxi", "cdef inline int rank(int x):\n    return x\n\ncdef int size(int x):\n    return x\n")
    user = "cdef class Ring:\n    cdef int size(self, Seat seat):\n        return rank(NONE)  # UNUSED\n"
    assert comments_for(write("user.pxi", user)) == "# From first.pxi: NONE, Seat\n# From second.pxi: rank\n\n"
