"""Automata for tests, and two judges that share nothing with the package: a naive one, and Spot."""

import itertools
import random
import sys
import time
from pathlib import Path
from typing import NamedTuple

from hypothesis import strategies as st

from imc2_plugin import Automaton, Lasso, parse

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
FIGURE1_A, FIGURE1_B = EXAMPLES / "figure1-A.ba", EXAMPLES / "figure1-B.ba"
COMMAND = [sys.executable, "-m", "imc2_plugin"]
EVERYTHING = "s\na,s->s\nb,s->s\ns\n"

rngs = st.integers(0, 2**32).map(random.Random)


def hoa(body, propositions=("p", "q"), acceptance="1 Inf(0)", header=""):
    names = " ".join(f'"{name}"' for name in propositions)
    opening = f"HOA: v1\nStart: 0\nAP: {len(propositions)} {names}\n"
    return f"{opening}Acceptance: {acceptance}\n{header}--BODY--\n{body}\n--END--\n"


def always(label, count, header=""):
    """The words all of whose letters satisfy a label over p0, p1, …"""
    return hoa(f"State: 0 {{0}}\n[{label}] 0", [f"p{n}" for n in range(count)], header=header)


class Model(NamedTuple):
    """An automaton whose labels and condition are kept as HOA text."""

    propositions: tuple
    initial: list
    edges: list  # for each state, (label, target, marks)
    sets: int
    condition: str

    @property
    def text(self):
        starts = "".join(f"Start: {state}\n" for state in self.initial)
        blocks = [
            f"State: {state}" + "".join(f"\n[{x}] {to} {{{' '.join(map(str, marks))}}}" for x, to, marks in edges)
            for state, edges in enumerate(self.edges)
        ]
        text = hoa("\n".join(blocks), self.propositions, f"{self.sets} {self.condition}")
        return text.replace("Start: 0\n", f"States: {len(self.edges)}\n{starts}")

    @property
    def with_one_start(self):
        """Spot 2.13 misreads several `Start:` lines if one of them names a state with no edge."""
        first_edges = [edge for state in self.initial for edge in self.edges[state]]
        return self._replace(initial=[len(self.edges)], edges=[*self.edges, first_edges])

    def accepts(self, word):
        """Try every choice of the mark sets that recur."""
        letters = word.stem + word.loop
        arcs = {
            ((state, at), (to, at + 1 if at + 1 < len(letters) else len(word.stem)), frozenset(marks))
            for at, letter in enumerate(letters)
            for state, edges in enumerate(self.edges)
            for label, to, marks in edges
            if self.holds(label, letter)
        }
        reached = _closure({(state, 0) for state in self.initial}, arcs)
        kinds = {marks for _, _, marks in arcs}
        for size in range(1, len(kinds) + 1):
            for allowed in itertools.combinations(kinds, size):
                kept = {arc for arc in arcs if arc[2] in allowed and arc[0] in reached}
                if self.satisfied(allowed) and any(self._sees_all(node, kept, allowed) for node in reached):
                    return True
        return False

    def _sees_all(self, node, arcs, allowed):
        part = _closure({node}, arcs) & _closure({node}, {(to, source, marks) for source, to, marks in arcs})
        return {marks for source, to, marks in arcs if source in part and to in part} == set(allowed)

    def holds(self, label, letter):
        values = {str(n): str(name in letter) for n, name in enumerate(self.propositions)}
        words = values | {"t": "True", "f": "False", "!": "not", "&": "and", "|": "or"}
        return eval(" ".join(words.get(character, character) for character in label))

    def satisfied(self, recurring):
        def inf(number):
            return any((number in marks) if number >= 0 else (~number not in marks) for marks in recurring)

        return eval(self.condition.replace("!", "~"), {"Inf": inf, "Fin": lambda n: not inf(n), "t": True, "f": False})


def _closure(nodes, arcs):
    while more := {to for source, to, _ in arcs if source in nodes} - nodes:
        nodes = nodes | more
    return nodes


