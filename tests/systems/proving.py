"""Holds each method of proof, alone, against the unfolded automata of random small systems.

python -m tests.systems.proving COUNT [FIRST_SEED] does so at length.
"""

import random
import sys
import tempfile
from collections import Counter
from contextlib import closing
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from imc2_plugin import Query, check_inclusion, load, verify
from imc2_plugin.checker.systems.facts import Facts, Invariant, Never
from imc2_plugin.checker.systems.monitors import monitor_of
from imc2_plugin.checker.systems.product import has_violation
from imc2_plugin.checker.systems.proofs import stubborn_walk
from imc2_plugin.checker.systems.sums import AtLeast
from imc2_plugin.checker.systems.traces import confirm_trace
from imc2_plugin.engines.systems.equation.refinement import Refinement
from imc2_plugin.engines.systems.equation.state_equation import StateEquation
from imc2_plugin.engines.systems.exhaustion import Exhaustion
from imc2_plugin.engines.systems.sweeping import NoSweepError, Sweeping
from imc2_plugin.kernel.systems import Outcome
from imc2_plugin.support.bitsets import bits
from imc2_plugin.support.graphs import sccs
from imc2_plugin.systems import reductions
from imc2_plugin.systems.flattening import flattened
from imc2_plugin.systems.net import Net
from tests.systems.reference import (
    FAIRNESS,
    KINDS,
    net,
    random_firing_net,
    random_lockstep,
    random_net,
    random_network,
    random_property,
    random_resting_network,
)

NARROW_FORMULAS = [
    "G!P",
    "F P",
    "GF P",
    "FG P",
    "G(P -> F Q)",
    "P U Q",
    "G!(P & Q)",
    "G(P -> G P)",
    "G(P -> X!P)",
    "X X P",
]


def exhausts(query, fairness, abstraction=None, turn=200):
    """Whether the kernel's search proves it. It pauses after each turn, and a violation that it finds is replayed."""
    exhaustion, outcome = Exhaustion(query.a, query.b, fairness), Outcome.GAVE_UP
    while outcome == Outcome.GAVE_UP:
        outcome, _ = exhaustion.advance(turn)
        if abstraction is not None and outcome == Outcome.GAVE_UP:
            exhaustion.prune(abstraction)
            abstraction = None
    if outcome == Outcome.FOUND:
        confirm_trace(query.a, query.b, exhaustion.explorer.path(exhaustion.search.run), fairness)
    return outcome == Outcome.EXHAUSTED


def judge_exhaustion(seed):
    """The kernel's search, and the checker's walk."""
    rng = random.Random(seed)
    case = KINDS[seed % len(KINDS)](rng)
    plain, own = random_property(rng, case.names)
    query, verdicts = Query(case.system, load(own)), []
    for fairness in FAIRNESS:
        if (automaton := case.automaton(fairness)) is not None:
            holds = check_inclusion(automaton, plain, prover="builtin").proved
            assert exhausts(query, fairness) == holds, (seed, fairness)
            assert has_violation(query.a, query.b, monitor_of(query.b), fairness, None) != holds, (seed, fairness)
            verdicts.append(holds)
    return tuple(verdicts)


def judge_lockstep(seed):
    network, product, formula = random_lockstep(random.Random(seed))
    import spot

    query, holds = Query(network, load(f"ltl:{formula}")), not product.intersects(spot.translate(f"!({formula})"))
    assert exhausts(query, None) == holds, seed
    assert has_violation(query.a, query.b, monitor_of(query.b), None, None) != holds, seed
    return holds


def refined(query):
    """Each abstraction on the way."""
    abstractions = []
    work = accumulate(Refinement(flattened(query.a, query.b), query.b, list, abstractions.append).run())
    any(total > 40_000 for total in work)  # Safra's trees can be countless
    return abstractions


def judge_refinement(seed):
    """What has been used, and whether the facts alone have proved it."""
    rng = random.Random(seed)
    kinds = [random_network, random_net, random_net, random_net, random_resting_network, random_firing_net]
    case = (kind := kinds[seed % len(kinds)])(rng)
    plain, own = random_property(rng, case.names)
    query = Query(case.system, load(own))
    if flattened(query.a, query.b) is None:
        return set()
    if not (abstractions := refined(query)):
        return set()
    facts = abstractions[-1].facts
    if kind is random_net:
        require_true_facts(case, query, facts)
    if (automaton := case.automaton(None)) is None:  # it is unbounded, or too large
        assert abstractions[-1].loops or not check_inclusion(case.system, own, effort=0.05).refuted, seed
    else:
        holds = check_inclusion(automaton, plain, prover="builtin").proved
        for abstraction in abstractions:
            assert holds or abstraction.loops, seed
            assert exhausts(query, None, abstraction) == holds, seed
        assert has_violation(query.a, query.b, monitor_of(query.b), None, abstractions[-1]) != holds, seed
    nevers = [fact for fact in facts.learnt if isinstance(fact, Never)]
    uses = {type(fact).__name__ for fact in facts.learnt} | {"step" for x in nevers if x.situation.then}
    uses |= {"split" for never in nevers for item in never.evidence if isinstance(item, AtLeast)}
    return uses | ({"proved"} if facts.learnt and abstractions[0].loops and not abstractions[-1].loops else set())


