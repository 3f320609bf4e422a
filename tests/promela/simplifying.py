"""Each reduction of a model alone, and the sweep, held against the depth-first search with no reduction.

python -m tests.promela.simplifying COUNT [FIRST_SEED] does so at length.
"""

import random
import sys
from collections import Counter

from imc2_plugin import InputError, Query, load, parse
from imc2_plugin.checker.systems.monitors import monitor_of
from imc2_plugin.checker.systems.product import has_violation
from imc2_plugin.engines.systems.exhaustion import Exhaustion
from imc2_plugin.kernel.systems import Outcome
from imc2_plugin.systems import reductions
from imc2_plugin.systems.promela.model import first_state_of
from imc2_plugin.systems.promela.simplifying.dead_variables import without_dead_values
from imc2_plugin.systems.promela.simplifying.merging import with_merged_steps
from imc2_plugin.systems.promela.simplifying.relevance import with_relevant_data
from imc2_plugin.systems.promela.visibility import visibility
from tests.promela.programs import Program
from tests.promela.reducing import ATOMS, DECLARATIONS, FORMULAS, THEMES, SparseProgram, compare_many
from tests.systems.proving import sweep

MOST_STATES, MOST_STATES_IN_PYTHON = 20_000, 150
PRIVATE = [
    *["own = 1", "own = 2", "own = (own + 1) % 3", "spare = own", "own = spare", "spare = 2", "own == 1", "own != 2"],
    *["pair[own % 2] = 1", "own = pair[1]", "pair[own] = 2", "spare = 4 / own", "assert(own < 2)", "own = _pid % 3"],
    *['printf("%d", row[spare])', "log = own", "log = (log + 1) % 3", "own < 2 -> pair[own] = 1", "spare = own - 1"],
    *["for (spare : 0 .. 1) { pair[spare] = own }", "d_step { spare = 1; own == 0 }", "do :: own = 1 :: break od"],
]
APART = ["row[_pid % 3] = 1", "row[_pid % 3] = 0", "row[_pid % 3] == 0", "links[_pid % 2]!1", "links[_pid % 2]?own"]


class PrivateProgram(SparseProgram):
    """Its processes do much by themselves. Some have twins, and some share next to nothing."""

    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        self.shared = rng.sample(PRIVATE, 4) + rng.sample(APART if seed % 3 == 0 else rng.choice([*THEMES.values()]), 5)
        self.shared = [statement for statement in self.shared if statement != "RUN"]
        counts = rng.choice([[1, 1], [1, 2], [1, 1, 1], [1, 3], [2, 1]])
        is_started = rng.random() < 0.3
        self.looping = 1 if is_started and seed % 2 else 0.5
        self.text = DECLARATIONS + "byte log;\n"
        for name, count in zip("ABC", counts, strict=False):
            self.text += ("" if is_started else f"active [{count}] ") + self.process(name)
        runs = "; ".join(f"run {name}()" for name, count in zip("ABC", counts, strict=False) for _ in range(count))
        self.text += f"init {{ {rng.choice(['atomic', ''])} {{ {runs} }} }}\n" * is_started

    def process(self, name):
        steps = [self.statement(1) for _ in range(self.rng.randint(1, 3))]
        label = self.rng.choice(["", "", "accept: ", "progress: ", "end: "])
        steps.insert(self.rng.randint(1, len(steps)), "watched: " * (name == "A") + f"{label}step = !step")
        body = "; ".join(steps)
        body = f"do :: {body} od" if self.rng.random() < self.looping else body
        return f"proctype {name}() {{ byte own, spare, pair[2]; bit step; chan mine = links[0]; {body} }}\n"


def search(system, b, fairness=None, footprints=None):
    """Whether it proves B, and with how many nodes. None if those are too many."""
    exhaustion = Exhaustion(system, b, fairness, footprints=footprints)
    while (outcome := exhaustion.advance(500_000)[0]) == Outcome.GAVE_UP and exhaustion.search.size < MOST_STATES:
        pass
    if outcome == Outcome.GAVE_UP:
        return None, exhaustion
    return outcome == Outcome.EXHAUSTED and not (system.must_not_halt and exhaustion.has_halted), exhaustion


