"""A complete decision procedure that shares nothing with the package, and pairs that are close to the line.

It is Büchi's own argument by Ramsey's theorem. The *profile* of a finite word says, for each run on it, where the
run starts and ends, and which marks are on some of its edges and on all. There are finitely many profiles. If
there is a counterexample, there is one u·v^ω in which v·v has the profile of v, and the profiles decide it.
"""

import itertools

from tests.support import Model, random_model

PROPOSITIONS = ("p", "q")
LETTERS = [set(), {"p"}, {"q"}, {"p", "q"}]
CONDITIONS = [
    (1, "Inf(0)"),
    (1, "Inf(0)"),
    (1, "Inf(0)"),
    (1, "Fin(0)"),
    (1, "t"),
    (2, "Inf(0)&Inf(1)"),
    (2, "Inf(0) | Inf(1)"),
    (2, "Fin(0)&Inf(1)"),
    (2, "Fin(0) | Inf(1)"),
    (3, "Inf(0) | (Fin(1)&Inf(2))"),
    (4, "Fin(0)&Inf(1) | Fin(2)&Inf(3)"),
    (4, "(Fin(0) | Inf(1))&(Fin(2) | Inf(3))"),
]
LABELS = ["t", "0", "!0", "0", "!0", "1", "!1", "0&1", "0&!1", "!0&1", "!0&!1", "0 | 1", "!0 | 1"]


class TooLargeError(Exception):
    pass


def naive_includes(a, b, most_profiles=200):
    """Whether L(a) ⊆ L(b), for two models."""
    letters = {(_profile(a, letter), _profile(b, letter)) for letter in LETTERS}
    loops = _closure(letters, lambda x: (tuple(map(_composed, x, y)) for y in letters), most_profiles)
    start = frozenset(a.initial), frozenset(b.initial)
    stems = _closure({start}, lambda x: (tuple(map(_image, x, y)) for y in letters), most_profiles)
    for loop in loops:
        if tuple(map(_composed, loop, loop)) == loop:
            in_a, in_b = _accepting_states(a, loop[0]), _accepting_states(b, loop[1])
            if any(of_a & in_a and not of_b & in_b for of_a, of_b in stems):
                return False
    return True


def _profile(model, letter):
    return frozenset(
        (source, target, frozenset(marks), frozenset(marks))
        for source, edges in enumerate(model.edges)
        for label, target, marks in edges
        if model.holds(label, letter)
    )


def _composed(left, right):
    leaving = {}
    for source, *rest in right:
        leaving.setdefault(source, []).append(rest)
    runs = [(p, r, some | more, every & still) for p, q, some, every in left for r, more, still in leaving.get(q, ())]
    return frozenset(runs)


def _image(states, profile):
    return frozenset(target for source, target, _, _ in profile if source in states)


def _accepting_states(model, profile):
    looping = {p for p, q, some, every in profile if p == q and model.satisfied([some, every])}
    return {p for p, q, _, _ in profile if q in looping}


def _closure(start, successors, most):
    found, pending = set(start), list(start)
    while pending:
        new = set(successors(pending.pop())) - found
        found |= new
        pending += new
        if len(found) > most:
            raise TooLargeError
    return found


def near_miss(rng, states=3):
    """An automaton and a relative of it, in either order."""
    first = second = _ancestor(rng, states)
    for _ in range(rng.randint(0, 2)):
        second = rng.choice([_doubled, _guessing, _with_stranger, _with_copy])(rng, second, states)
    for _ in range(rng.choice([0, 1, 1, 2, 3, 4])):
        second = mutated(rng, second)
    if rng.random() < 0.1:
        second = _ancestor(rng, states)
    return (first, second) if rng.random() < 0.7 else (second, first)


def _ancestor(rng, most_states):
    if rng.random() < 0.2:
        model = random_model(rng, PROPOSITIONS, most_states)
        if len(model.propositions) == 2:
            return model._replace(propositions=PROPOSITIONS)
    sets, condition = rng.choice(CONDITIONS)
    states, density, kind = (
        rng.randint(min(2, most_states - 1), most_states),
        rng.choice([0.25, 0.4, 0.55]),
        rng.random(),
    )

    def labels():
        if kind < 0.2:
            return rng.choice([["t"], ["0", "!0"], ["1", "!1&0", "!1&!0"]])
        return rng.choices(LABELS[:5] if kind < 0.6 else LABELS, k=rng.randint(2, 4))

    edges = [
        [(x, rng.randrange(states), [n for n in range(sets) if rng.random() < density]) for x in labels()]
        for _ in range(states)
    ]
    return Model(PROPOSITIONS, [0], edges, sets, condition)


def _doubled(rng, model, states):
    """The same language, with two copies of each state."""
    size = len(model.edges)
    edges = [[(x, to + size * rng.randrange(2), marks) for x, to, marks in row] for row in model.edges * 2]
    return model._replace(edges=edges) if size <= states else model


def _guessing(rng, model, states):
    """The same language, but each state has guessed whether p holds next."""
    size = len(model.edges)
    edges = [
        [(f"({x})&{guess}", to + copy, marks) for (x, to, marks), copy in itertools.product(row, (0, size))]
        for guess, row in itertools.product(("0", "!0"), model.edges)
    ]
    return (
        model._replace(initial=model.initial + [q + size for q in model.initial], edges=edges)
        if size <= states
        else model
    )


def _with_stranger(rng, model, states):
    """More words, by way of another automaton."""
    stranger = _ancestor(rng, 2).edges
    rows = [[(x, to, [n for n in marks if n < model.sets]) for x, to, marks in row] for row in stranger]
    return _joined(rng, model, rows)


def _with_copy(rng, model, states):
    """The runs may move on to a copy, after which the original loses marks."""
    size = len(model.edges)
    first = [[y for x, to, marks in row for y in ((x, to, marks[1:]), (x, to + size, marks))] for row in model.edges]
    second = [[(x, to + size, marks) for x, to, marks in row] for row in model.edges]
    return model._replace(edges=first + second) if size <= states else model


def _joined(rng, model, rows):
    size = len(model.edges)
    edges = [list(row) for row in model.edges] + [[(x, to + size, marks) for x, to, marks in row] for row in rows]
    edges[rng.randrange(size)].append((rng.choice(LABELS), size, []))
    return model._replace(edges=edges)


def mutated(rng, model):
    edges = [list(row) for row in model.edges]
    row = rng.choice(edges)
    label, target, marks = row.pop(rng.randrange(len(row))) if row else ("t", 0, [])
    other_marks = sorted(set(marks) ^ {rng.randrange(model.sets)})
    row += rng.choice(
        [
            [],
            [(label, target, other_marks)],
            [(label, target, marks), (label, target, other_marks)],
            [(label, rng.randrange(len(edges)), marks)],
            [(rng.choice(LABELS), target, marks)],
            [(label, target, marks), (rng.choice(LABELS), rng.randrange(len(edges)), other_marks)],
        ]
    )
    return model._replace(edges=edges)
