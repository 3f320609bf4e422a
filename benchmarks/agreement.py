"""Hold a prover, through its adapter and with no sampling before it, against Spot on random pairs."""

from __future__ import annotations

import argparse
import random
import sys
from collections import Counter

from benchmarks.random_automata import CONDITIONS, tabakov_vardi, with_random_marks
from imc2_plugin import Answer, Automaton, Pipeline, Query, hookimpl, parse, to_hoa
from imc2_plugin.automata.alphabets import binary, one_hot


class _NoSampling:
    @hookimpl
    def imc2_precheck(self, query: Query) -> Answer:
        return Answer("no-counterexample")


def random_pair(rng: random.Random) -> list[Automaton]:
    """A third each: BA, HOA under assorted conditions, and translations of LTL with symbolic labels."""
    import spot

    kind = rng.randrange(3)
    if kind == 2:
        formulas = spot.randltl(3, seed=rng.randrange(1 << 30), tree_size=(4, 10))
        left, right = next(formulas), next(formulas)
        right = rng.choice([right, spot.formula.Or([left, right])])
        return [parse(spot.translate(formula).to_str("hoa")) for formula in (left, right)]
    pair = [tabakov_vardi(rng.randint(2, 5), 3, rng.uniform(1, most), 0.6, rng) for most in (1.5, 3.5)]
    if kind == 0:
        return pair
    return [with_random_marks(binary(x, ("l0", "l1", "l2")), *rng.choice(CONDITIONS), rng) for x in pair]


def disagreements(prover: str, pairs: int, rng: random.Random) -> tuple[list[str], Counter[str]]:
    import spot

    pipeline, wrong, verdicts = Pipeline([_NoSampling()]), [], Counter[str]()
    for number in range(pairs):
        pair = random_pair(rng)
        result = pipeline.check_inclusion(*pair, prover=prover, timeout=60)
        a, b = (spot.automaton(to_hoa(x if x.letters is None else one_hot(x, x.letters))) for x in pair)
        verdicts.update([result.verdict, *["with a word"] * (result.counterexample is not None)])
        if result.verdict != ("included" if spot.contains(b, a) else "not-included"):
            wrong.append(f"pair {number}: {result.verdict} {result.reason or ''}")
    return wrong, verdicts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prover")
    parser.add_argument("--pairs", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    wrong, verdicts = disagreements(args.prover, args.pairs, random.Random(args.seed))
    print(*wrong, f"{len(wrong)} disagreements on {args.pairs} pairs: {dict(verdicts)}", sep="\n")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
