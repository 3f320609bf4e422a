"""Small automata and certificates in which two sizes multiply. Each function takes the size of both factors."""

from __future__ import annotations

import json
import random
from collections.abc import Callable, Iterable
from typing import NamedTuple


class Problem(NamedTuple):
    """A command of imc2, and the texts of its files."""

    command: str
    texts: list[str]


def hoa(states: Iterable[str], propositions: int = 1, condition: str = "1 Inf(0)", header: str = "Start: 0") -> str:
    names = " ".join(f'"p{p}"' for p in range(propositions))
    body = "\n".join(states)
    return f"HOA: v1\n{header}\nAP: {propositions} {names}\nAcceptance: {condition}\n--BODY--\n{body}\n--END--\n"


def everything(propositions: int = 1) -> str:
    return hoa(["State: 0 [t] 0 {0}"], propositions)


def proof(lines: Iterable[object]) -> str:
    whole = [["imc2-certificate", 1, "inclusion"], ["proof", "a"], *lines, ["end"]]
    return "".join(f"{json.dumps(line)}\n" for line in whole)


def streett(pairs: int) -> str:
    return f"{2 * pairs} " + " & ".join(f"(Fin({2 * n}) | Inf({2 * n + 1}))" for n in range(pairs))


def rabin(pairs: int) -> str:
    return f"{2 * pairs} " + " | ".join(f"Fin({2 * n}) & Inf({2 * n + 1})" for n in range(pairs))


def _tangle(states: int, sets: int, seed: int, labels: Iterable[str] = ("0", "!0", "t")) -> list[str]:
    rng = random.Random(seed)
    return [
        f"State: {state} " + " ".join(f"[{x}] {rng.randrange(states)} {{{rng.randrange(sets)}}}" for x in labels)
        for state in range(states)
    ]


def _itself(text: str, command: str = "check") -> Problem:
    return Problem(command, [text, text])


def pairs_by_pairs(n: int) -> Problem:
    return _itself(hoa(["State: 0 [0] 0 {0 1} [!0] 0 {2}"], condition=streett(n)))


def pairs_by_states(n: int) -> Problem:
    return _itself(hoa(_tangle(n, 2 * n, 1), condition=streett(n)))


def goals_by_states(n: int) -> Problem:
    return Problem("check", [everything(), hoa(_tangle(n, 2 * n, 2), condition=rabin(n))])


def pairs_by_components(n: int) -> Problem:
    chain = [f"State: {q} [0] {q} {{{2 * q + 1}}} [t] {min(q + 1, n - 1)}" for q in range(n)]
    return _itself(hoa(chain, condition=rabin(n)))


def nested_condition(n: int) -> Problem:
    nested = "".join(f"Inf({mark}) & (" for mark in range(4 * n)) + "t" + ")" * 4 * n
    return _itself(hoa([f"State: 0 [t] 0 {{{' '.join(map(str, range(4 * n)))}}}"], condition=f"{4 * n} {nested}"))


def parity_by_states(n: int) -> Problem:
    levels = "".join(f"Inf({2 * level}) | (Fin({2 * level + 1}) & (" for level in range(n))
    return _itself(hoa(_tangle(n, 2 * n, 3), condition=f"{2 * n} {levels}f{'))' * n}"))


def marks_by_edges(n: int) -> Problem:
    edges = " ".join(f"[t] 0 {{{mark}}}" for mark in range(n))
    return _itself(hoa([f"State: 0 {{{' '.join(map(str, range(n, 2 * n)))}}} {edges}"], condition=streett(n)))


def starts_by_starts(n: int) -> Problem:
    ring = [f"State: {q} [0] {q} {{0}} [!0] {(q + 1) % n} {{0}}" for q in range(n)]
    return _itself(hoa(ring, header="\n".join(f"Start: {q}" for q in range(n))), "complement")


def edges_by_edges(n: int) -> Problem:
    bits = n.bit_length()
    cubes = ("&".join("!" * (number >> bit & 1) + str(bit) for bit in range(bits)) for number in range(n))
    return _itself(hoa(["State: 0 [t] 0 {0} " + " ".join(f"[{cube}] 0" for cube in cubes)], bits), "complement")


def letters_by_letters(n: int) -> Problem:
    return _itself("".join(f"x{letter},s->s\n" for letter in range(10 * n)) + "s\n", "complement")


def letters_by_propositions(n: int) -> Problem:
    return Problem("check", ["".join(f"p{letter},s->s\n" for letter in range(n)) + "s\n", everything(n)])


