"""Decide inclusions by complementation with Spot, with and without asking imc2 first."""

from __future__ import annotations

import argparse
import itertools
import time
from functools import cache
from typing import Any

import pluggy
import spot

from imc2_plugin import Query, add_precheck, load

FEW_STATES = 8  # so small an automaton is complemented in less time than it is handed over


class Host:
    """A tool that complements B, and has a plugin manager of its own."""

    def __init__(self, automata: list[Any]) -> None:
        self.automata = automata
        self.complementations = 0

    def is_included(self, a: int, b: int) -> bool:
        self.complementations += 1
        return not self.automata[a].intersects(spot.complement(self.automata[b]))


class HostWithPlugin(Host):
    def __init__(self, automata: list[Any]) -> None:
        super().__init__(automata)
        self._loaded = cache(lambda index: load(automata[index]))  # each automaton is prepared once
        self._manager = pluggy.PluginManager("complementation")
        add_precheck(self._manager)
        self._loaded(0)  # the first use loads the parser, which is start-up just as importing Spot is

    def is_included(self, a: int, b: int) -> bool:
        if self.automata[b].num_states() <= FEW_STATES or spot.is_deterministic(self.automata[b]):
            return super().is_included(a, b)
        answer = self._manager.hook.imc2_prove(query=Query(self._loaded(a), self._loaded(b)))
        return super().is_included(a, b) if answer.verdict == "unknown" else bool(answer.verdict == "included")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--formulas", type=int, default=50, help="each gives four inclusions (default: 50)")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    formulas = itertools.islice(spot.randltl(4, seed=args.seed, tree_size=(20, 30)), args.formulas)
    # Two translations of one formula include each other; those of neighbouring formulas mostly do not.
    automata = [spot.translate(f, "Buchi", *style) for f in formulas for style in (("low", "any"), ("small",))]
    pairs = [pair for n in range(len(automata) - 1) for pair in ((n, n + 1), (n + 1, n))]
    hosts = {"without imc2": Host(automata), "with imc2": HostWithPlugin(automata)}
    verdicts = []
    for name, host in hosts.items():
        start = time.perf_counter()
        verdicts.append([host.is_included(a, b) for a, b in pairs])
        print(f"{name}: {host.complementations} complementations, {time.perf_counter() - start:.2f} s", flush=True)
    if verdicts[0] != verdicts[1]:
        raise SystemExit("the two pipelines disagree")
    saved = len(pairs) - hosts["with imc2"].complementations
    print(f"saved {saved} of {len(pairs)} complementations; {sum(verdicts[0])} inclusions hold")


if __name__ == "__main__":
    main()
