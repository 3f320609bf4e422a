import pytest

from imc2_plugin import InputError
from imc2_plugin.batch.manifest import read_manifest


@pytest.mark.parametrize(
    "content",
    [
        "a\tb\nmy é, 1.ba\tx|y.ba\n",
        'Results of May\n\n"A", B ,Note\r\n"my é, 1.ba", x|y.ba ,\r\n,,\r\n',
        "sep=;\nb;a\nx|y.ba;my é, 1.ba",
        "# pairs\n my é, 1.ba ; x|y.ba\n\n",
        "A\tB\rmy é, 1.ba\tx|y.ba\r".encode("utf-16"),
    ],
)
def test_spellings_of_one_manifest(write, tmp_path, content):
    (row,) = read_manifest(str(write("folder/pairs", content)))
    assert (row.id, row.expected) == ("my é, 1.ba;x|y.ba", None)
    assert row.a.place == str(tmp_path / "folder" / "my é, 1.ba")


def test_ids_and_expectations(write):
    rows = read_manifest(str(write("m", "ID,a,b,Expected\n,x,y,Not Included\n,x,y,TRUE\n'=1,x,y,unknown\n")))
    assert [(row.id, row.expected) for row in rows] == [("x;y", "not-included"), ("x;y#2", "included"), ("=1", None)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a,b\nx\n", ":2: this row has no path in column b"),
        ("a,b\nx,y,z\n", ":2: this row has more cells"),
        ('a,b\n"x,y\n', ":2: this row is malformed"),
        ("id,a,b\n1,x,y\n1,x,y\n", ":3: the id '1' is used twice"),
        ("a,b,expected\nx,y,perhaps\n", ":2: expected is"),
        ("a,b,A\nx,y,z\n", ":1: the column a appears twice"),
        ("left,right\nx,y\n", ":1: expected two paths"),
        ("a,b\n", "no rows"),
        ("HOA: v1\n", "not a manifest"),
    ],
)
def test_bad_manifests(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_manifest(str(write("m", content)))