def aliases_by_labels(n: int) -> Problem:
    alias = "Start: 0\nAlias: @all " + "&".join(map(str, range(n)))
    return _itself(hoa(["State: 0 " + " ".join(f"[@all & {p}] 0 {{0}}" for p in range(n))], n, header=alias))


def labels_by_labels(n: int) -> Problem:
    """Each letter that is hardest for B needs a pass over all its labels, and they are clauses, not cubes."""
    rng = random.Random(4)

    def label() -> str:
        return "&".join(
            "(" + "|".join(rng.choice(["", "!"]) + str(p) for p in rng.sample(range(18), 3)) + ")" for _ in range(5)
        )

    return Problem(
        "check",
        [everything(18), hoa([f"State: 0 {{0}} [t] 0 {' '.join(f'[{label()}] 0' for _ in range(n // 4))}"], 18)],
    )


def word_by_states(n: int) -> Problem:
    """A has only one word, which is long, and B rejects it only after trying all its states at each letter."""
    ring = "0\n" + "".join(f"{'ab'[q == 0]},{q}->{(q + 1) % (n + 1)}\n" for q in range(n + 1)) + "0\n"
    moves = "".join(f"{x},{q}->{(q + step) % n}\n" for q in range(n) for x in "ab" for step in (0, 1))
    return Problem("check", [ring, f"0\n{moves}c,0->end\nc,end->end\nend\n"])


def subsets(n: int) -> Problem:
    """B has to remember the last letters, and bets again and again on whether one recurs twice."""
    bets, delay = [f"{x}{once}{again}" for x in "ab" for once in "yn" for again in "yn"], min(n, 40)
    lines = ["wait", "c,bet->bet", *(f"{y},wait->{to}" for y in "ab" for to in ("wait", "bet"))]
    lines += [f"{bet[0]},bet->{bet}0" for bet in bets]
    lines += [f"{y},{bet}{step}->{bet}{step + 1}" for bet in bets for step in range(delay) for y in "ab"]
    lines += [f"{y},{x}{'ny'[x == y]}{again}{delay}->{x}{again}" for x in "ab" for y in "ab" for again in "yn"]
    lines += [f"{y},{x}{'ny'[x == y]}->bet" for x in "ab" for y in "ab"]
    return Problem("check", ["a,s->s\nb,s->s\ns\n", "\n".join([*lines, "bet\n"])])


def cases_by_slots(n: int) -> Problem:
    slots = ["macrostate", [], {str(name): [[], []] for name in range(n)}]
    lines = [["letter", []], ["marks", [0]], ["macrostate", [0], {}], slots, ["node", 0, 0, [[0, 0, 0]], None, []]]
    cases = (line for case in range(n) for line in (["case", ["0"], []], ["node", 0, 0, [], case, []]))
    return Problem("verify", [proof([*lines, *cases]), everything(), everything()])


def arcs_by_propositions(n: int) -> Problem:
    letters = [["letter", [f"p{letter % n}", f"p{letter // n}"]] for letter in range(10 * n)]
    node = ["node", 0, 0, [[letter, 0, 0] for letter in range(10 * n)], None, []]
    return Problem("verify", [proof([*letters, ["marks", [0]], ["macrostate", [0], {}], node]), *[everything(n)] * 2])


def arcs_by_states(n: int) -> Problem:
    b = hoa((f"State: {q} [t] {q} {{0}}" for q in range(n)), header="\n".join(f"Start: {q}" for q in range(n)))
    lines = [["letter", []], ["marks", [0]], ["macrostate", list(range(n)), {}]]
    lines += [["macrostate", [q], {}] for q in range(n)]
    lines += [["node", 0, q, [[0, 0, to + 1] for to in ([q - 1] if q else range(n))], None, []] for q in range(n + 1)]
    return Problem("verify", [proof(lines), everything(), b])


PROBLEMS: dict[str, Callable[[int], Problem]] = {
    problem.__name__.replace("_", " "): problem
    for problem in (
        *(pairs_by_pairs, pairs_by_states, goals_by_states, pairs_by_components, nested_condition, parity_by_states),
        *(marks_by_edges, starts_by_starts, edges_by_edges, letters_by_letters, letters_by_propositions),
        *(aliases_by_labels, labels_by_labels, word_by_states, subsets),
        *(cases_by_slots, arcs_by_propositions, arcs_by_states),
    )
}
