"""Decide inclusions by complementation with Spot, and count the complementations that the pre-check saves."""

from __future__ import annotations

import argparse
import itertools
import time
from typing import Any

import pluggy
import spot

from imc2_plugin import Query, add_precheck, load


class Host:
    """A tool with a plugin manager of its own, to which it adds the pre-check."""

    def __init__(self, precheck: bool) -> None:
        self.complementations = 0
        self._precheck = precheck
        self._manager = pluggy.PluginManager("complementation")
        add_precheck(self._manager)

    def is_included(self, a: Any, b: Any) -> bool:
        if self._precheck:
            answer = self._manager.hook.imc2_precheck(query=Query(load(a), load(b)))
            if answer.verdict in ("included", "not-included"):
                return bool(answer.verdict == "included")
        self.complementations += 1
        return not a.intersects(spot.complement(b))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--formulas", type=int, default=12, help="every ordered pair of them is checked (default: 12)")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    formulas = itertools.islice(spot.randltl(3, seed=args.seed, tree_size=(15, 25)), args.formulas)
    pairs = list(itertools.permutations([spot.translate(formula, "Buchi", "low") for formula in formulas], 2))
    hosts = {"without the pre-check": Host(precheck=False), "with the pre-check": Host(precheck=True)}
    verdicts = []
    for name, host in hosts.items():
        start = time.perf_counter()
        verdicts.append([host.is_included(a, b) for a, b in pairs])
        print(f"{name}: {host.complementations} complementations, {time.perf_counter() - start:.2f} s")
    if verdicts[0] != verdicts[1]:
        raise SystemExit("the two pipelines disagree")
    saved = len(pairs) - hosts["with the pre-check"].complementations
    print(f"saved {saved} of {len(pairs)} complementations; {sum(verdicts[0])} inclusions hold")


if __name__ == "__main__":
    main()
