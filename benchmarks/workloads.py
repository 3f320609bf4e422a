"""Generate inclusion problems as pipelines pose them, and a manifest for `benchmarks.compare`.

Most of them hold by construction: the two automata are two forms of one language, and are compared both ways.
"""

from __future__ import annotations

import argparse
import itertools
import json
import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import spot
import spot.gen

from benchmarks.peers import forked
from benchmarks.random_automata import tabakov_vardi
from imc2_plugin import to_hoa
from imc2_plugin.automata.alphabets import binary

SECONDS_TO_BUILD = 2
MOST_STATES, MOST_EDGES = 300, 7000
Family = Callable[[random.Random], tuple[Any, Any]]
GUESSER = """HOA: v1 Start: 0 Start: 1 AP: 1 "p0" Acceptance: 0 t
--BODY-- State: 0 [0] 0 [0] 1 State: 1 [!0] 0 [!0] 1 --END--
"""


def random_automaton(states: int, letters: int, density: float, rng: random.Random) -> Any:
    automaton = tabakov_vardi(states, letters, density, 0.3, rng)
    return spot.automaton(to_hoa(binary(automaton, tuple(sorted(automaton.letters or ())))))


def translated(rng: random.Random) -> tuple[Any, Any]:
    """A random formula, translated without and with simplification."""
    formula = next(spot.randltl(5, seed=rng.randrange(1 << 30), tree_size=(25, 45)))
    style = rng.choice([("Buchi", "small"), ("GeneralizedBuchi", "small"), ("generic", "deterministic")])
    return formula.translate("Buchi", "SBAcc", "low", "any"), formula.translate(*style)


def patterns(rng: random.Random) -> tuple[Any, Any]:
    """A formula from the literature, as a Büchi automaton and as a deterministic one."""
    family, size = rng.randrange(spot.gen.LTL_BEGIN, spot.gen.LTL_END), rng.randint(2, 5)
    formula = spot.gen.ltl_pattern(family, *[size] * spot.gen.ltl_pattern_argc(family))
    return formula.translate("Buchi", "SBAcc"), formula.translate("generic", "deterministic")


def reduced(rng: random.Random) -> tuple[Any, Any]:
    """A random automaton and its reduction by simulation."""
    automaton = random_automaton(rng.choice([15, 20, 25]), 2, rng.uniform(1.3, 2), rng)
    return automaton, automaton.postprocess("Buchi", "small", "medium")


def complemented(rng: random.Random) -> tuple[Any, Any]:
    """All words, and the union of a random automaton with its complement."""
    automaton = random_automaton(rng.randint(6, 15), 2, rng.uniform(1.3, 2), rng)
    union = spot.sum(automaton, spot.complement(automaton).postprocess("Buchi", "low"))
    return spot.translate("1"), union.postprocess("Buchi", "any", "low")


def unrolled(rng: random.Random) -> tuple[Any, Any]:
    """A random automaton, and a twin that guesses the next letter."""
    automaton = random_automaton(rng.choice([20, 40, 60]), 2, rng.uniform(1.4, 2), rng)
    return automaton, spot.product(automaton, spot.automaton(GUESSER))


def dense(rng: random.Random) -> tuple[Any, Any]:
    """Two unrelated random automata, as in the paper. Nobody knows the verdict in advance."""
    states, letters = rng.choice([10, 20, 40, 80, 160]), rng.choice([2, 4, 8])
    return random_automaton(states, letters, 1.5, rng), random_automaton(states, letters, rng.choice([2, 3, 5]), rng)


FAMILIES = {family.__name__: family for family in (translated, patterns, reduced, complemented, unrolled, dense)}
ONE_WAY = {"complemented": "included", "dense": ""}


def texts(family: Family, rng: random.Random) -> Iterator[tuple[str, str]]:
    """The distinct pairs that Spot builds in time, and that are neither trivial nor huge."""
    seen = set()

    def build(seed: int) -> str:
        pair = family(random.Random(seed))
        states, edges = max(x.num_states() for x in pair), max(x.num_edges() for x in pair)
        fits = states > 4 and edges <= MOST_EDGES and states <= MOST_STATES
        return json.dumps([x.to_str("hoa") + "\n" for x in pair]) if fits else ""

    while True:
        text = forked(partial(build, rng.randrange(1 << 30)), SECONDS_TO_BUILD).verdict
        if text.startswith("[") and text not in seen:
            seen.add(text)
            yield tuple(json.loads(text))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=30, help="pairs of automata in each family (default: 30)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("results/workloads"))
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    rows = ["id\ta\tb\texpected"]
    for name, family in FAMILIES.items():
        for number, pair in enumerate(itertools.islice(texts(family, random.Random(args.seed)), args.count)):
            a, b = (f"{name}-{number}.{side}.hoa" for side in "AB")
            for file, text in zip((a, b), pair, strict=True):
                (args.out / file).write_text(text, encoding="utf-8")
            rows.append(f"{name}/{number}\t{a}\t{b}\t{ONE_WAY.get(name, 'included')}")
            if name not in ONE_WAY:
                rows.append(f"{name}/{number}-reversed\t{b}\t{a}\tincluded")
    (args.out / "pairs.tsv").write_text("\n".join([*rows, ""]), encoding="utf-8")
    print(f"wrote {len(rows) - 1} problems to {args.out / 'pairs.tsv'}")


if __name__ == "__main__":
    main()
