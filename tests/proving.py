"""Runs each method of the prover alone, with the searches off, and holds it against the judges.

python -m tests.proving PAIRS [FIRST_SEED] does so at length.
"""

import json
import math
import random
import sys
from collections import Counter
from contextlib import suppress

from imc2_plugin import Options, parse
from imc2_plugin.checker.counterexamples import confirm
from imc2_plugin.checker.reading import read_certificate
from imc2_plugin.checker.verification import check_certificate
from imc2_plugin.engines.automata.attempt import PROOF_METHODS
from imc2_plugin.engines.automata.certify import proof_lines
from imc2_plugin.engines.automata.coding import Pair
from imc2_plugin.engines.automata.portfolio import Portfolio
from tests.naive_prover import TooLargeError, naive_includes, near_miss
from tests.support import spot_includes

# The tasks of each method, in the order in which they are run to their ends.
METHODS = {
    "determinization": ["determinization"],
    "pruned": ["pruning", "determinization"],
    "cut off": ["simulation", "determinization"],
    "pruned and cut off": ["simulation", "pruning", "determinization"],
    "two pebbles": ["pebbles", "determinization"],
    "three pebbles": ["pebbles", "determinization"],
    "pebbles, pruned and cut off": ["pebbles", "simulation", "pruning", "determinization"],
    "product": ["product"],
    "simulation": ["simulation"],
    "mirror": ["mirror"],
    "lookahead": ["simulation", "lookahead"],
    "in turns": sorted(PROOF_METHODS),
}
COMPLETE = {name for name, tasks in METHODS.items() if "determinization" in tasks}
MOST_WORK = 120_000  # a few pairs are huge for a method alone, and far slower still for the checker


def run(a, b, method, most_work=math.inf):
    """The finished portfolio. On small pairs the first task to get a turn would decide, so the order is forced."""
    tasks = METHODS[method]
    portfolio = Portfolio(Pair(a, b), Options(), tasks)
    while not portfolio.finished and portfolio.work <= most_work + _work_of_pebbles(portfolio, method):
        if method == "two pebbles" and portfolio._turns._due.get("pebbles", 0) > 1e18 + 4e6:  # it waits to play three
            portfolio._turns.remove("pebbles")
        if method != "in turns":
            for rank, task in enumerate(tasks, 1):
                if task in portfolio._turns:
                    portfolio._turns._due[task] = rank * 1e18
        portfolio.take_turn()
    portfolio.close()
    return portfolio


def _work_of_pebbles(portfolio, method):
    """Their tables have room for 64 states at least, however few there are."""
    return portfolio._games.meter.work if portfolio._games and "pebbles" in method else 0


def certificate_lines(pair, proof):
    opening = [["imc2-certificate", 2 if proof.pebbles else 1, "inclusion"], ["proof", "a"]]
    return json.loads(json.dumps([*opening, *proof_lines(pair, proof), ["end"]]))


def check_lines(lines, a, b):
    return check_certificate(read_certificate(map(json.dumps, lines), "certificate"), a, b)


def verdict(a, b, method, most_work=MOST_WORK, checked=None):
    """True or False once the checker has confirmed it, or None."""
    portfolio = run(a, b, method, most_work)
    if portfolio.counterexample is not None:
        confirm(a, b, portfolio.pair.alphabet.decode(portfolio.counterexample))
        return False
    if portfolio.proof is None:
        assert method not in COMPLETE or portfolio.work > most_work
        return None
    lines = certificate_lines(portfolio.pair, portfolio.proof)
    if checked is None or lines not in checked:
        assert check_lines(lines, a, b) is None
        if checked is not None:
            checked.append(lines)
    return True


def judge(seed, spot, tally):
    """One pair: small for the naive procedure if the seed is even, and else larger."""
    models = near_miss(random.Random(seed), states=3 if seed % 2 == 0 else 5)
    a, b = (parse(model.text) for model in models)
    truths = {}
    if seed % 2 == 0:
        with suppress(TooLargeError):
            truths["naive"] = naive_includes(*models)
    if spot is not None:
        truths["Spot"] = spot_includes(spot, *(model.with_one_start.text for model in models))
    checked = []  # several methods often give one certificate
    verdicts = {method: verdict(a, b, method, checked=checked) for method in METHODS}
    assert len({*verdicts.values(), *truths.values()} - {None}) <= 1, (seed, verdicts, truths)
    tally.update((name, truth) for name, truth in (verdicts | truths).items())


if __name__ == "__main__":
    import spot

    count, first = [*map(int, sys.argv[1:]), 0][:2]
    tally = Counter()
    for seed in range(first, first + count):
        judge(seed, spot, tally)
    for name in dict.fromkeys(name for name, _ in tally):
        print(f"{name}: {tally[name, True]:,} included, {tally[name, False]:,} not, {tally[name, None]:,} undecided")
