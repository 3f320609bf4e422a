"""A model is made smaller before a proof, and no violation is lost."""

import json
from contextlib import closing

import pytest

from imc2_plugin import Query, check_inclusion, load, parse, verify
from imc2_plugin.engines.systems.finding import Proved
from imc2_plugin.engines.systems.methods import Methods
from imc2_plugin.engines.systems.sweeping import Sweeping
from imc2_plugin.kernel.systems import Outcome
from imc2_plugin.testing import assert_included
from tests.promela.reducing import compare_many
from tests.promela.simplifying import compare, compare_verdict

SHARED = """byte x, y, row[2]; chan queue = [2] of { byte, byte }; chan other = [1] of { byte, byte };
chan meet = [0] of { bit }; chan back = [0] of { bit }; chan mail = [1] of { chan };
proctype Checker(byte given) { assert(given == 0) }
proctype Poster(chan to) { to!1, 1 }
"""
BUSY = "bit b; do :: b = !b od"
# The bodies of some processes, each perhaps with a count; what they violate, with assertions for None; the fairness.
TRAPS = {
    "an index of what is never read": (["byte i = 2; row[i] = 1"], None, None),
    "a divisor of what is never read": (["byte zero; y = 1; x = y; y = 1 / (x - 1)"], None, None),
    "a printed index": (['byte i; i = 2; printf("%d", row[i])'], None, None),
    "a field": (["queue!1, 0", "byte got; queue?got, _; assert(got == 0)"], None, None),
    "a matched field": (["queue!0, 1", "queue?_, 1; assert(false)"], None, None),
    "a polled field": (["queue!0, 1", "queue?[_, 1]; assert(false)"], None, None),
    "a sorting field": (["byte got; queue!2, 0; queue!!1, 1; queue?_, got; assert(got == 0)"], None, None),
    "a field by way of a message": (["mail!other", "chan c; mail?c; c!1, 1", "other?1, _; assert(false)"], None, None),
    "a field by way of a parameter": (["run Poster(other); other?1, _; assert(false)"], None, None),
    "an argument": (["x = 1; run Checker(x)"], None, None),
    "a remote variable": (["byte own; own = 1; skip; skip"], 'G "P0:own == 0"', None),
    "a part of an array": (["byte pair[2], i; pair[0] = 1; i = 1; pair[i] = 0; assert(pair[0] == 0)"], None, None),
    "a label after a private step": (["x = 1; skip; here: x = 0"], 'G(x -> "P0@here")', None),
    "a label before a private step": (["x = 1; here: skip; x = 0"], 'G !"P0@here"', None),
    "a read of a shared variable": (["byte own; x = 1; own = y; assert(own == 0)", "x == 1; y = 1"], None, None),
    "a listener": (["bit b; x = 1; b = 1; meet?_", "x == 1; if :: meet!1 :: else -> assert(false) fi"], None, None),
    "a listener that comes and goes": (["do :: meet?_; skip od", "do :: meet!1 od", "meet!0; x = 1"], "F x", "weak"),
    "a private step into a public sequence": (["x = 1; atomic { skip; x = 0 }"], "G !x", None),
    "a private error": (["byte i = 2, own[2]; x = 1; own[i] = 1"], "G !x", None),
    "a pid": ([(2, "x++; assert(_pid == 1 || x == 2)")], None, None),
    "who has ended": (
        ["_nr_pr == 2", (2, "if :: atomic { x == 0; x = 1 }; end: x == 2 :: x == 1 fi")],
        "end-states",
        None,
    ),
    "who has died": (
        ["_nr_pr == 2; assert(false)", (2, "if :: atomic { x == 0; x = 1 }; x == 2 :: x == 1 fi")],
        None,
        None,
    ),
    "an error far away": (["do :: x = 1; x = 0 od", "byte i; do :: row[i] = 1; i++ od"], "GF x", "weak"),
    "a divisor far away": (["do :: x = 1; x = 0 od", "y = 1; y = 0", "row[0] = 1 / (y - 1)"], "GF x", "weak"),
    "an endless step far away": (["do :: x = 1; x = 0 od", "atomic { do :: y = !y od }"], "GF x", "weak"),
    "a blocked step far away": (["do :: x = 1; x = 0 od", "d_step { skip; y == 1 }"], "GF x", "weak"),
    "a bad message far away": (["do :: x = 1; x = 0 od", "queue!1"], "GF x", "weak"),
    "a wrapping counter far away": (["do :: x = 1; x = 0 od", "byte i = 1; i--; i--; row[i] = 1"], "GF x", "weak"),
    "a writer of a guard": (["do :: y == 0 -> x = 1; x = 0 od", "y = 1", BUSY], "GF x", "weak"),
    "a thief of a message": (["do :: queue!1, 1; queue?_, _; x = 1; x = 0 od", "queue?_, _", BUSY], "GF x", "weak"),
    "starvation by the others": (["do :: x = 1; x = 0 od", BUSY], "GF x", None),
    "a timeout that never comes": (["do :: timeout -> x = 1; x = 0 od", BUSY], "GF x", "weak"),
    "a death that can be seen": (["byte own = 1; skip", "skip"], 'G "P0:own == 1"', "weak"),
    "a guard that can be false": (["x == 1"], "end-states", None),
    "an end that leaves another stuck": (["x == 1", "skip"], "end-states", None),
}
INDEPENDENT = {
    "active": ("bit c[100]; active [100] proctype P() { do :: c[_pid] = 1; c[_pid] = 0 od }", "GF c[0]"),
    "labels": ("active [100] proctype P() { byte x; n: x = 1; c: x = 0; goto n }", "GF P[7]@c"),
    "started": (
        """byte c[100]; proctype P(byte i) { do :: c[i] < 3 -> c[i]++ :: else -> c[i] = 0 od }
        init { byte k; for (k : 0 .. 99) { run P(k) } }""",
        "GF(c[7] = 3)",
    ),
}
# Each has far too many states for a search, but for one reduction.
REDUCIBLE = {
    "data": (
        "int n; chan c = [9] of { int }; active [3] proctype P() { do :: n++; c!n; c?n; assert(len(c) < 9) od }",
        "simplified",
    ),
    "dead values": (
        """byte n; active [6] proctype P() {
        byte v; do :: atomic { select(v : 1 .. 99); assert(v + _pid > n) }; n = 0 od }""",
        "simplified",
    ),
    "symmetry": (
        """byte free = 3, inside; active [30] proctype P() {
        do :: atomic { free > 0; free-- }; inside++; assert(inside <= 3); inside--; free++; free >= 0 od }""",
        "symmetry",
    ),
    "ranges": (
        """byte a[40], top; active [40] proctype P() {
        byte i; do :: for (i : 0 .. 39) { a[i] = (a[39 - i] + _pid) % 7; top = i / 2 } od }""",
        "slice",
    ),
}


