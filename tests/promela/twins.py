"""The kernel held against the cursor, step by step.

python -m tests.promela.twins COUNT [FIRST_SEED] does so at length.
"""

import random
import sys
from collections import Counter

from imc2_plugin import InputError, Query, load, parse
from imc2_plugin.engines.systems.explorer import Explorer
from imc2_plugin.kernel.systems import Probe
from tests.promela.programs import Program

ATOMS = ["_error", "_deadlock", "_accepting", "np_", "timeout", "enabled(1)", "row[x] == 1", "P:own", "P[1]@last"]


def walk_together(model, atoms, rng, steps):
    """In each state, both have the same successors, by the same processes, and the same letter. Returns a tally."""
    b = load("ltl:G(" + " | ".join(f'"{atom}"' for atom in atoms) + ")")
    query, tally = Query(model, b), Counter()
    kernel = Explorer(query.a, query.b, "weak").steps
    probe, path = Probe(kernel), [query.a.start(None)]
    for _ in range(steps):
        cursor = path[-1]
        assert kernel.state == cursor.state
        assert {query.b.propositions[atom] for atom in probe.true_atoms} == cursor.letter()
        assert set(probe.duties) == cursor.able()
        choices, successors = probe.choices(), set()
        for index, choice in enumerate(choices):
            there = cursor.copy()
            move = there.take(choice)
            probe.take(index)
            assert kernel.state == there.state, choice
            probe.undo()
            successors.add((frozenset(move.actors) if not there.state[0] else None, there.state))
            tally.update({"steps": 1, "with several choices": len(choice) > 1, "that halt": there.state[0] > 0})
        assert successors == {
            (frozenset(x.actors) if not state[0] else None, state) for x, state in cursor.successors()
        }
        if choices and (len(path) == 1 or rng.random() < 0.9):
            index = rng.randrange(len(choices))
            probe.take(index)
            path.append(cursor.copy())
            path[-1].take(choices[index])
        else:
            for _ in range(rng.randint(0, len(path) - 1)):
                probe.undo()
                path.pop()
    return tally


def compare(seed):
    rng = random.Random(seed)
    try:
        model = parse(Program(seed, is_for_spin=False).text)
    except InputError as error:
        assert "never takes a step" in error.cause or "else" in error.cause  # noqa: PT017
        return Counter()
    return walk_together(model, ATOMS[seed % 2 :], rng, 60)


if __name__ == "__main__":
    wanted, first = [*map(int, sys.argv[1:]), 0][:2]
    print(f"{wanted:,} programs: {dict(sum(map(compare, range(first, first + wanted)), Counter()))}")
