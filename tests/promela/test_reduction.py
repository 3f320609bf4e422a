"""Stubborn sets leave out orders of steps, and no violation."""

import json

import pytest

from imc2_plugin import Query, check_inclusion, load, parse, verify
from imc2_plugin.systems import reductions
from tests.promela.reducing import compare_many, compare_verdict

COUNTERS = """byte x, row[20];
active [20] proctype P() { byte own; own++; row[_pid]++; row[_pid] > 0; assert(row[_pid] == own) }"""
SHARED = """byte x, y, row[2]; chan queue = [2] of { byte }; chan slot = [1] of { bit }; chan mail = [1] of { chan };
chan meet = [0] of { bit }; chan back = [0] of { bit };
proctype Writer() { x = 1 }
proctype Owner() { chan box = [1] of { bit }; mail!box }
"""
# The bodies of some processes, and a formula that they violate. With none, an assertion fails.
TRAPS = {
    "a loop": (["assert(false)", "bit b; do :: b = !b od"], None),
    "an error": (["x = 1", "byte i = 2, own[2]; own[i] = 1"], "G !x"),
    "a visible write": (["x = 1", "y = 1"], "G(x -> y)"),
    "a label": (["skip; here: skip", "skip; here: skip"], 'G("P0@here" -> O "P1@here")'),
    "offspring": (["run Writer()", "assert(x == 0)"], None),
    "an else": (["queue!1", "if :: queue?_ :: else -> assert(false) fi"], None),
    "an escape": (["queue!1", "{ assert(false) } unless { queue?_ }"], None),
    "a sorted send": (["byte got; queue!2; slot!1; queue?got; assert(got == 2)", "slot?_; queue!!1"], None),
    "an answer": (["meet!1; back?x", "atomic { meet?_; back!1 }", "assert(x == 1)"], None),
    "a channel that will die": (["run Owner()", "chan box; mail?box; box!1; x = 1"], "G !x"),
    "a blocked death": (["atomic { run Owner(); run Writer(); run Writer() }", "chan box; mail?box; box!1"], None),
    "a random receive": (["queue!1; slot!1; if :: queue??2 -> assert(false) :: skip fi", "slot?_; queue!2"], None),
    "a blocked send": (["slot!1; if :: slot!1 -> assert(false) :: skip fi", "slot?_"], None),
    "a listener": (["bit b; b = 1; meet?_", "if :: meet!1 :: else -> assert(false) fi"], None),
    "a changing index": (["bit i; i = 1; row[i] = 1", "assert(row[1] == 0)"], None),
    "a changing global index": (["y = 1; row[y] = 1", "assert(row[1] == 0)"], None),
    "a dead channel": (["run Owner()", "chan box; mail?box; box!1"], None),
    "a death": (["skip", "assert(_nr_pr == 3)", "skip"], None),
}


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
    assert "stubborn" in json.loads(path.read_text().splitlines()[1])[2]
    assert verify(path, model, model.properties[name], fairness=fairness).proved


@pytest.mark.parametrize("formula", ["G(x = 0)", "G(x = 0 -> X(x = 0))"])
def test_a_false_certificate_is_refused(formula, tmp_path):
    path = tmp_path / "proof.cert"
    path.write_text('["imc2-certificate",4,"inclusion"]\n["exhaustion",null,["stubborn"]]\n["end"]\n')
    model = parse("byte x; active proctype P() { x = 1 } active proctype Q() { bit b; do :: b = !b od }")
    assert verify(path, model, f"ltl:{formula}").verdict == "unknown"


@pytest.mark.parametrize("name", TRAPS)
@pytest.mark.parametrize("order", [1, -1])
def test_a_violation_that_needs_one_order_is_kept(name, order):
    bodies, formula = TRAPS[name]
    processes = [f"active proctype P{number}() {{ {body} }}" for number, body in enumerate(bodies)]
    model = parse(SHARED + "\n".join(processes[::order]))
    b = model.properties["assertions"] if formula is None else load(f"ltl:{formula}")
    assert compare_verdict(Query(model, b)) == {"refuted": 1}


@pytest.mark.parametrize(
    "formula",
    ["X(x = 0)", "F[0:2](x = 0)", "G Y(x = 0)", "G !timeout", "F deadlock", 'G "P[0]:own"', 'G "enabled(0)"'],
)
def test_some_properties_allow_no_reduction(formula):
    query = Query(parse(COUNTERS), load(f"ltl:{formula}"))
    assert reductions.footprints_of(query.a, query.b) is None
