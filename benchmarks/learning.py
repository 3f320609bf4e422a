"""Learn LTL patterns and random automata with AALpy, and with ROLL if given. Spot judges each result."""

from __future__ import annotations

import argparse
import random
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import spot

from benchmarks.output import publish, table
from benchmarks.peers import forked, time_spot, warm_up
from benchmarks.random_automata import tabakov_vardi
from imc2_plugin import Automaton, Counterexample, EquivalenceOracle, Lasso, load, to_hoa
from imc2_plugin.automata.alphabets import binary
from integrations.aalpy_learner import learn as aalpy
from integrations.letters import Alphabet
from integrations.roll_learner import learn as roll

PATTERNS = (
    *("G!a", "Fa", "GFa", "FGa", "a U b", "!a W b", "G(a -> Fb)", "G(a -> G!b)", "Fb -> (!a U b)", "GFa & GFb"),
    *("GFa -> GFb", "FGa | FGb", "G(a -> Xb)", "G(a -> (b U c))", "G(a -> F(b & XFc))"),
)
RANDOM_TARGETS = 15


class SpotOracle(EquivalenceOracle):
    """Spot alone answers the equivalence queries, in this process."""

    def __init__(self, target: Automaton) -> None:
        super().__init__(target)
        self._theirs, self._names = spot.automaton(to_hoa(target)), target.propositions

    def find_counterexample(self, hypothesis: Any) -> Counterexample | None:
        found = self._theirs.exclusive_word(spot.automaton(to_hoa(hypothesis)))
        if found is None:
            return None
        word = Lasso(*([self._letter(label) for label in part] for part in (found.prefix, found.cycle))).normalized()
        return Counterexample(word, "target" if self.accepts(word) else "hypothesis", self._names)

    def _letter(self, label: Any) -> set[str]:
        return set(str(spot.bdd_to_formula(label)).split(" | ")[0].strip("()").split(" & ")) & set(self._names)


def targets(rng: random.Random) -> list[Automaton]:
    """The random ones have 2 to 6 states over two letters, and are neither empty nor universal."""
    found = [load(spot.translate(formula, "Buchi")) for formula in PATTERNS]
    while len(found) < len(PATTERNS) + RANDOM_TARGETS:
        automaton = binary(tabakov_vardi(2 + len(found) % 5, 2, 1.5, 0.3, rng), ("l0", "l1"))
        theirs = spot.automaton(to_hoa(automaton))
        if not theirs.is_empty() and not spot.complement(theirs).is_empty():
            found.append(automaton)
    return found


def attempt(learn: Callable[..., Automaton], teach: Callable[[Automaton], EquivalenceOracle], target: Automaton) -> str:
    """Two numbers: whether the result is exact, and the seconds."""
    start = time.perf_counter()
    oracle = teach(target)
    learned = learn(oracle, Alphabet.of(target), say=len)
    seconds = time.perf_counter() - start
    texts = [to_hoa(target), to_hoa(learned)]
    exact = all(
        any(time_spot(pair, 20, forq).verdict == "included" for forq in (True, False)) for pair in (texts, texts[::-1])
    )
    return f"{int(exact)} {seconds}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--roll", metavar="JAR")
    parser.add_argument("--only", action="append", metavar="TEXT", help="only the rows whose name contains this")
    parser.add_argument("--cap", type=float, default=60.0, help="seconds for one target (default: 60)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("results/learning"))
    args = parser.parse_args()
    setups: dict[str, tuple[Callable[..., Automaton], Callable[[Automaton], EquivalenceOracle]]] = {
        "AALpy, sampling": (aalpy.learn, EquivalenceOracle),
        "AALpy, exact": (aalpy.learn, partial(EquivalenceOracle, prover="auto")),
        "AALpy, Spot alone": (aalpy.learn, SpotOracle),
        "AALpy, black box": (
            aalpy.learn,
            lambda x: EquivalenceOracle(EquivalenceOracle(x).accepts, Alphabet.of(x).letters),
        ),
    }
    if args.roll:
        setups["ROLL, sampling"] = (partial(roll.learn, args.roll), EquivalenceOracle)
    if args.only:
        setups = {name: setup for name, setup in setups.items() if any(part in name for part in args.only)}
    warm_up()
    automata, rows = targets(random.Random(args.seed)), []
    for name, setup in setups.items():
        runs = [forked(partial(attempt, *setup, target), args.cap).verdict.split() for target in automata]
        done = [[float(number) for number in run] for run in runs if len(run) == 2]
        seconds = [run[1] for run in done] + [args.cap] * (len(runs) - len(done))
        exact = sum(run[0] == 1 for run in done)
        rows.append([name, f"{exact} of {len(runs)}", len(runs) - len(done), statistics.median(seconds), sum(seconds)])
    header = ["learner and oracle", "exact", "unfinished", "median seconds", "total seconds"]
    publish(table(header, rows), args.out, "table.md")


if __name__ == "__main__":
    main()
