"""Stubborn sets held against the search with no reduction, on small models whose processes share little.

python -m tests.promela.reducing COUNT [FIRST_SEED] does so at length.
"""

import random
import sys
from collections import Counter

from imc2_plugin import InputError, Query, load, parse
from imc2_plugin.checker.systems.monitors import monitor_of
from imc2_plugin.checker.systems.product import has_violation
from imc2_plugin.checker.systems.proofs import stubborn_walk
from imc2_plugin.engines.systems.exhaustion import Exhaustion
from imc2_plugin.kernel.systems import Outcome
from imc2_plugin.systems import reductions
from tests.promela.programs import Program

MOST_STATES, MOST_STATES_IN_PYTHON = 50_000, 600
DECLARATIONS = """\
byte x, y, row[3];
chan queue = [2] of { byte }; chan links[2] = [1] of { byte }; chan meet[2] = [0] of { byte };
chan mail = [1] of { chan }; chan shared = links[0];
"""
THEMES = {
    "variables": ["x = 1", "x = 2", "x == 1", "x != 1", "y = x", "own = y", "y = own", "y == 0", "assert(x + y != 3)"],
    "arrays": ["row[own] = 1", "row[_pid % 3] = 2", "own = row[1]", "row[own] == 0", "row[x]++", "x = 1", "own = 2"],
    "queue": ["queue!1", "queue!2", "queue!!0", "queue?own", "queue?1", "queue??2", "queue?<own>; skip", "queue?_"],
    "polls": ["queue!1", "queue?own", "len(queue) == 1", "own = len(queue)", "queue?[1]", "len(queue) == 0"],
    "links": ["links[0]!1", "links[1]!2", "links[own % 2]!own", "links[0]?own", "links[1]?own", "mine!1", "mine?own"],
    "passing": ["mail!mine", "mail?mine", "mine!1", "mine?own", "shared = links[1]", "shared!2", "mine = links[1]"],
    "rendezvous": ["meet[0]!1", "meet[0]!2", "meet[0]?own", "meet[0]?1", "meet[1]!own", "meet[1]?x", "meet[own % 2]?y"],
    "answers": ["atomic { meet[0]?own; meet[1]!1 }", "meet[0]!1; meet[1]?x", "meet[1]?own", "x = 2", "meet[0]!x"],
    "processes": ["_nr_pr < 3", "own = _nr_pr % 3", "RUN", "RUN", "timeout", "mail?mine", "mine!1", "meet[0]!1"],
}
FORMULAS = [
    "G!P",
    "F P",
    "GF P",
    "FG P",
    "G(P -> F Q)",
    "P U Q",
    "G!(P & Q)",
    "G(P -> G P)",
    "G(P -> O Q)",
    "GF P -> GF Q",
]
ATOMS = ["x == 1", "y == 1", "x == 2", "row[1] > 0", "len(queue) == 1", "len(shared) == 1", "A@watched", "_nr_pr == 2"]


class SparseProgram:
    """Each model draws on one or two themes, so that its few shared statements meet."""

    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        themes = rng.sample(sorted(THEMES), rng.choice([1, 1, 2]))
        self.shared = [statement for theme in themes for statement in THEMES[theme]]
        child = rng.choice(["mail!box; box?own", "x = 1", "meet[0]?own", "y = _pid % 3", "skip", "mine!own"])
        box = "chan box = [1] of { byte };" * ("box" in child)
        self.text = DECLARATIONS + f"proctype Child(chan mine) {{ byte own = y; {box} {child} }}\n"
        self.text += "".join(self.process(name) for name in "ABCD"[: rng.choice([2, 3, 3, 4])])

    def process(self, name):
        steps = [self.statement(1) for _ in range(self.rng.randint(1, 3))]
        label = self.rng.choice(["", "", "accept: ", "progress: ", "end: "])
        steps.insert(self.rng.randint(0, len(steps)), "watched: " * (name == "A") + f"{label}step = !step")
        body = "; ".join(steps)
        if "RUN" not in body and self.rng.random() < 0.25:
            body = f"do :: step < 2 -> {body} od"
        body = body.replace("RUN", "run Child(mine)")
        return f"active proctype {name}() {{ byte own; bit step; chan mine = links[{name < 'C':d}]; {body} }}\n"

    def statement(self, depth):
        if depth == 0 or self.rng.random() < 0.6:
            return self.rng.choice(self.shared if self.rng.random() < 0.8 else ["own = 1", "step = 1"])
        one, two, three = (self.statement(depth - 1) for _ in range(3))
        shapes = [f"if :: {one} :: {two} fi", f"if :: {one} :: else -> own = 2 fi", f"atomic {{ {one}; {two} }}"]
        shapes += [f"atomic {{ step = 0; {one}; own = 1; {two} }}", f"{{ {one}; {two} }} unless {{ {three} }}"]
        return self.rng.choice(shapes)