def each_reduction(system, b, fairness):
    """Each with whether it keeps every proof too, if no run halts."""

    def changed(program):
        return system.with_fields(program=program, first_state=first_state_of(program), prepared={}, must_not_halt=True)

    program, atoms, is_fair = system.program, system.meanings(b), fairness is not None
    yield "data", changed(with_relevant_data(program, atoms, system.checks_assertions)), True
    yield "dead values", changed(without_dead_values(program, atoms)), True
    if (seen := visibility(program, b, atoms)) is not None:
        yield "merging", changed(with_merged_steps(program, seen.nodes, is_fair)), not is_fair
    yield "simplified", (simplified := reductions.simplified(system, b, is_fair) or system), not is_fair
    for prefix, base in ("", system), ("simplified ", simplified):
        yield prefix + "slice", reductions.sliced(base, b), False
        yield prefix + "symmetry", None if is_fair else reductions.symmetric(base, b), True


def compare_verdict(query, fairness=None):
    system, b, tally = query.a, query.b, Counter()
    holds, whole = search(system, b, fairness)
    if holds is None:
        return tally
    if reductions.holds_by_its_text(system, b):
        assert holds, b.name
        tally["text"] += 1
    if fairness is None:
        tally += compare_sweep(system, b, holds, whole.search.size)
        simplified = reductions.simplified(system, b, is_fair=False) or system
        if (footprints := reductions.footprints_of(simplified, b)) is not None:
            assert holds or not search(simplified, b, None, footprints)[0], ("stubborn", b.name)
    for name, reduced, is_exact in each_reduction(system, b, fairness):
        is_proved, exhaustion = (None, None) if reduced is None else search(reduced, b, fairness)
        if is_proved is None:
            continue
        assert holds or not is_proved, (name, b.name, fairness)
        assert is_proved or not (holds and is_exact) or exhaustion.has_halted, (name, b.name, fairness)
        if is_proved and exhaustion.search.size < MOST_STATES_IN_PYTHON and name.startswith("simplified"):
            assert not has_violation(reduced, b, monitor_of(b), fairness, None), (name, b.name, fairness)
        if fairness is None and name == "simplified symmetry" and not exhaustion.has_halted:
            compare_sweep(reduced, b, is_proved, exhaustion.search.size)
        tally[name] += is_proved and exhaustion.search.size < whole.search.size
    return tally + Counter(["proved" if holds else "refuted"])


def compare_sweep(system, b, holds, nodes):
    outcome, size = sweep(system, b)
    assert outcome != (Outcome.FOUND if holds else Outcome.EXHAUSTED), ("sweep", b.name)
    assert size == nodes or not holds, ("sweep", b.name)
    return Counter([f"sweep {Outcome(outcome).name.lower()}"])


def compare(seed):
    rng, kind = random.Random(seed), [Program, SparseProgram, PrivateProgram, PrivateProgram, PrivateProgram][seed % 5]
    program = Program(seed, is_for_spin=False) if kind is Program else kind(seed)
    try:
        model = parse(program.text + (program.formula if kind is Program else ""))
    except InputError:
        return Counter(["refused"])
    questions = [(b, None) for b in model.properties.values()]
    for shape in [] if kind is Program else rng.sample([*FORMULAS, "G(P -> X Q)", "X X X P"], 4):
        p, q = rng.sample([*ATOMS, "row[0] == 1", "row[1] == 1", "A@watched", "A:own == 1"], 2)
        b = load("ltl:" + "".join({"P": f' "{p}"', "Q": f' "{q}"'}.get(x, x) for x in shape))
        questions.append((b, rng.choice([None, "weak", "weak", "strong"])))
    return sum((compare_verdict(Query(model, b), fairness) for b, fairness in questions), Counter())


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), 0][:2]
    print(f"{count:,} models agree: {dict(compare_many(range(first, first + count), compare))}")
