"""Random formulas with the past, held against a naive evaluator and against their twins about the future.

python -m tests.logic.past COUNT [FIRST_SEED] does so at length.
"""

import random
import sys
import tempfile
from collections import Counter
from functools import cache
from pathlib import Path

from imc2_plugin import Automaton, System, accepts, check_equivalence, check_inclusion, parse, to_hoa, verify
from imc2_plugin.checker.systems.prefixes import is_bad_prefix
from imc2_plugin.plugins.formats import imc2_load
from imc2_plugin.report.explanation import explanation
from tests.logic.formulas import random_ltl
from tests.support import random_word

ATOMS = "pqr"
UNARY = ["!", "X", "F", "G", "G", "Y", "Y", "Z", "O", "H", "O[1,2]", "H[0,2]", "O[2:]", "F[1:2]"]
BINARY = ["&", "|", "->", "<->", "U", "R", "S", "S", "T"]
# For any a, b and c about the future. All hold at the first step.
TWINS = [
    ("X Y {a}", "{a}"),
    ("Y {a} | Z {b}", "true"),
    ("F O {a}", "F {a}"),
    ("G H {a}", "G {a}"),
    ("G({a} -> Y {b})", "!{a} & G(X {a} -> {b})"),
    ("G({a} -> Z {b})", "G(X {a} -> {b})"),
    ("G({a} -> O {b})", "!{a} W {b}"),
    ("F({a} & H {b})", "{b} U ({a} & {b})"),
    ("F({a} & O {b})", "F({b} & F {a})"),
    ("F({a} & ({b} S {c}))", "F({c} & ({a} | X({b} U ({a} & {b}))))"),
    ("G({a} | ({b} T {c}))", "G({c} | ({a} & X({b} R ({a} | {b}))))"),
    ("FG({a} S {b})", "(GF {b} & FG({a} | {b})) | F({b} & XG {a})"),
    ("G({a} -> H[1,2] {b})", "G(!{b} -> G[1:2] !{a})"),
    ("X[3] O[0,2] {a}", "F[1:3] {a}"),
]


def random_tree(rng, size):
    if size <= 1:
        return (rng.choice(ATOMS),)
    if size == 2 or rng.random() < 0.55:
        return rng.choice(UNARY), random_tree(rng, size - 1)
    left = rng.randint(1, size - 2)
    return rng.choice(BINARY), random_tree(rng, left), random_tree(rng, size - 1 - left)


def text_of(tree):
    operator, *operands = tree
    texts = list(map(text_of, operands))
    return f"({texts[0]} {operator} {texts[1]})" if len(texts) == 2 else f"({operator} {''.join(texts)})"


def naive(tree, word):
    """By the definitions. It looks ahead far enough for every part to have begun to repeat."""
    period = len(word.loop)
    settled = len(word.stem) + sum(map(text_of(tree).count, "YZOHST")) * (period + 2)

    @cache
    def holds(tree, now):
        operator, a, b = (*tree, None, None)[:3]
        ahead, back = range(now, max(now, settled) + period), range(now, -1, -1)
        meanings = {
            "!": lambda: not holds(a, now),
            "&": lambda: holds(a, now) and holds(b, now),
            "|": lambda: holds(a, now) or holds(b, now),
            "->": lambda: holds(a, now) <= holds(b, now),
            "<->": lambda: holds(a, now) == holds(b, now),
            "X": lambda: holds(a, now + 1),
            "F": lambda: any(holds(a, x) for x in ahead),
            "G": lambda: all(holds(a, x) for x in ahead),
            "F[1:2]": lambda: holds(a, now + 1) or holds(a, now + 2),
            "U": lambda: any(holds(b, x) and all(holds(a, y) for y in range(now, x)) for x in ahead),
            "R": lambda: all(holds(b, x) or any(holds(a, y) for y in range(now, x)) for x in ahead),
            "Y": lambda: now > 0 and holds(a, now - 1),
            "Z": lambda: now == 0 or holds(a, now - 1),
            "O": lambda: any(holds(a, x) for x in back),
            "H": lambda: all(holds(a, x) for x in back),
            "O[1,2]": lambda: any(holds(a, x) for x in back[1:3]),
            "H[0,2]": lambda: all(holds(a, x) for x in back[:3]),
            "O[2:]": lambda: any(holds(a, x) for x in back[2:]),
            "S": lambda: any(holds(b, x) and all(holds(a, y) for y in range(x + 1, now + 1)) for x in back),
            "T": lambda: all(holds(b, x) or any(holds(a, y) for y in range(x + 1, now + 1)) for x in back),
        }
        return meanings[operator]() if a else operator in word.letter(now)

    return holds(tree, 0)


def only_word(word):
    """As an automaton, and as a system."""
    letters, stem = word.stem + word.loop, len(word.stem)
    following = [*range(1, len(letters)), stem]
    labels = [" & ".join("!" * (x not in letter) + x for x in ATOMS) for letter in letters]
    edges = [(now, labels[now], then) for now, then in enumerate(following)]
    automaton = Automaton.from_transitions(edges, initial=[0], accepting=[stem], propositions=list(ATOMS))
    predicates = {x: lambda now, x=x: x in letters[now] for x in ATOMS}
    return automaton, System(0, lambda now: [("step", following[now])], predicates)


def judge(seed, folder):
    """Every way in which a formula meets a word, and one inclusion. Returns the verdict of that."""
    rng = random.Random(seed)
    tree, other = (
        ("G", random_tree(rng, rng.randint(2, 8))) if n else random_tree(rng, 9) for n in rng.sample([0, 1], 2)
    )
    formula, whole = f"ltl:{text_of(tree)}", parse(to_hoa(f"ltl:{text_of(tree)}"))
    words = [random_word(rng, ATOMS) for _ in range(3)]
    for word in words:
        expected, (automaton, system) = naive(tree, word), only_word(word)
        assert accepts(formula, word) == accepts(whole, word) == expected, (seed, formula, word)
        assert explanation(imc2_load(formula), word)[1], seed
        assert not (expected and is_bad_prefix(imc2_load(formula), word.stem + word.loop * 2)), seed
        assert check_inclusion(automaton, formula, strategy="paper", samples=50, seed=seed).refuted <= (not expected)
        for a in (automaton, system):
            assert decided(a, formula, folder).proved == expected, (seed, formula, word)
    result = decided(f"ltl:{text_of(other)}", formula, folder)
    for word in [result.counterexample] if result.refuted else words:
        assert (naive(other, word) and not naive(tree, word)) == result.refuted, (seed, word)
    return result.verdict


def decided(a, b, folder):
    result = check_inclusion(a, b, certificate=folder / "proof")
    assert result.proved or result.refuted, (b, result.reason)
    assert verify(folder / "proof", a, b).verdict == result.verdict, b
    return result


def judge_twins(seed):
    rng = random.Random(seed)
    parts = {name: f"({random_ltl(rng, rng.randint(1, 3))})" for name in "abc"}
    past, future = (f"ltl:{text.format(**parts)}" for text in TWINS[seed % len(TWINS)])
    assert check_equivalence(past, future, prover="builtin").proved, (past, future)


if __name__ == "__main__":
    import warnings

    warnings.simplefilter("ignore")
    count, first = [*map(int, sys.argv[1:]), 0][:2]
    with tempfile.TemporaryDirectory() as folder:
        tally = Counter(judge_twins(seed) or judge(seed, Path(folder)) for seed in range(first, first + count))
    print(f"{count:,} formulas agree with the naive evaluator, and as many with their twins: {dict(tally)}")