def narrow_property(rng, names):
    """As `random_property`, but with fewer atoms, so that more can be left out."""
    shape, (p, q) = rng.choice(NARROW_FORMULAS), rng.sample(sorted(names), 2)
    return [f"ltl:{shape}".replace("P", f' "{x}"').replace("Q", f' "{y}"') for x, y in [(p, q), (names[p], names[q])]]


def judge_stubborn_sets(seed):
    """Whether they have left nodes out of a proof. None if they do not apply."""
    rng = random.Random(seed)
    case = [sparse_net, sparse_net, random_net, random_network, random_resting_network][seed % 5](rng)
    system, names = case if isinstance(case, SparseNet) else (case.system, case.names)
    b = "ltl:G !deadlock" if seed % 15 == 0 else narrow_property(rng, names)[1]
    query = Query(system, load(b))
    is_huge = not isinstance(case, SparseNet) and case.automaton(None) is None
    if is_huge or (footprints := reductions.footprints_of(query.a, query.b)) is None:
        return None
    whole, reduced = (
        Exhaustion(footprints.system, query.b, None),
        Exhaustion(footprints.system, query.b, None, footprints=footprints),
    )
    outcome, _ = whole.advance(10**8)
    while (reduced_outcome := reduced.advance(10**8)[0]) == Outcome.GAVE_UP:  # it may start over
        pass
    assert reduced_outcome == outcome, seed
    assert outcome == Outcome.FOUND or exhausts(query, None), seed
    stubborn = stubborn_walk(query.a, query.b)
    is_violated = has_violation(stubborn.system, query.b, monitor_of(query.b), None, None, stubborn)
    assert is_violated == (outcome == Outcome.FOUND), seed
    return outcome == Outcome.EXHAUSTED and reduced.search.size < whole.search.size


class SparseNet(NamedTuple):
    system: Net
    names: dict


def sparse_net(rng):
    """Three tokens move round places of their own. Some moves take, need or shun a place of another token too."""
    places = [f"s{token}{at}" for token in range(3) for at in range(3)]
    transitions = {}
    for number in range(rng.randint(5, 9)):
        source, target = (f"s{number % 3}{at}" for at in rng.sample(range(3), 2))
        source = f"s{number}0" if number < 3 and target[-1] != "0" else source
        needs, inhibitors, effect = {source: 1}, {}, {source: -1, target: 1}
        other, way = rng.choice([x for x in places if x[1] != source[1]]), rng.randrange(7)
        if way < 2:
            needs[other] = 1
            effect |= {other: -1} if way else {}
        elif way == 2:
            inhibitors[other] = 1
        transitions[f"t{number}"] = (
            needs,
            {x: 1 for x in needs | effect if needs.get(x, 0) + effect.get(x, 0)},
            inhibitors,
        )
    system = net({place: int(place[-1] == "0") for place in places}, transitions)
    return SparseNet(system, dict(zip("pqr", [*rng.sample(places, 2), "enabled(t1)"], strict=True)))


def judge_invariant(seed):
    """Whether the state equation proves a random invariant, which it may only if that holds."""
    rng = random.Random(seed)
    system, _ = sparse_net(rng)
    atoms = [
        *system.marking,
        *(f'"enabled({name})"' for name in system.transitions),
        "deadlock",
        '"s01 + s11 + s21 >= 2"',
    ]

    def formula(depth):
        if depth == 0:
            return rng.choice(["", "!"]) + rng.choice(atoms)
        return f"({formula(depth - 1)} {rng.choice(['&', '|', '|', '->', '^', '<->'])} {formula(rng.randrange(depth))})"

    query = Query(system, load(f"ltl:G {formula(rng.randint(1, 4))}"))
    facts = Facts(flattened(query.a, query.b), query.b)
    for _ in StateEquation(facts).rule_out_breach():
        pass
    is_proved = any(isinstance(fact, Invariant) for fact in facts.learnt)
    holds = exhausts(query, None)
    assert holds or not is_proved, seed
    return holds, is_proved


