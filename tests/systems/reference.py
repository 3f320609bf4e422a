"""Random small systems, each with its automaton, which is unfolded here in the most naive way.

python -m tests.systems.reference COUNT [FIRST_SEED] compares their verdicts at length.
"""

import itertools
import random
import sys
from collections import Counter
from typing import NamedTuple

from imc2_plugin import Automaton, Network, System, check_inclusion, parse, to_hoa
from imc2_plugin.systems.dead_ends import with_repeated_dead_ends
from tests.logic.formulas import random_ltl, with_fairness
from tests.support import hoa, random_model

ATOMS = ("p", "q", "r")


def pnml(marking, transitions):
    """Each transition is (takes, gives) or (takes, gives, inhibitors), which map places to weights."""
    nodes = [f'<place id="{x}"><initialMarking><text>{n}</text></initialMarking></place>' for x, n in marking.items()]
    for name, (takes, gives, *rest) in transitions.items():
        nodes.append(f'<transition id="{name}"/>')
        arcs = [(x, name, n, "") for x, n in takes.items()] + [(name, x, n, "") for x, n in gives.items()]
        arcs += [(x, name, n, ' type="inhibitor"') for inhibitors in rest for x, n in inhibitors.items()]
        nodes += [
            f'<arc id="" source="{source}" target="{target}"{kind}><inscription><text>{n}</text></inscription></arc>'
            for source, target, n, kind in arcs
        ]
    return '<pnml>\n<net id="n"><page id="g">\n' + "\n".join(nodes) + "\n</page></net></pnml>"


def net(marking, transitions):
    return parse(pnml(marking, transitions))


class Case(NamedTuple):
    system: Automaton
    names: dict  # what p, q and r are called in it
    starts: list
    steps: object  # from a state to (who moves, the true atoms, the next state)
    rejecting: object = lambda state: ()

    def automaton(self, fairness):
        """None if it is too large."""
        states, edges = list(dict.fromkeys(self.starts)), []
        for state in states:
            if len(states) > 150:
                return None
            steps = list(self.steps(state))
            able = {actor for actors, _, _ in steps for actor in actors}
            for actors, true, target in steps:
                states += [target] * (target not in states)
                waiting = able - set(actors) if fairness else set()
                owing = {("accept", x) for x in self.rejecting(state)}
                if fairness == "strong":
                    owing |= {("able", x) for x in waiting} | {("moves", x) for x in actors}
                else:
                    owing |= {("move", x) for x in waiting}
                edges.append((states.index(state), true, states.index(target), owing))
        sets = sorted(set().union(*(edge[3] for edge in edges)), key=str) or [("none", None)]
        wishes = []
        for number, (duty, who) in enumerate(sets):
            if duty == "able":
                served = f"Inf(!{sets.index(('moves', who))})" if ("moves", who) in sets else "f"
                wishes.append(f"(Fin(!{number}) | {served})")
            elif duty != "moves":
                wishes.append(f"Inf({number})")
        body = "\n".join(  # an edge is in each set that it does not owe
            f"State: {number}\n"
            + "\n".join(
                "[" + "&".join("!" * (x not in true) + str(i) for i, x in enumerate(ATOMS)) + f"] {target} "
                "{" + " ".join(str(i) for i, duty in enumerate(sets) if duty not in owing) + "}"
                for source, true, target, owing in edges
                if source == number
            )
            for number in range(len(states))
        )
        text = hoa(body, ATOMS, f"{len(sets)} " + "&".join(wishes or "t"))
        return parse(text.replace("Start: 0\n", "".join(f"Start: {i}\n" for i in range(len(set(self.starts))))))


def random_net(rng, with_firing=False):
    places = [f"s{n}" for n in range(rng.randint(2, 5))]

    def arcs(*counts):
        return {x: rng.choice([1, 1, 1, 2]) for x in rng.sample(places, rng.choice(counts))}

    marking = {x: rng.choice([0, 1, 1, 2]) for x in places}
    transitions = {f"t{n}": (arcs(1, 1, 2), arcs(1, 1, 1, 2), arcs(0, 0, 0, 1)) for n in range(rng.randint(2, 7))}

    def enabled(tokens):
        return [
            name
            for name, (takes, _, inhibitors) in transitions.items()
            if all(tokens[x] >= n for x, n in takes.items()) and all(tokens[x] < n for x, n in inhibitors.items())
        ]

    def atom():
        x, y, t, n = *rng.sample(places, 2), rng.choice(list(transitions)), rng.randint(0, 2)
        relation = rng.choice(["<", "<=", "==", "!=", ">", ">="])
        return rng.choice(
            [
                (x, lambda tokens: tokens[x] > 0),
                (f"enabled({t})", lambda tokens: t in enabled(tokens)),
                (f"enabled(t0, {t})", lambda tokens: {"t0", t} & set(enabled(tokens))),
                ("deadlock", lambda tokens: not enabled(tokens)),
                *[(f"2*{x} - {n} {relation} {y}", lambda tokens: eval(f"2*{x} - {n} {relation} {y}", {}, tokens))] * 2,
            ]
        )

    fired = {}
    for _ in range(2 * with_firing):
        some = sorted(rng.sample(list(transitions), rng.randint(1, 2)))
        fired[f"fired({', '.join(some)})"] = some
    atoms = dict.fromkeys(fired, lambda tokens: False)
    while len(atoms) < len(ATOMS):
        atoms.update([atom()])

    def steps(state):
        tokens = dict(zip(places, state, strict=True))
        true = {x for x, holds in zip(ATOMS, atoms.values(), strict=True) if holds(tokens)}
        return [
            (
                [t],
                true | {x for x, name in zip(ATOMS, atoms, strict=True) if t in fired.get(name, ())},
                tuple(tokens[x] - transitions[t][0].get(x, 0) + transitions[t][1].get(x, 0) for x in places),
            )
            for t in enabled(tokens)
        ] or [([], true, state)]

    return Case(net(marking, transitions), dict(zip(ATOMS, atoms, strict=True)), [tuple(marking.values())], steps)


