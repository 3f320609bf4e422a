"""A certificate with a trace shows its verdict only if the trace is a true one."""

import json
from pathlib import Path

import pytest

from imc2_plugin import Automaton, InputError, Network, System, check_inclusion, verify
from tests.support import EXAMPLES

NET = EXAMPLES / "philosophers.pnml"
MEAL = ["left0", "right0", "done0"]
SWITCH = Automaton.from_transitions([(0, "on", 1), (1, "off", 0), (0, "idle", 0)], initial=[0], accepting=[1])
NETWORK = Network({"switch": SWITCH})
LOCKSTEP = Network(["ltl:GF p", "ltl:G(p -> q)"])
MODEL = System(0, lambda n: [("stay", n), ("flip", 1 - n)], {"on": bool})


def certificate(*trace):
    return "\n".join(map(json.dumps, [["imc2-certificate", 3, "inclusion"], ["trace", *trace], ["end"]]))


@pytest.mark.parametrize("system", [NET, NETWORK, LOCKSTEP, MODEL])
def test_a_trace_of_each_kind_verifies(system, tmp_path):
    result = check_inclusion(system, "ltl:F false", fairness="weak", certificate=tmp_path / "c")
    assert result.trace == verify(tmp_path / "c", system, "ltl:F false", fairness="weak").trace is not None
    assert verify(tmp_path / "c", system, "ltl:true").verdict == "unknown"


def test_a_stored_certificate():
    path = Path(__file__).parent / "version3" / "philosophers.cert"
    assert verify(path, NET, "ltl:GF eats1").trace.loop == tuple(MEAL)


@pytest.mark.parametrize(
    ("system", "formula", "trace", "fault"),
    [
        (NET, "GF eats1", (None, ["right0"], []), "step 1 is impossible: 'right0' is not enabled"),
        (NET, "GF eats1", (None, [["left0"]], []), "is no transition"),
        (NET, "GF eats1", (None, [], MEAL[:2]), "does not return"),
        (NET, "GF eats1", (None, MEAL, []), "does not end in a deadlock"),
        (NET, "GF eats1", (None, MEAL, None), "stem alone is no violation"),
        (NET, "GF eats0", (None, [], MEAL), "B accepts it"),
        (NET, "GF eats1", (None, [], MEAL), "unfair to 'left2'"),
        (NET, "GF eats1", (1, [], MEAL), "only one initial marking"),
        (NETWORK, "GF on", ([0], [], [["idle", 0]]), "'switch' never accepts"),
        (NETWORK, "GF on", ([1], [], [["idle", 0]]), "initial state"),
        (NETWORK, "GF on", ([0], [], [["on", 0]]), "no such edge"),
        (NETWORK, "GF on", ([0], [], [["on"]]), "not a letter with a state"),
        (NETWORK, "G !on", ([0], [["on", 1]], None), "has no loop"),
        (LOCKSTEP, "G !p", (None, [], [["p"]]), "'c1' rejects it"),
        (LOCKSTEP, "G !p", (None, [], [["r"]]), "not a list of propositions"),
        (MODEL, "GF on", (None, [], [0]), "unfair to 'flip'"),
        (MODEL, "GF on", (None, [], [-1]), "no successor number -1"),
        (EXAMPLES / "arbiter.hoa", "F false", (None, [], []), "it is about a system"),
    ],
)
def test_a_false_trace_shows_nothing(system, formula, trace, fault, write):
    fairness = "weak" if "unfair" in fault else None
    result = verify(write("c", certificate(*trace)), system, f"ltl:{formula}", fairness=fairness)
    assert result.verdict == "unknown"
    assert fault in result.reason


def test_neither_a_word_nor_an_empty_certificate_says_anything_of_a_system(write):
    word = '["imc2-certificate",2,"inclusion"]\n["word",[],[[]]]\n["end"]'
    for text in (word, '["imc2-certificate",3,"inclusion"]\n["end"]'):
        assert "about automata" in verify(write("c", text), NET, "ltl:F eats0").reason
    with pytest.raises(InputError, match="has no such line"):
        verify(write("c", word.replace("2", "3").replace("imc3", "imc2")), NET, "ltl:F eats0")