def search(system, b, footprints):
    """The outcome, and the number of nodes."""
    exhaustion = Exhaustion(system, b, None, footprints=footprints)
    while (outcome := exhaustion.advance(1_000_000)[0]) == Outcome.GAVE_UP and exhaustion.search.size < MOST_STATES:
        pass
    return outcome, exhaustion.search.size


def walk(system, successors):
    """All states, and those with no step in which the run has not halted."""
    states, ends = [system.first_state], set()
    known = set(states)
    for state in states:
        targets = [target for _, target in successors(state)]
        ends.update([state] * (not targets and not state[0]))
        states += [target for target in dict.fromkeys(targets) if target not in known]
        known.update(targets)
    return states, ends


def compare_ends(query):
    """Every state with no step is kept, and the kernel keeps the same number of states as the checker."""
    system, blind = query.a, query.a.observed_by({})
    if (footprints := reductions.footprints_of(system, query.b)) is None or search(blind, None, None)[
        1
    ] > MOST_STATES_IN_PYTHON:
        return Counter()
    states, ends = walk(system, lambda state: system.cursor(state).successors())
    kept, kept_ends = walk(system, stubborn_walk(system, query.b).successors)
    assert kept_ends == ends
    assert search(blind, None, footprints) == (Outcome.EXHAUSTED, len(kept))
    return Counter({"states": len(states), "states kept": len(kept)})


def compare_verdict(query):
    system, b = query.a, query.b
    outcome, size = search(system, b, None)
    if outcome == Outcome.GAVE_UP or (footprints := reductions.footprints_of(system, b)) is None:
        return Counter()
    reduced_outcome, reduced_size = search(system, b, footprints)
    if (outcome, reduced_outcome) == (Outcome.FOUND, Outcome.GAVE_UP):  # the other search was only lucky
        return Counter()
    assert reduced_outcome == outcome, b.name
    if search(system.observed_by({}), None, None)[1] <= MOST_STATES_IN_PYTHON // 4:
        stubborn = stubborn_walk(system, b)
        assert has_violation(system, b, monitor_of(b), None, None, stubborn) == (outcome == Outcome.FOUND), b.name
    if outcome == Outcome.FOUND:
        return Counter(refuted=1)
    return Counter({"proved": 1, "with fewer nodes": int(reduced_size < size)})


def compare(seed):
    """One model in five is of the whole language."""
    rng, is_sparse = random.Random(seed), seed % 5 > 0
    program = SparseProgram(seed) if is_sparse else Program(seed, is_for_spin=False)
    try:
        model = parse(program.text if is_sparse else program.text + program.formula)
    except InputError:
        return Counter(["refused"])
    properties = list(model.properties.values())
    for shape in rng.sample(FORMULAS, 4 * is_sparse):
        p, q = rng.sample(ATOMS, 2)
        properties.append(load("ltl:" + "".join({"P": f' "{p}"', "Q": f' "{q}"'}.get(x, x) for x in shape)))
    tally = compare_ends(Query(model, model.properties["end-states"]))
    return sum((compare_verdict(Query(model, b)) for b in properties), tally)


def compare_many(seeds, compare=compare):
    tally = Counter()
    for seed in seeds:
        try:
            tally += compare(seed)
        except AssertionError as error:
            error.add_note(f"the seed is {seed}")
            raise
    return tally


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), 0][:2]
    print(f"{count:,} models agree: {dict(compare_many(range(first, first + count)))}")