def reductions_in(path):
    return json.loads(path.read_text().splitlines()[1])[2]


def model_of(bodies):
    counted = [body if isinstance(body, tuple) else (1, body) for body in bodies]
    processes = [f"active [{count}] proctype P{at}() {{ {body} }}" for at, (count, body) in enumerate(counted)]
    return parse(SHARED + "\n".join(processes))


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_random_models_keep_their_verdicts(first):
    tally = compare_many(range(first, first + 40), compare)
    assert min(tally[x] for x in ("refuted", "data", "dead values", "merging", "slice", "symmetry", "sweep found")) > 4


@pytest.mark.parametrize("name", TRAPS)
def test_a_violation_is_kept(name):
    bodies, formula, fairness = TRAPS[name]
    model = model_of(bodies)
    b = model.properties.get(formula or "assertions") or load(f"ltl:{formula}")
    assert compare_verdict(Query(model, b), fairness)["refuted"] == 1


@pytest.mark.parametrize("name", TRAPS)
def test_no_reduction_lets_the_checker_accept_it(name, tmp_path):
    bodies, formula, fairness = TRAPS[name]
    model, path = model_of(bodies), tmp_path / "proof.cert"
    b = model.properties.get(formula or "assertions") or load(f"ltl:{formula}")
    for walk in [
        ["text"],
        ["slice"],
        ["symmetry"],
        ["simplified"],
        *(["simplified", x] for x in ("slice", "symmetry", "stubborn")),
    ]:
        path.write_text(f'["imc2-certificate",4,"inclusion"]\n{json.dumps(["exhaustion", None, walk])}\n["end"]\n')
        assert verify(path, model, b, fairness=fairness).verdict == "unknown", walk