def random_formula(rng, atoms, depth, negation):
    if depth == 0 or rng.random() < 0.25:
        return rng.choice(atoms)
    parts = [random_formula(rng, atoms, depth - 1, negation) for _ in range(rng.randint(2, 3))]
    text = rng.choice(["&", " | "]).join(parts)
    return rng.choice([f"({text})", text, f"!({text})" if negation else f"({text})"])


def random_model(rng, propositions=("p", "q", "r"), states=4, sets=None):
    propositions = tuple(rng.sample(propositions, rng.randint(max(0, len(propositions) - 1), len(propositions))))
    states, sets = rng.randint(1, states), sets or rng.randint(1, 3)
    literals = [sign + str(n) for n in range(len(propositions)) for sign in ("", "!")] * 3 + ["t", "t", "f"]
    atoms = [f"{kind}({sign}{n})" for n in range(sets) for kind in ("Inf", "Fin") for sign in ("", "", "", "!")]

    def label():
        if rng.random() < 0.3:
            return "&".join(rng.choice(["", "!"]) + str(n) for n in range(len(propositions))) or "t"
        return random_formula(rng, literals, rng.randint(0, 2), negation=True)

    edges = [
        [
            (label(), rng.randrange(states), [n for n in range(sets) if rng.random() < 0.35])
            for _ in range(rng.randint(1, 5))
        ]
        for _ in range(states)
    ]
    initial = rng.sample(range(states), min(states, rng.choice([0, 1, 1, 1, 1, 1, 1, 2, 2])))
    if rng.random() < 0.3:  # constants or complemented sets, not both: Spot 2.13 crashes on t | Inf(!0)
        atoms = [atom for atom in atoms if "!" not in atom] + ["t", "f"]
    condition = random_formula(rng, atoms, rng.randint(0, 2), negation=False)
    return Model(propositions, initial, edges, sets, condition)


def random_word(rng, propositions=("p", "q", "r")):
    def letters(least):
        return [{name for name in propositions if rng.random() < 0.5} for _ in range(rng.randint(least, 3))]

    return Lasso(letters(0), letters(1))


def spot_accepts(spot, source, word, propositions=("p", "q", "r")):
    def spelled(letter):
        return " & ".join(name if name in letter else f"!{name}" for name in propositions)

    stem, loop = "".join(f"{spelled(x)}; " for x in word.stem), "; ".join(map(spelled, word.loop))
    automaton = spot.automaton(source) if isinstance(source, str) else source
    return bool(spot.parse_word(f"{stem}cycle{{{loop}}}").intersects(automaton))


def hard_pair(delay=40):
    """An inclusion that takes our prover 2^delay steps: B bets, again and again, on whether a letter recurs twice.

    Three pebbles cannot cover the four bets.
    """
    bets = list(itertools.product("ab", (True, False), (True, False)))
    transitions = [("bet", bet[0], (*bet, 0)) for bet in bets] + [("bet", "c", "bet")]
    transitions += [((*bet, n), y, (*bet, n + 1)) for bet in bets for n in range(delay) for y in "ab"]
    transitions += [((x, x == y, again, delay), y, (x, again)) for x, _, again in bets for y in "ab"]
    transitions += [((x, x == y), y, "bet") for x in "ab" for y in "ab"]
    transitions += [("wait", y, state) for y in "ab" for state in ("wait", "bet")]
    return parse(EVERYTHING), Automaton.from_transitions(transitions, initial=["wait"], accepting=["bet"])


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return True
        time.sleep(0.02)
    return False


def spot_includes(spot, a, b):
    """Whether L(a) ⊆ L(b), for two HOA texts. None if Spot's determinization would be huge.

    Spot 2.13's own `contains` errs or raises on some odd automata.
    """
    a, b = (spot.automaton(text, trust_hoa=False) for text in (a, b))
    if b.is_empty():
        return a.is_empty()
    complement = spot.complement(spot.scc_filter(spot.to_generalized_buchi(b)), spot.output_aborter(20_000))
    return None if complement is None else not a.intersects(complement)