def random_python_model(rng):
    size = rng.randint(1, 9)
    true = [{x for x in ATOMS if rng.random() < 0.5} for _ in range(size)]
    table = [[(rng.choice("abc"), rng.randrange(size)) for _ in range(rng.choice([0, 1, 2, 2, 3, 3, 4]))] for _ in true]
    system = System(0, table.__getitem__, {x: lambda state, x=x: x in true[state] for x in ATOMS})

    def steps(state):
        return [([action], true[state], target) for action, target in table[state]] or [([], true[state], state)]

    return Case(system, {x: x for x in ATOMS}, [0], steps)


def random_network(rng):
    parts = {}
    for name in ["u", "v", "w"][: rng.randint(2, 3)]:
        size, letters = rng.randint(1, 3), [*rng.sample("abc", rng.randint(1, 2)), name]
        edges = [(rng.randrange(size), rng.choice(letters), rng.randrange(size)) for _ in range(rng.randint(2, 7))]
        initial = sorted({edges[0][0], rng.choice([edges[0][0], edges[0][0], edges[1][2]])})
        parts[name] = edges, initial, {state for state in range(size) if rng.random() < 0.75}
    alphabet = sorted({letter for edges, _, _ in parts.values() for _, letter, _ in edges})
    states = sorted({f"{name}.{x}" for name, (edges, _, _) in parts.items() for edge in edges for x in edge[::2]})
    names = dict(zip(ATOMS, rng.sample(alphabet + states, 3), strict=True))

    def steps(state):
        here = dict(zip(parts, state, strict=True))
        for letter in alphabet:
            sharers = [name for name, (edges, _, _) in parts.items() if any(edge[1] == letter for edge in edges)]
            options = [
                [to for source, x, to in parts[name][0] if (source, x) == (at, letter)] if name in sharers else [at]
                for name, at in here.items()
            ]
            true = {x for x in ATOMS if names[x] in [letter, *(f"{name}.{at}" for name, at in here.items())]}
            yield from ((sharers, true, target) for target in itertools.product(*options))

    def rejecting(state):
        return [name for name, at in zip(parts, state, strict=True) if at not in parts[name][2]]

    network = Network({x: Automaton.from_transitions(e, initial=i, accepting=f) for x, (e, i, f) in parts.items()})
    return Case(
        network, names, list(itertools.product(*(initial for _, initial, _ in parts.values()))), steps, rejecting
    )


def random_firing_net(rng):
    return random_net(rng, with_firing=True)


def random_resting_network(rng):
    """As the option dead_ends makes it."""
    case = random_network(rng)

    def steps(state):
        here = {f"{name}.{at}" for name, at in zip("uvw", state, strict=False)}
        return list(case.steps(state)) or [([], {x for x in ATOMS if case.names[x] in here}, state)]

    return case._replace(system=with_repeated_dead_ends(case.system), steps=steps)


KINDS = [random_net, random_python_model, random_network, random_firing_net, random_resting_network]
FAIRNESS = [None, "weak", "strong"]


def random_property(rng, names):
    """Over p, q and r, and over the system's names for them."""
    if rng.random() < 0.35:
        model = random_model(rng, states=3)
        return parse(model.text), parse(model._replace(propositions=[names[x] for x in model.propositions]).text)
    formula = rng.choice([random_ltl, random_ltl, with_fairness])(rng, rng.randint(2, 9))
    return f"ltl:{formula}", "ltl:" + formula.replace("true", "1").replace("xor", "^").translate(
        {ord(x): f'"{name}"' for x, name in names.items()}
    )


def judge(seed, **options):
    """The verdicts with and without fairness, after checking that the unfolded automata have them too."""
    rng = random.Random(seed)
    case = KINDS[seed % len(KINDS)](rng)
    plain, own = random_property(rng, case.names)
    verdicts = []
    for fairness in FAIRNESS:
        if (automaton := case.automaton(fairness)) is not None:
            result = check_inclusion(
                case.system, own, **{"strategy": "guided", "effort": 0.1, "fairness": fairness} | options
            )
            expected = check_inclusion(automaton, plain, prover="builtin")
            assert result.verdict in ("not-included", "no-counterexample"), (seed, result.reason)
            assert result.refuted == expected.refuted or (options and not result.refuted), (seed, fairness)
            verdicts.append(result.verdict)
    return tuple(verdicts)


def random_lockstep(rng):
    """A network over propositions, its product as Spot makes it, and a formula."""
    import spot

    models = [random_model(rng, states=3) for _ in range(2)]
    product = spot.translate("G(p | q | !r)")
    for model in models:
        product = spot.product(product, spot.automaton(model.with_one_start.text, trust_hoa=False))
    network = Network([*(parse(model.text) for model in models), "ltl:G(p | q | !r)"])
    return network, product, random_ltl(rng, rng.randint(2, 7))


def judge_lockstep(seed):
    """The components and the negated formula have a word in common exactly if the property fails."""
    import spot

    network, product, formula = random_lockstep(random.Random(seed))
    result = check_inclusion(network, f"ltl:{formula}", strategy="guided")
    assert result.refuted == product.intersects(spot.translate(f"!({formula})")), seed
    assert check_inclusion(parse(to_hoa(network)), f"ltl:{formula}", prover="builtin").refuted == result.refuted, seed
    return result.verdict


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), 0][:2]
    print(Counter(map(judge, range(first, first + count))))
    print(Counter(map(judge_lockstep, range(first, first + count // 3))))
