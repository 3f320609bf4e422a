"""The game of pebbles proves what is nearly universal, and nothing false."""

import json
import random
from collections import Counter
from contextlib import suppress

import pytest

from benchmarks.random_automata import tabakov_vardi
from imc2_plugin import Automaton, InputError, check_inclusion, parse, verify
from imc2_plugin.automata.alphabets import binary, everything
from tests.naive_prover import CONDITIONS, LABELS, PROPOSITIONS, TooLargeError, naive_includes
from tests.proving import run, verdict
from tests.support import Model

PEBBLES = ["two pebbles", "three pebbles"]


def betting(letters, delay=25):
    """All words, but B has to bet on a letter far ahead. So Duplicator needs a pebble for each letter."""
    transitions = [("bet", y, (x, 0)) for x in letters for y in letters]
    transitions += [((x, n), y, (x, n + 1)) for x in letters for y in letters for n in range(delay)]
    transitions += [((x, delay), x, "bet") for x in letters]
    b = Automaton.from_transitions(transitions, initial=["bet"], accepting=["bet"])
    return everything(b), b


@pytest.mark.parametrize(("letters", "wins"), [("ab", [True, True]), ("abc", [False, True]), ("abcd", [False, False])])
def test_each_pebble_covers_one_bet(letters, wins):
    assert [run(*betting(letters), method).proof.pebbles is not None for method in PEBBLES] == wins
    assert all(verdict(*betting(letters), method) for method in PEBBLES)


def test_they_agree_with_the_naive_procedure_on_dense_automata():
    rng, tally = random.Random(0), Counter()

    def model(states, edges):
        sets, condition = rng.choice(CONDITIONS)
        rows = [
            [
                (rng.choice(LABELS), rng.randrange(states), [n for n in range(sets) if rng.random() < 0.4])
                for _ in range(edges)
            ]
            for _ in range(states)
        ]
        return Model(PROPOSITIONS, [0], rows, sets, condition)

    for _ in range(150):
        models = model(2, 2), model(3, rng.randint(3, 5))
        a, b = (parse(x.text) for x in models)
        verdicts = {verdict(a, b, method) for method in PEBBLES} - {None}
        with suppress(TooLargeError):
            verdicts.add(naive_includes(*models))
        assert len(verdicts) <= 1
        tally[(*verdicts, run(a, b, "three pebbles", 120_000)._pebbles is not None)] += 1
    assert min(tally[True, True], tally[False, False]) >= 20


@pytest.mark.parametrize("is_symbolic", [False, True])
@pytest.mark.parametrize("states", [63, 64, 130])
def test_a_dense_random_pair_has_a_small_certificate(states, is_symbolic, tmp_path):
    a, b = (tabakov_vardi(states, 7, 5, 0.3, random.Random(seed)) for seed in (1, 2))
    if is_symbolic:
        a, b = binary(a, a.letters), binary(b, a.letters)
    assert check_inclusion(a, b, certificate=tmp_path / "c").proved
    lines = list(map(json.loads, (tmp_path / "c").read_text().splitlines()))
    assert lines[0][1] == 2
    assert 0 < sum(line[:2] == ["node", None] for line in lines) < 2000
    assert verify(tmp_path / "c", a, b).proved


def anywhere(slot, *arcs, version=2, more=()):
    lines = [
        ["imc2-certificate", version, "inclusion"],
        ["proof", "a"],
        ["letter", "a"],
        ["letter", "b"],
        ["marks", []],
    ]
    lines += [["goal", [], ["0"]], ["run", "q", 0, 0], ["macrostate", ["q"], slot], ["node", None, 0, arcs, None, []]]
    return "\n".join(map(json.dumps, [*lines, *more, ["end"]]))


def test_a_node_with_no_state_has_to_answer_every_letter_and_to_accept(write):
    a, both, slot = parse("p\na,p->p\nb,p->p\np\n"), [[0, 0, 0], [1, 0, 0]], {"s": [[0], []]}
    universal, rejecting = (parse(f"q\na,q->q\nb,q->q\na,r->r\n{accepting}\n") for accepting in "qr")
    assert verify(write("c", anywhere(slot, *both)), a, universal).proved
    assert "cover rule" in verify(write("c", anywhere(slot, both[0])), a, universal).reason
    for slots in (slot, {}):
        assert "cycle rule" in verify(write("c", anywhere(slots, *both)), a, rejecting).reason
    back = anywhere(slot, [0, 0, 1], [1, 0, 1], more=[["node", "p", 0, both, None, []]])
    assert "branch rule" in verify(write("c", back), a, rejecting).reason
    with pytest.raises(InputError, match="whole number"):
        verify(write("c", anywhere(slot, *both, version=1)), a, universal)
