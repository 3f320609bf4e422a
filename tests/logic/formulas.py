"""Random formulas, and everything that we say about one held against Spot.

python -m tests.logic.formulas COUNT [FIRST_SEED] does so at length.
"""

import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from imc2_plugin import accepts, check_inclusion, load, parse, to_hoa, verify
from tests.support import random_model, random_word, spot_accepts

UNARY = ["!", "!", "X", "F", "G", "F", "G", "G F", "F G", "X[2]", "F[1:2]", "G[0:2]", "G[1:]", "F[0:3]"]
BINARY = ["&", "&", "|", "|", "->", "<->", "xor", "U", "U", "W", "R", "M"]


def random_ltl(rng, size, atoms=("p", "q", "r"), unary=UNARY, binary=BINARY):
    if size <= 1:
        return rng.choice(["true", "false"] if rng.random() < 0.04 else atoms)
    if size == 2 or rng.random() < 0.45:
        return f"({rng.choice(unary)} {random_ltl(rng, size - 1, atoms, unary, binary)})"
    left = rng.randint(1, size - 2)
    sides = [random_ltl(rng, part, atoms, unary, binary) for part in (left, size - 1 - left)]
    return "(" + f" {rng.choice(binary)} ".join(sides) + ")"


def with_fairness(rng, size):
    """A formula in which some atoms are GF or FG of a plain formula."""
    plain = [random_ltl(rng, rng.randint(1, 4), unary=["!"], binary=["&", "|", "xor"]) for _ in range(4)]
    atoms = ["p", "q", *(f"({rng.choice(['G F', 'F G'])} {x})" for x in plain * 2)]
    return random_ltl(rng, size, atoms, ["!", "F", "G", "X"], ["&", "&", "|", "|", "->", "<->", "U"])


def with_wide_conditions(rng, size):
    """A formula over plain ones that are too wide to be multiplied out."""
    atoms = [random_ltl(rng, 14, "pqrs", ["!"], ["xor", "<->", "xor", "|"]) for _ in range(2)]
    return random_ltl(rng, min(size, 7), [*atoms, "p", "q"])


def judge_as_premise(formula, translated, model, folder):
    """The formula as A. The model lacks some of its propositions, which the kernel and the checker then leave out."""
    a, b = f"ltl:{formula}", parse(model.text)
    result = check_inclusion(a, b, certificate=folder / "proof")
    expected = check_inclusion(load(translated), b, prover="builtin")
    assert result.proved == expected.proved != result.refuted, (formula, model.text)
    assert verify(folder / "proof", a, b).verdict == result.verdict, (formula, model.text)
    return result.verdict


def judge(seed, spot, folder):
    """The translation, the truth on a word, and three inclusions with their certificates. Returns their verdicts."""
    rng = random.Random(seed)
    formula, other = (
        [with_fairness, with_wide_conditions, random_ltl, random_ltl][seed % 4](rng, rng.randint(2, 12))
        for _ in range(2)
    )
    positive, negative = (spot.translate(text, "any", "low") for text in (formula, f"!({formula})"))
    ours = to_hoa(f"ltl:{formula}")
    assert not spot.automaton(ours).intersects(negative), formula
    assert not spot.automaton(to_hoa(f"ltl:!({formula})")).intersects(positive), formula
    assert check_inclusion(f"ltl:{formula}", load(positive), certificate=folder / "proof").proved, formula
    assert verify(folder / "proof", f"ltl:{formula}", load(positive)).proved, formula
    # Neither is a formula any more, so this is the prover for automata.
    assert check_inclusion(load(positive), parse(ours), prover="builtin").proved, formula
    word = random_word(rng, "pqrs")
    assert accepts(f"ltl:{formula}", word) == spot_accepts(spot, positive, word, "pqrs"), (formula, word)
    model = random_model(rng)
    verdicts = [judge_as_premise(formula, positive, random_model(rng), folder)]
    for a, spots in [
        (f"ltl:{other}", spot.translate(other, "any", "low")),
        (parse(model.text), spot.automaton(model.with_one_start.text, trust_hoa=False)),
    ]:
        result = check_inclusion(a, f"ltl:{formula}", certificate=folder / "proof")
        assert result.proved == (not spots.intersects(negative)) != result.refuted, (seed, formula)
        assert verify(folder / "proof", a, f"ltl:{formula}").verdict == result.verdict, (seed, formula)
        verdicts.append(result.verdict)
    return verdicts


if __name__ == "__main__":
    import warnings

    import spot

    warnings.simplefilter("ignore")
    count, first = [*map(int, sys.argv[1:]), 0][:2]
    with tempfile.TemporaryDirectory() as folder:
        tally = Counter(verdict for seed in range(first, first + count) for verdict in judge(seed, spot, Path(folder)))
    print(f"{count:,} formulas agree with Spot: {dict(tally)}")
