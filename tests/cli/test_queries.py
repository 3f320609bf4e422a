"""Reachability queries are answered in their own terms."""

import json

import pytest

from imc2_plugin import check_inclusion, load_all
from tests.systems.reference import pnml

AT_LEAST = (
    "<integer-le><integer-constant>{}</integer-constant><tokens-count><place>y</place></tokens-count></integer-le>"
)
EF, AG = "<exists-path><finally>{}</finally></exists-path>", "<all-paths><globally>{}</globally></all-paths>"
QUERIES = {
    "reached": (EF.format(AT_LEAST.format(2)), True),
    "unreached": (EF.format(AT_LEAST.format(3)), False),
    "kept": (AG.format(AT_LEAST.format(0)), True),
    "broken": (AG.format(AT_LEAST.format(1)), False),
    "not-reached": (f"<negation>{EF.format(AT_LEAST.format(2))}</negation>", False),
    "not-broken": (f"<negation>{AG.format(AT_LEAST.format(1))}</negation>", True),
}


@pytest.fixture
def files(write):
    each = "".join(f"<property><id>{id_}</id><formula>{x}</formula></property>" for id_, (x, _) in QUERIES.items())
    net = write("net.pnml", pnml({"x": 2, "y": 0}, {"go": ({"x": 1}, {"y": 1})}))
    return net, write("queries.xml", f"<property-set>{each}</property-set>")


def test_the_json_says_what_holds(imc2, files):
    code, output, _ = imc2("check", *files, "--prove", "--json")
    assert code == 1
    assert {x["id"]: x["holds"] for x in map(json.loads, output.splitlines())} == {k: v[1] for k, v in QUERIES.items()}
    assert [check_inclusion(files[0], x, prover="auto").holds for x in load_all(files[1])] == [
        x for _, x in QUERIES.values()
    ]


@pytest.mark.parametrize("name", QUERIES)
def test_the_report_and_the_exit_code_go_by_it(imc2, files, name):
    code, output, _ = imc2("check", *files, "--prove", "--property", name)
    assert (code, f"\n{str(QUERIES[name][1]).upper()}  This is certain" in output) == (not QUERIES[name][1], True)
    assert "violation" not in output


def test_to_find_no_marking_is_no_answer(imc2, files):
    code, output, _ = imc2("check", *files, "--property", "unreached", "--json")
    assert (code, json.loads(output)["holds"]) == (3, None)
    assert "2 false, 2 open, 2 true." in imc2("check", *files)[1]


def test_a_certificate_answers_the_query_too(imc2, files, tmp_path):
    imc2("check", *files, "--property", "reached", "--certificate", tmp_path / "c")
    assert json.loads(imc2("verify", tmp_path / "c", *files, "--property", "reached", "--json")[1])["holds"] is True
