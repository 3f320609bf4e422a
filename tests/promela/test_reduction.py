"""Stubborn sets leave out orders of steps, and no violation."""

import json

import pytest

from imc2_plugin import Query, check_inclusion, load, parse, verify
from imc2_plugin.systems.promela.footprints import footprints_for
from tests.promela.reducing import compare_many, compare_verdict

COUNTERS = "byte x, row[20]; active [20] proctype P() { byte own; own++; row[_pid]++; assert(row[_pid] == own) }"


@pytest.mark.parametrize("first", range(0, 150, 50))
def test_random_models_keep_their_verdicts_and_their_ends(first):
    tally = compare_many(range(first, first + 50))
    assert min(tally["refuted"], tally["with fewer nodes"]) > 20
    assert tally["states kept"] < tally["states"]


@pytest.mark.parametrize("fairness", [None, "weak"])
@pytest.mark.parametrize("name", ["assertions", "end-states"])
def test_independent_processes_are_proved_with_a_certificate(name, fairness, tmp_path):
    model, path = parse(COUNTERS), tmp_path / "proof.cert"
    assert check_inclusion(model, model.properties[name], fairness=fairness, certificate=path, timeout=60).proved
    assert json.loads(path.read_text().splitlines()[1]) == ["exhaustion", None, "stubborn"]
    assert verify(path, model, model.properties[name], fairness=fairness).proved


@pytest.mark.parametrize("formula", ["G(x = 0)", "G(x = 0 -> X(x = 0))"])
def test_a_false_certificate_is_refused(formula, tmp_path):
    path = tmp_path / "proof.cert"
    path.write_text('["imc2-certificate",3,"inclusion"]\n["exhaustion",null,"stubborn"]\n["end"]\n')
    model = parse("byte x; active proctype P() { x = 1 } active proctype Q() { bit b; do :: b = !b od }")
    assert verify(path, model, f"ltl:{formula}").verdict == "unknown"


def test_a_loop_of_one_process_does_not_starve_the_others():
    model = parse("active proctype P() { assert(false) } active proctype Q() { bit b; do :: b = !b od }")
    assert compare_verdict(Query(model, model.properties["assertions"])) == {"refuted": 1}


@pytest.mark.parametrize(
    "formula",
    ["X(x = 0)", "F[0:2](x = 0)", "G Y(x = 0)", "G !timeout", "F deadlock", 'G "P[0]:own"', 'G "enabled(0)"'],
)
def test_some_properties_allow_no_reduction(formula):
    query = Query(parse(COUNTERS), load(f"ltl:{formula}"))
    assert footprints_for(query.a, query.b) is None
