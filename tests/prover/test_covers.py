"""The prover follows only the hardest letters of a label. It finds them by truth tables, or else by splitting."""

import random
from collections import Counter
from itertools import product

import pytest

from imc2_plugin import parse
from tests.proving import verdict
from tests.support import hoa


def random_label(rng, names):
    """Its text, and whether it holds on a valuation. Many clauses are kept as a decision diagram, not as cubes."""
    has_clauses = rng.random() < 0.2
    groups = [
        {place: rng.random() < 0.5 for place in rng.sample(range(len(names)), min(len(names), size))}
        for size in ([4] * 5 if has_clauses else rng.choices([1, 2, 3], k=3))
    ]
    inner, outer, of_group, of_all = ("|", "&", any, all) if has_clauses else ("&", "|", all, any)
    texts = [inner.join(f"{'' if value else '!'}{place}" for place, value in group.items()) for group in groups]

    def holds(valuation):
        return of_all(of_group(valuation[names[place]] == value for place, value in x.items()) for x in groups)

    return outer.join(f"({text})" for text in texts), holds


def two_steps(rng, names, count):
    """An automaton with so many paths of two edges to a state that accepts everything, and their labels."""
    names = rng.sample(names, max(1, len(names) - rng.randrange(2)))
    paths = [(random_label(rng, names), random_label(rng, names)) for _ in range(count)]
    body = "State: 0 " + " ".join(f"[{first}] {state}" for state, ((first, _), _) in enumerate(paths, 2))
    body += " State: 1 {0} [t] 1"
    body += "".join(f" State: {state} [{second}] 1" for state, (_, (second, _)) in enumerate(paths, 2))
    return parse(hoa(body, names)), [(first, second) for (_, first), (_, second) in paths]


def is_included(path_of_a, paths_of_b, names):
    """By trying every letter at both steps."""
    letters = [dict(zip(names, values, strict=True)) for values in product([False, True], repeat=len(names))]
    firsts, seconds = (
        {frozenset(path for path in paths_of_b if path[step](x)) for x in letters if path_of_a[step](x)}
        for step in (0, 1)
    )
    return all(first & second for first, second in product(firsts, seconds))


@pytest.mark.parametrize("propositions", [1, 3, 6, 7, 8, 9])  # a table has one word up to 6, and there is none for 9
def test_no_letter_that_matters_is_left_out(propositions):
    names, seen = [f"p{n}" for n in range(propositions)], Counter()
    for seed in range(40):
        rng = random.Random(seed)
        (a, (path_of_a,)), (b, paths_of_b) = two_steps(rng, names, 1), two_steps(rng, names, rng.randint(1, 20))
        truth = is_included(path_of_a, paths_of_b, names)
        for method in ("determinization", "pruned and cut off"):
            assert verdict(a, b, method, most_work=10**8) == truth, (seed, method)
        seen[truth] += 1
    assert len(seen) == 2
