"""A proof about a system shows its verdict only if each of its facts is true, and the walk finds no violation."""

import json
from pathlib import Path

import pytest

from imc2_plugin import InputError, Network, System, check_inclusion, load, parse, verify
from imc2_plugin.checker.systems.facts import Facts, Invariant
from imc2_plugin.systems.flattening import flattened
from tests.support import EXAMPLES
from tests.systems.reference import net

# A token goes back and forth between a and b, the tokens of c fight until one is left, and n grows for ever.
NET = net(
    {"a": 1, "b": 0, "c": 3, "n": 0},
    {"go": ({"a": 1}, {"b": 1}), "back": ({"b": 1}, {"a": 1}), "fight": ({"c": 2}, {"c": 1}), "up": ({}, {"n": 1})},
)
SUMS = [["sum", weights] for weights in ({"a": 1}, {"b": 1}, {"c": 1}, {"n": 1}, {"n": -1}, {"a": -1}, {"b": -1})]
A, B, C, N, MINUS_N, MINUS_A, MINUS_B = range(7)
BOTH = ["add", [[1, A], [1, B]]]


def certificate(*lines):
    return "\n".join(map(json.dumps, [["imc2-certificate", 3, "inclusion"], *lines, ["end"]]))


def verdict(write, formula, *facts, tracked=()):
    path = write("c", certificate(["exhaustion", tracked, False], *SUMS, *facts))
    result = verify(path, NET, f"ltl:{formula}", max_memory=32)
    return result.reason or result.verdict


@pytest.mark.parametrize(
    ("formula", "facts"),
    [
        ("G!(a & b)", [["never", {"a": True, "b": True}, None, {}, [BOTH]]]),
        ("G!(a & b)", [["never", {"a": True, "b": True}, None, {}, [["split", N, 5], BOTH, BOTH]]]),
        ("G c", [["trap", C], ["never", {"c": False}, None, {}, [None]]]),
    ],
)
def test_true_facts_prove_what_no_walk_could(formula, facts, write):
    assert verdict(write, formula, *facts) == "included"
    assert "max_memory" in verdict(write, formula)


@pytest.mark.parametrize(
    ("fact", "fault"),
    [
        (["never", {"a": True}, None, {}, [BOTH]], "never rule fails at line 10"),
        (["never", {"b": True}, None, {}, [["add", [[1, B]]]]], "never rule"),
        (["never", {"a": True}, None, {}, [["add", [[-1, MINUS_A], [-1, MINUS_B]]]]], "never rule"),
        (["never", {"b": True}, None, {}, [["add", [[-1, N], [0, B]]]]], "never rule"),
        (["never", {"a": True}, None, {}, [["add", [[1, MINUS_N]]]]], "never rule"),
        (["never", {"a": True}, None, {}, [None]], "never rule"),
        (["never", {"a": True}, None, {}, []], "never rule"),
        (["never", {"a": True}, None, {}, [["split", B, 1], BOTH]], "never rule"),
        (["never", {"a": True}, None, {}, [["split", B, 1], BOTH, BOTH]], "never rule"),
        (["never", {"a": True, "b": True}, None, {}, [BOTH, BOTH]], "never rule"),
        (["never", {"a": True}, "go", {"b": True}, [BOTH]], "never rule"),
        (["trap", A], "trap rule"),
        (["trap", N], "trap rule"),
        (["ranking", MINUS_N], "ranking rule"),
        (["ranking", 7], "the number of a sum above"),
        (["sum", {"x": 1}], "'x' is no place"),
        (["sum", {"a": 0.5}], "a whole number"),
        (["never", {"x": True}, None, {}, []], "'x' is no proposition of B"),
        (["never", {"a": 1}, None, {}, []], "true or false"),
        (["never", {}, "stop", {}, []], "'stop' is no transition"),
        (["never", {}, None, {}, [["add", [A]]]], "expected null"),
    ],
)
def test_a_false_fact_shows_nothing(fact, fault, write):
    assert fault in verdict(write, "G!(a & b)", fact)


def test_a_negative_factor_cannot_turn_a_bound_round(write):
    """Read as an upper bound, `c >= 1` would say that c never starts at 3."""
    rising = net({"c": 3}, {"up": ({}, {"c": 1})})
    lines = [["exhaustion", [], False], ["sum", {"c": 1}], ["never", {"c": True}, None, {}, [["add", [[-1, 0]]]]]]
    assert "never rule" in verify(write("c", certificate(*lines)), rising, "ltl:G !c", max_memory=32).reason


def test_a_ranking_needs_the_tracked_propositions(write):
    formula = "FG(c = 2) | FG !(c = 2)"
    assert verdict(write, formula, ["ranking", C], tracked=["c = 2"]) == "included"
    assert "max_memory" in verdict(write, formula, ["ranking", C])