def judge_slice(seed):
    """Whether the slice proves it, which it may only if the property holds. None if there is no slice."""
    rng = random.Random(seed)
    case = [random_net, random_firing_net, random_network, random_resting_network][seed % 4](rng)
    plain, own = narrow_property(rng, case.names)
    query, fairness = Query(case.system, load(own)), rng.choice(FAIRNESS)
    if (part := reductions.sliced(query.a, query.b)) is None or (automaton := case.automaton(fairness)) is None:
        return None
    is_proved = Exhaustion(part, query.b, fairness).advance(10**7)[0] == Outcome.EXHAUSTED
    assert has_violation(part, query.b, monitor_of(query.b), fairness, None) != is_proved, seed
    assert not is_proved or check_inclusion(automaton, plain, prover="builtin").proved, seed
    return is_proved


def judge_sweep(seed):
    """Whether a sweep proves it. It has to see the nodes that the depth-first search sees."""
    rng = random.Random(seed)
    case = [random_network, random_resting_network, random_net, random_firing_net][seed % 4](rng)
    query = Query(case.system, load(random_property(rng, case.names)[1]))
    if case.automaton(None) is None:
        return None
    try:
        outcome, size = sweep(query.a, query.b)
    except NoSweepError:
        return None
    exhaustion = Exhaustion(query.a, query.b, None)
    if exhaustion.advance(10**8)[0] == Outcome.EXHAUSTED:
        assert exhaustion.search.size == size, seed
    else:
        assert outcome != Outcome.EXHAUSTED, seed
    return outcome == Outcome.EXHAUSTED


def sweep(system, b, threads=1):
    """The outcome, and the number of nodes."""
    with closing(Sweeping(system, b, 1 << 28, threads)) as sweeping:
        outcome, _ = sweeping.advance(10**8)
        if outcome == Outcome.FOUND:
            explorer, run, _ = sweeping.violation()
            if not system.must_not_halt and not (
                system.kind == "promela" and any(x.is_symmetric for x in system.program.proctypes)
            ):
                confirm_trace(system, b, explorer.path(run), None)
        return outcome, sweeping.sweep.size


def require_true_facts(case, query, facts):
    """The first steps of the net are all allowed, and those on a cycle may recur."""
    plain_names = {own: plain for plain, own in case.names.items()}
    atoms = [plain_names[name] for name in query.b.propositions]

    def letter(state):
        true = case.steps(state)[0][1]
        return bits(2 * atom + (name in true) for atom, name in enumerate(atoms))

    states, arcs = list(case.starts), []
    assert facts.initial == letter(states[0])
    for number, state in zip(range(60), states, strict=False):
        for actors, _, target in case.steps(state):
            step = facts.sums.transitions[actors[0]] if actors else facts.stutter
            assert facts.steps_between(letter(state), letter(target)) >> step & 1
            states += [target] * (target not in states)
            arcs.append((number, states.index(target), step))
    for part in sccs(arcs):
        steps = bits(step for _, _, step in part)
        assert facts.recurring(steps) == steps


def judge_certificate(seed, path):
    """The whole prover. Its proof of one property must not pass for one of another that is false."""
    rng = random.Random(seed)
    case = KINDS[seed % len(KINDS)](rng)
    (plain, own), (other, own_other) = random_property(rng, case.names), random_property(rng, case.names)
    fairness = rng.choice(FAIRNESS)
    if (automaton := case.automaton(fairness)) is None:
        return None
    result = check_inclusion(case.system, own, fairness=fairness, certificate=path)
    assert result.verdict == check_inclusion(automaton, plain, prover="builtin").verdict, seed
    assert verify(path, case.system, own, fairness=fairness).verdict == result.verdict, seed
    if check_inclusion(automaton, other, prover="builtin").refuted:
        assert not verify(path, case.system, own_other, fairness=fairness).proved, seed
    return result.verdict


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), 0][:2]
    seeds = range(first, first + count)
    print(Counter(map(judge_exhaustion, seeds)), Counter(map(judge_lockstep, seeds[: count // 3])), sep="\n")
    print(Counter(use for seed in seeds for use in judge_refinement(seed)), Counter(map(judge_slice, seeds)), sep="\n")
    print(*(Counter(map(judge, seeds)) for judge in (judge_sweep, judge_stubborn_sets, judge_invariant)), sep="\n")
    with tempfile.TemporaryDirectory() as folder:
        print(Counter(judge_certificate(seed, Path(folder, "c")) for seed in seeds))
