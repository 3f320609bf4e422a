"""Complements with a deterministic side, which the prover decides by way of that side's dual."""

import random
import re
from collections import Counter

import pytest

from imc2_plugin import InputError, accepts, check_complement, check_inclusion, parse, verify
from imc2_plugin.automata.duals import dual
from imc2_plugin.checker.claims import claims
from tests.naive_prover import CONDITIONS, PROPOSITIONS, mutated
from tests.support import Model, hoa, random_word

COMPLETE = [["t"], ["0", "!0"], ["1", "!1&0", "!1&!0"], ["0|1", "f", "!(0|1)"]]
PARTIAL = [[], ["0"], ["0&1", "!0"]]


def deterministic(rng, choices):
    (sets, condition), states = rng.choice(CONDITIONS), rng.randint(1, 3)
    edges = [
        [(x, rng.randrange(states), [n for n in range(sets) if rng.random() < 0.4]) for x in rng.choice(choices)]
        for _ in range(states)
    ]
    return Model(PROPOSITIONS, [0], edges, sets, condition)


def opposite(model):
    swapped = {"Fin": "Inf", "Inf": "Fin", "|": ")&(", "&": "|", "t": "f", "f": "t", "(": "((", ")": "))"}
    atom = r"(Fin|Inf)(\(!?\d+\))|."
    condition = re.sub(atom, lambda x: swapped[x[1]] + x[2] if x[1] else swapped.get(x[0], x[0]), model.condition)
    return model._replace(condition=f"({condition})")


def by_union(a, b):
    return all(check_inclusion(x, y, prover="builtin").proved for _, x, y in claims("complement", a, b))


def test_the_dual_accepts_the_other_words():
    rng = random.Random(0)
    for _ in range(150):
        model = deterministic(rng, COMPLETE + PARTIAL)._replace(initial=rng.choice([[0], [0], [0], []]))
        automaton = dual(parse(model.text))
        for word in (random_word(rng, PROPOSITIONS) for _ in range(4)):
            assert accepts(automaton, word) != model.accepts(word)


@pytest.mark.parametrize(
    "text", [hoa("State: 0 [0] 0 [1] 1 State: 1"), hoa("State: 0 State: 1", header="Start: 1\n"), "a,0->0\n0\n"]
)
def test_what_has_no_dual(text):
    assert dual(parse(text)) is None


def test_verdicts_and_certificates_agree_with_the_union(tmp_path):
    rng, proof, seen = random.Random(0), tmp_path / "proof.cert", Counter()
    for _ in range(150):
        first = deterministic(rng, COMPLETE)
        models = [first, mutated(rng, opposite(first)) if rng.random() < 0.7 else opposite(first)]
        rng.shuffle(models)
        a, b = (parse(model.text) for model in models)
        result = check_complement(a, b, certificate=proof)
        assert result.proved == by_union(a, b) != result.refuted
        assert verify(proof, a, b).verdict == result.verdict
        seen[proof.read_text().splitlines()[1] if result.proved else "word"] += 1
        edited = parse(mutated(rng, models[0]).text)
        assert not verify(proof, edited, b).proved or by_union(edited, b)
    assert min(seen['["dual","a"]'], seen['["dual","b"]'], seen["word"]) > 2


def test_40_pairs_of_streett_and_rabin_are_complements(tmp_path):
    rng, proof = random.Random(0), tmp_path / "proof.cert"
    edges = [[(x, rng.randrange(100), rng.sample(range(80), 2)) for x in ("0", "!0")] for _ in range(100)]
    rabin = Model(("p",), [0], edges, 80, "|".join(f"Inf({2 * n})&Fin({2 * n + 1})" for n in range(40)))
    a, b = parse(opposite(rabin).text), parse(rabin.text)
    assert check_complement(a, b, certificate=proof).proved
    assert verify(proof, a, b).proved
    assert check_complement(b, a, prover="builtin").proved
    assert check_complement(a, b).verdict == "no-counterexample"


def test_a_dual_needs_a_deterministic_automaton_and_the_right_question(write):
    once, twice = (parse(hoa(f"State: 0 {edges}", acceptance="1 Fin(0)")) for edges in ("[t] 0", "[t] 0 [0] 0 {0}"))
    lines = '["imc2-certificate",1,"complement"]\n["dual","b"]\n["end"]\n'
    assert "the dual rule fails" in verify(write("proof", lines), once, twice).reason
    assert "the claim rule fails" in verify(write("proof", lines), twice, once).reason
    for bad in (lines.replace("complement", "inclusion"), lines.replace('"b"', '"c"')):
        with pytest.raises(InputError, match=":2: "):
            verify(write("proof", bad), once, once)
