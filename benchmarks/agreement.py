"""Hold a prover, through its adapter and with no sampling before it, against Spot on random pairs."""

from __future__ import annotations

import argparse
import random
import sys
from collections import Counter

from benchmarks.output import table
from benchmarks.random_automata import CONDITIONS, tabakov_vardi, with_random_marks
from imc2_plugin import Answer, Automaton, Pipeline, PluginError, Query, hookimpl, parse, to_hoa
from imc2_plugin.automata.alphabets import binary, one_hot

CAP_SECONDS = 20


class NoSampling:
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


def outcomes(prover: str, pairs: int, rng: random.Random, sampling: bool = False) -> Counter[str]:
    """How often the prover agrees with Spot on each verdict, is "wrong", or gives no verdict, and why."""
    import spot

    pipeline, counts = Pipeline([] if sampling else [NoSampling()]), Counter[str]()
    for _ in range(pairs):
        pair = random_pair(rng)
        a, b = (spot.automaton(to_hoa(x if x.letters is None else one_hot(x, x.letters))) for x in pair)
        truth = "included" if spot.contains(b, a) else "not-included"
        try:
            result = pipeline.check_inclusion(*pair, prover=prover, timeout=CAP_SECONDS)
        except PluginError as error:
            counts[error.cause] += 1
        else:
            counts[result.reason or (truth if result.verdict == truth else "wrong")] += 1
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prover")
    parser.add_argument("--pairs", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--sampling", action="store_true", help="let the pre-check go first, as it does for users")
    args = parser.parse_args()
    counts = outcomes(args.prover, args.pairs, random.Random(args.seed), args.sampling)
    print(table(["outcome", "pairs"], counts.most_common()))
    return 1 if counts["wrong"] else 0


if __name__ == "__main__":
    sys.exit(main())
