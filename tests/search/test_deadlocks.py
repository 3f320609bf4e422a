import json
import random

import pytest

from imc2_plugin import check_equivalence, check_inclusion, parse, to_ba, verify
from tests.support import EVERYTHING, hoa, random_model

# Both processes enter, and then nothing moves.
LOCK = "idle\na,idle->one\nb,one->idle\nb,one->both\n"
NEVER_BOTH = "0\na,0->1\nb,1->0\n"


def deadlocks(result):
    return [warning for warning in result.warnings if " can deadlock " in warning]


def test_a_model_that_can_deadlock_is_included_with_a_warning(imc2, write, tmp_path):
    files = write("lock.ba", LOCK), write("spec.ba", NEVER_BOTH)
    code, out, error = imc2("check", *files, "--certificate", tmp_path / "proof")
    assert (code, "\nINCLUDED" in out) == (0, True)
    assert "lock.ba can deadlock in state 'both', which has no edge" in error
    assert len(deadlocks(verify(tmp_path / "proof", *files))) == 1
    assert len(deadlocks(check_equivalence(*files[::-1]))) == 1
    assert not deadlocks(check_inclusion(*files[::-1]))


@pytest.mark.parametrize(
    ("text", "warns"),
    [
        (LOCK + "idle\n", True),  # each cycle passes the one accepting state
        (LOCK + "b,one->one\nidle\n", False),
        ("0\na,0->1\n", True),
        ("0\na,0->0\na,lost->stuck\n", False),
        ("[0]\n", False),
        (hoa("State: 0 [0] 0 [!0] 1 State: 1 [f] 1", "ab", "0 t"), True),
        (hoa("State: 0 [0] 0 {0} [1] 0 {1} [t] 1 State: 1", "ab", "2 Fin(0) | Fin(1)"), False),
        (to_ba(parse(hoa("State: 0 [0&!1] 0", "ab", "0 t"))), False),
    ],
)
def test_only_a_reachable_dead_end_of_a_model_counts(text, warns):
    automaton = parse(text)
    assert len(deadlocks(check_inclusion(automaton, automaton, samples=1))) == warns


def test_spot_agrees_on_which_automata_are_models(spot):
    outcomes = set()
    for seed in range(200):
        model = random_model(random.Random(seed), states=2)
        edges = [[*row, ("t", len(model.edges), [])] for row in model.edges]
        model = model._replace(initial=[0], edges=[*edges, []])
        rejecting = spot.automaton(model.text, trust_hoa=False)
        rejecting.set_acceptance(model.sets, rejecting.get_acceptance().complement())
        automaton = parse(model.text)
        outcomes.add(warns := bool(deadlocks(check_inclusion(automaton, automaton, samples=1, effort=0.001))))
        assert warns == rejecting.is_empty(), seed
    assert outcomes == {True, False}


def test_info_counts_dead_ends(imc2, write):
    counts = [json.loads(imc2("info", write("a.ba", text), "--json")[1])["dead_ends"] for text in (LOCK, EVERYTHING)]
    assert counts == [1, 0]
    assert "dead ends   1" in imc2("info", write("a.ba", LOCK))[1]
