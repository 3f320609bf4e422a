"""Whatever the propositions, places and letters are called, the verdict stays, or a message names the word."""

import random
import re
from collections import Counter

import pytest

from imc2_plugin import Automaton, InputError, Network, System, check_inclusion, parse
from tests.logic.formulas import random_ltl
from tests.support import random_model
from tests.systems.reference import pnml

OPERATORS = "X F G U W R V M Y O S not next always eventually until release and or xor implies equivalent"
THEIR_PREFIXES = "GF FG XX Fa Ga FP1 FIFO GO Grant Xor Ready R1 M0 U1 Until Wait Falsely notice nextU orU"
KEYWORDS = "tt ff true false True FALSE 0 1 deadlock enabled cycle active never"
OTHERS = ["P 1", "P1", "door open", "a b", "s=0", "s=1", "s", "a", "P-1", "x > 1", "f(x)", "G(a)", "a|b", "X[2]", "Tür"]
AWKWARD = [*OPERATORS.split(), *THEIR_PREFIXES.split(), *KEYWORDS.split(), *OTHERS]
UNARY = ["!", "X", "F", "G", "not", "next", "always", "eventually", "GF", "FG"]
BINARY = ["&", "|", "->", "U", "W", "R", "M", "and", "or", "until", "xor"]
PLAIN = ("p", "q", "r")


def over_propositions(rng, names):
    model = random_model(rng, PLAIN)
    used = [*model.propositions, *(name for name in PLAIN if name not in model.propositions)]
    return parse(model._replace(propositions=[names[name] for name in used]).text)


def over_letters(rng, names):
    edges = [(rng.randrange(3), names[letter], rng.randrange(3)) for letter in PLAIN * 2]
    return Automaton.from_transitions(edges, initial=[0], accepting=rng.sample(range(3), 2))


def network(rng, names):
    return Network({"one": over_letters(rng, names), "two": over_letters(rng, names)})


def net(rng, names):
    places = list(names.values())
    transitions = {f"t{n}": ({rng.choice(places): 1}, {rng.choice(places): 1}) for n in range(4)}
    return parse(pnml({place: rng.randint(0, 2) for place in places}, transitions))


def model(rng, names):
    targets, truth = [rng.sample(range(4), 2) for _ in range(4)], [rng.sample(range(4), 2) for _ in PLAIN]
    predicates = {name: true.__contains__ for name, true in zip(names.values(), truth, strict=True)}
    return System(0, lambda state: enumerate(targets[state]), predicates)


def outcome(kind, seed, names, spelled):
    """The verdict, or None for an error; and all that was said."""
    rng = random.Random(seed)
    side = kind(rng, names)
    atoms = ["{p}", "{q}", "{r}"] + ["{p} >= 1", "{q}=1", "{r} + {p}<2"] * (kind is net)
    template = re.sub("true|false", "{p}", random_ltl(rng, rng.randint(2, 7), atoms, UNARY, BINARY))
    formula = "ltl:" + template.format(**{plain: spelled(name) for plain, name in names.items()})
    is_left = kind in (over_propositions, over_letters) and rng.random() < 0.4
    try:
        result = check_inclusion(*([formula, side] if is_left else [side, formula]), prover="builtin")
    except InputError as error:
        return None, str(error)
    return result.verdict, " ".join(warning.removeprefix(formula) for warning in result.warnings)


@pytest.mark.parametrize("kind", [over_propositions, over_letters, network, net, model])
def test_renaming_changes_no_verdict_in_silence(kind):
    tally = Counter()
    for seed in range(300):
        names = dict(zip(PLAIN, random.Random(-seed).sample(AWKWARD, 3), strict=True))
        expected, _ = outcome(kind, seed, dict(zip(PLAIN, PLAIN, strict=True)), str)
        assert outcome(kind, seed, names, '"{}"'.format)[0] == expected, (seed, names)
        if kind is net and {"0", "1"} & set(names.values()):
            continue  # in a comparison, a number is a number
        verdict, said = outcome(kind, seed, names, str)
        assert verdict == expected or any(name in said for name in names.values()), (seed, names, said)
        tally[expected if verdict == expected else "message"] += 1
    assert min(tally["included"], tally["not-included"]) > 40
    assert tally["message"] < 15
