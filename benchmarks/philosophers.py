"""How the time to find a starving philosopher grows with their number.

python -m benchmarks.philosophers [COUNT…]

In the first protocol the forks are taken one by one, and the last philosopher starts with the other hand, so there is
no deadlock. In the second they are taken together, and so a fair loop has a whole meal of everybody else.
"""

from __future__ import annotations

import sys

from imc2_plugin import Automaton, Network, check_inclusion

STARVATION = "ltl:G(p0.hungry -> F p0.eats)"


def _component(transitions: list[tuple[str, str, str]]) -> Automaton:
    states = [source for source, _, _ in transitions]
    return Automaton.from_transitions(transitions, initial=states[:1], accepting=states)


def philosophers(count: int, takes_both: bool) -> Network:
    def take(philosopher: int, fork: int) -> str:
        return f"take{philosopher}" if takes_both else f"take{philosopher}_{fork}"

    components = {}
    for n in range(count):
        first, second = sorted([n, (n + 1) % count])
        taking = [("hungry", take(n, first), "waits"), ("waits", take(n, second), "eats")]
        taking = [("hungry", take(n, n), "eats")] if takes_both else taking
        components[f"p{n}"] = _component([("thinks", f"wake{n}", "hungry"), *taking, ("eats", f"leave{n}", "thinks")])
        users = [n, (n - 1) % count]
        components[f"fork{n}"] = _component(
            [("free", take(user, n), "held") for user in users] + [("held", f"leave{user}", "free") for user in users]
        )
    return Network(components)


def main(counts: list[int]) -> None:
    check_inclusion(philosophers(3, takes_both=True), STARVATION)  # so that no row pays for the imports
    print("forks\tfairness\tphilosophers\tverdict\tseconds\tstem\tloop")
    for forks, fairness in (("one by one", None), ("one by one", "weak"), ("together", "weak")):
        for count in counts:
            network = philosophers(count, takes_both=forks == "together")
            result = check_inclusion(network, STARVATION, fairness="weak" if fairness else None, timeout=60)
            lengths = (len(result.trace.stem), len(result.trace.loop or ())) if result.trace else ("", "")
            print(forks, fairness, count, result.verdict, f"{result.seconds:.3f}", *lengths, sep="\t", flush=True)


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])) or [100, 1000, 10_000])
