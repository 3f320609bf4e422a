"""Strong fairness, and the atom fired(t) with which a formula can spell it out."""

import random
from collections import Counter

import pytest

from imc2_plugin import Automaton, InputError, Network, Query, System, check_inclusion, load, verify
from imc2_plugin.checker.systems.monitors import monitor_of
from imc2_plugin.checker.systems.product import has_violation
from tests.systems.proving import exhausts
from tests.systems.reference import Case, net

LIVENESS = ["GF {0}", "F {0}", "FG {0}", "G({0} -> F {1})", "GF {0} -> GF {1}", "GF {0} | FG {1}"]
DOOR = net(
    {"at": 1, "away": 0, "rung": 0},
    {"go": ({"at": 1}, {"away": 1}), "come": ({"away": 1}, {"at": 1})} | {"ring": ({"at": 1}, {"rung": 1})},
)


def random_machines(rng):
    """A net whose tokens wander among few places, so that most transitions are enabled only now and then."""
    places = [f"s{n}" for n in range(3)]
    transitions = {
        f"t{n}": tuple(dict.fromkeys(rng.sample(places, size), 1) for size in [rng.choice([1] * 7 + [2])] * 2)
        for n in range(rng.randint(3, 4))
    }
    return (
        net({x: int(n == 0 or (n == 1 and rng.random() < 0.3)) for n, x in enumerate(places)}, transitions),
        places,
        transitions,
    )


def test_on_nets_it_agrees_with_the_formula_that_spells_it_out(tmp_path):
    verdicts = Counter()
    for seed in range(500):
        rng = random.Random(seed)
        system, places, transitions = random_machines(rng)
        formula = rng.choice(LIVENESS).format(*rng.sample(places, 2))
        premise = " & ".join(f"(GF enabled({t}) -> GF fired({t}))" for t in transitions)
        holds = check_inclusion(system, f"ltl:({premise}) -> ({formula})", prover="builtin").proved
        require_verdict(system, f"ltl:{formula}", holds, tmp_path / "c")
        verdicts[holds, check_inclusion(system, f"ltl:{formula}", prover="builtin", fairness="weak").proved] += 1
    assert min(verdicts[True, False], verdicts[False, False]) >= 5


def random_wanderer(rng):
    """One component that goes where it will, and others that can join it only in some of its states."""
    size = rng.randint(3, 7)
    edges = [(x, rng.choice("wwwabc"), rng.randrange(size)) for x in range(size) for _ in range(rng.randint(2, 3))]
    accepting = {x for x in range(size) if rng.random() < 0.8}
    letters = sorted({letter for _, letter, _ in edges} - {"w"})
    parts = {x: Automaton.from_transitions([(0, x, 0)], initial=[0], accepting=[0]) for x in letters}
    network = Network({"w": Automaton.from_transitions(edges, initial=[0], accepting=accepting)} | parts)

    def steps(state):
        return [(["w", x], {"pqr"[state]} if state < 3 else set(), to) for at, x, to in edges if at == state]

    model = System(
        0, lambda at: [(actors[1], to) for actors, _, to in steps(at)], {f"w.{n}": n.__eq__ for n in range(3)}
    )
    by_actions = Case(model, {}, [0], lambda at: [(actors[1:], true, to) for actors, true, to in steps(at)])
    return Case(network, {}, [0], steps, lambda state: ["w"] * (state not in accepting)), by_actions


def test_on_networks_and_models_it_agrees_with_a_streett_automaton(tmp_path):
    verdicts = Counter()
    for seed in range(150):
        rng = random.Random(seed)
        for case in random_wanderer(rng):
            formula, states = rng.choice(LIVENESS), rng.sample(range(3), 2)
            plain, own = (
                f"ltl:{formula.format(*names)}" for names in (["pqr"[n] for n in states], [f"w.{n}" for n in states])
            )
            weak, strong = (
                check_inclusion(case.automaton(x), plain, prover="builtin").proved for x in ("weak", "strong")
            )
            require_verdict(case.system, own, strong, tmp_path / "c")
            verdicts[strong, weak] += 1
    assert min(verdicts[True, False], verdicts[False, False]) >= 15


def require_verdict(system, formula, holds, path):
    """Of the guided search, the exhaustive one, the checker's walk, and the whole prover with its certificate."""
    assert check_inclusion(system, formula, fairness="strong", strategy="guided").refuted != holds
    assert check_inclusion(system, formula, fairness="strong", strategy="paper", samples=30).verdict != "unknown"
    query = Query(system, load(formula))
    assert exhausts(query, "strong") == holds != has_violation(query.a, query.b, monitor_of(query.b), "strong", None)
    assert check_inclusion(system, formula, fairness="strong", certificate=path).proved == holds
    assert verify(path, system, formula, fairness="strong").holds is holds


def test_a_certificate_holds_only_for_its_fairness(tmp_path):
    assert check_inclusion(DOOR, "ltl:F rung", fairness="weak", certificate=tmp_path / "trace").refuted
    assert "unfair to 'ring'" in verify(tmp_path / "trace", DOOR, "ltl:F rung", fairness="strong").reason
    assert check_inclusion(DOOR, "ltl:F rung", fairness="strong", certificate=tmp_path / "proof").proved
    assert "cycle rule" in verify(tmp_path / "proof", DOOR, "ltl:F rung", fairness="weak").reason


def test_a_net_inside_a_network_is_fair_too():
    network = Network({"door": DOOR, "any": "ltl:G(rung | !rung)"})
    assert check_inclusion(network, "ltl:F rung", fairness="strong", prover="builtin").proved
    assert check_inclusion(network, "ltl:F rung", fairness="weak", prover="builtin").refuted


@pytest.mark.parametrize(
    ("formula", "holds"),
    [
        ("G(fired(ring) -> at & X rung)", True),
        ("G(deadlock <-> !fired(go, come, ring))", True),
        ("G(fired(come) -> Y fired(go))", True),
        ("G(at -> fired(go))", False),
        ("G !(at & !fired(go, ring))", True),
    ],
)
def test_fired_speaks_of_the_step(formula, holds):
    assert check_inclusion(DOOR, f"ltl:{formula}", prover="builtin").holds is holds


def test_a_stem_includes_the_step_that_violates(tmp_path):
    counter = net({"n": 0}, {"up": ({}, {"n": 1}), "jump": ({"n": 3}, {"n": 9})})
    result = check_inclusion(counter, "ltl:G !fired(jump)", certificate=tmp_path / "c")
    assert (result.trace.stem, result.trace.loop) == (("up", "up", "up", "jump"), None)
    assert "no violation" in verify(tmp_path / "c", counter, "ltl:G fired(up, jump)").reason
    with pytest.raises(InputError, match="'jmp' is no transition"):
        check_inclusion(counter, "ltl:G !fired(jmp)")