def test_the_walk_assumes_fairness_only_if_it_is_told_to(write):
    model = System(0, lambda n: [("stay", n), ("flip", 1 - n)], {"on": bool})
    path = write("c", certificate(["exhaustion", None, False]))
    assert verify(path, model, "ltl:GF on", fairness="weak").proved
    assert "cycle rule fails" in verify(path, model, "ltl:GF on").reason
    assert "no state equation" in verify(write("d", certificate(["exhaustion", [], False])), model, "ltl:GF on").reason
    assert "about a system" in verify(path, "ltl:G on", "ltl:GF on").reason


@pytest.mark.parametrize(
    "lines", [[["trap", 0]], [["exhaustion", None, False], ["trap", 0]], [["exhaustion", None, False]] * 2]
)
def test_lines_out_of_place_are_malformed(lines, write):
    with pytest.raises(InputError, match=r"belongs after|one trace or proof"):
        verify(write("c", certificate(*lines)), NET, "ltl:G a")


def test_a_stored_proof():
    path = Path(__file__).parent / "version3" / "neighbours.cert"
    assert verify(path, EXAMPLES / "philosophers.pnml", "ltl:G!(eats0 & eats1)").proved


def test_a_slice_lets_the_rest_of_the_net_go_on_for_ever(write):
    path = write("c", certificate(["exhaustion", None, True]))
    assert verify(path, NET, "ltl:G(a xor b)").proved
    assert "the slice of" in verify(path, NET, "ltl:GF a").reason
    assert "no slice" in verify(path, NET, "ltl:G !deadlock").reason
    busy = net(
        {"a": 1, "b": 0, "n": 0}, {"go": ({"a": 1}, {"b": 1}), "back": ({"b": 1}, {"a": 1}), "no": ({"n": 1}, {})}
    )
    assert "the slice of" in verify(path, busy, "ltl:F(a & X a | b & X b)", fairness="weak").reason


def test_a_slice_has_all_who_feed_it(write):
    chain = {"ab": ({"a": 1}, {"b": 1}), "bc": ({"b": 1}, {"c": 1}), "up": ({}, {"n": 1})}
    path = write("c", certificate(["exhaustion", None, True]))
    assert "cycle rule" in verify(path, net({"a": 1, "b": 0, "c": 0, "n": 0}, chain), "ltl:G !c").reason


@pytest.mark.parametrize(
    ("invariant", "holds"),
    [("true", True), ("false -> a", True), ("a | true", True), ("false", False), ("true -> a", False)],
)
def test_only_an_invariant_that_its_constants_make_true_needs_no_evidence(invariant, holds):
    b = load(f"ltl:G({invariant})")
    facts = Facts(flattened(NET, b), b)
    assert facts.add(Invariant([None] * len(facts.breach))) == holds


@pytest.mark.parametrize(("depth", "has_breach"), [(3, True), (150, False)])
def test_an_invariant_that_is_nested_too_deeply_has_no_breach(depth, has_breach):
    b = load("ltl:G" + "(a | (b & " * depth + "c" + "))" * depth)
    assert (Facts(flattened(NET, b), b).breach is not None) == has_breach


@pytest.mark.parametrize("ending", ["", "accept: do :: true od"])
def test_a_walk_with_a_never_claim(ending, write):
    def counting_to_two_and_never(value):
        claim = f"never {{ do :: true :: x == {value} -> break od; {ending} }}"
        model = parse(f"byte x; active proctype P() {{ do :: x = (x + 1) % 3 od }}\n{claim}\n")
        return model, model.properties["never_0"]

    proof = write("c", certificate(["exhaustion", None, False]))
    assert verify(proof, *counting_to_two_and_never(3)).proved
    assert "cycle rule fails" in verify(proof, *counting_to_two_and_never(2)).reason
    check_inclusion(*counting_to_two_and_never(2), certificate=proof)
    assert verify(proof, *counting_to_two_and_never(2)).refuted
    assert "trace rule fails" in verify(proof, *counting_to_two_and_never(3)).reason


def test_an_abstraction_with_the_letters_of_a_ba_file(write):
    def alternating(initial):
        return parse(f"{initial}\non,0->1\noff,1->0\n0\n1\n")

    network, proof = Network({"switch": alternating(0)}), write("c", certificate(["exhaustion", [], False]))
    assert verify(proof, network, parse("0\non,0->0\noff,0->0\n0\n")).proved
    assert "cycle rule fails" in verify(proof, network, parse("0\non,0->0\n0\n")).reason
    assert "cycle rule fails" in verify(proof, network, alternating(1)).reason