@pytest.mark.parametrize("fairness", ["weak", "strong"])
@pytest.mark.parametrize("name", INDEPENDENT)
def test_a_hundred_independent_processes_are_live(name, fairness, tmp_path):
    (text, formula), path = INDEPENDENT[name], tmp_path / "proof.cert"
    assert check_inclusion(parse(text), f"ltl:{formula}", fairness=fairness, certificate=path).proved
    assert "slice" in reductions_in(path)
    assert verify(path, parse(text), f"ltl:{formula}", fairness=fairness).proved
    assert not verify(path, parse(text), f"ltl:{formula}").proved


@pytest.mark.parametrize("name", REDUCIBLE)
def test_a_huge_model_is_proved_with_a_certificate(name, tmp_path):
    (text, reduction), path = REDUCIBLE[name], tmp_path / "proof.cert"
    model = parse(text)
    assert check_inclusion(model, model.properties["assertions"], certificate=path, max_memory=200).proved
    assert reduction in reductions_in(path)
    assert verify(path, model, model.properties["assertions"]).proved


def test_a_process_that_never_waits_rules_out_a_deadlock(tmp_path):
    model = parse("int n; active proctype P() { do :: n < 0 -> n-- :: else -> n++ od } active proctype Q() { n == -5 }")
    assert check_inclusion(model, model.properties["end-states"], certificate=tmp_path / "c").proved
    assert reductions_in(tmp_path / "c") == ["text"]
    assert verify(tmp_path / "c", model, model.properties["end-states"]).proved


DIALS = """byte dial[3], turns; active [3] proctype P() { byte own
    do :: d_step { dial[_pid] < 20; dial[_pid]++; turns++ }; own = 1; here: own = 0; assert(turns <= 60) od }
ltl bounded { [] (dial[0] <= 20) }
ltl together { [] !(P[0]@here && P[1]@here && turns == 55) }
ltl sum { [] (turns == dial[0] + dial[1] + dial[2]) }
"""


def test_invariants_share_one_sweep(imc2, write, monkeypatch):
    searched, catch_up = set(), Methods.catch_up
    monkeypatch.setattr(
        Methods, "catch_up", lambda self, *x, **y: searched.add(self._b.name) or catch_up(self, *x, **y)
    )
    _, out, _ = imc2("check", write("dials.pml", DIALS), "--prover", "builtin", "--json")
    verdicts = {each["id"]: each["verdict"] for each in map(json.loads, out.splitlines())}
    assert [name for name, verdict in verdicts.items() if verdict != "included"] == ["end-states", "together"]
    assert "sum" not in searched


def test_a_shared_proof_is_of_one_model_alone():
    text = DIALS.replace("do ::", "end: do ::").replace("== 55", "== 99")
    assert assert_included(parse(text), prover="builtin").proved
    with pytest.raises(AssertionError):
        assert_included(parse(text.replace("dial[0] <= 20", "dial[0] < 20")), prover="builtin")


@pytest.mark.parametrize(("first", "shared"), [("true", []), ("n < 9", ["first", "later"])])
def test_only_a_sweep_that_sees_all_states_shares_its_proof(first, shared):
    blocks = f"ltl first {{ [] ({first}) }} ltl later {{ [] (n < 3) }} ltl false_one {{ [] (n == 0) }}"
    model = parse("byte n; active proctype P() { n = 1; n = 2 } " + blocks)
    model = model.for_checking_together(list(model.properties.values())[2:])
    query = Query(model, model.properties["first"])
    with closing(Sweeping(query.a, query.b, 1 << 28)) as sweeping:
        assert sweeping.advance(1 << 30)[0] == Outcome.EXHAUSTED
        sweeping.share(Proved(()))
    assert [each.name for each in model.shared_proofs] == shared
