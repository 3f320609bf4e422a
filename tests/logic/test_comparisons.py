"""A comparison of a term with a number holds only where some value makes it hold."""

import itertools
import json
import random
import re
from collections import Counter

import pytest

from imc2_plugin import (
    Answer,
    InputError,
    Lasso,
    Pipeline,
    PluginError,
    Query,
    System,
    accepts,
    check_complement,
    check_equivalence,
    check_inclusion,
    check_universality,
    hookimpl,
    load,
    parse,
    to_hoa,
    verify,
)
from tests.logic.formulas import random_ltl, with_fairness
from tests.support import hoa
from tests.systems.reference import net

VALUES = [-2, -1, -0.5, 0, 0.25, 0.5, 1, 2, 3]  # one for each number below, and for each stretch beside them
ANYTHING = parse(hoa("State: 0 [t] 0 {0}", ["other"]))


def random_comparison(rng):
    term, number = rng.choice("xxy"), rng.choice([-1, 0, 0.5, 2])
    relation = rng.choice(["<", "<=", "==", "!=", ">=", ">"])
    return f"{term} {relation} {number}" if rng.random() < 0.7 else f"{number} {relation} {term}"


def spelled_out(comparisons):
    """That each letter is one which some values give, for a formula in which the comparisons are quoted."""
    letters = {
        tuple(eval(text, {"x": x, "y": y}) for text in comparisons) for x, y in itertools.product(VALUES, VALUES)
    }
    cubes = [
        " & ".join(f'{"!" * (not holds)}"{text}"' for text, holds in zip(comparisons, x, strict=True)) for x in letters
    ]
    return "G(" + " | ".join(sorted(cubes)) + ")"


def test_random_questions_agree_with_the_letters_spelled_out(tmp_path):
    verdicts = Counter()
    for seed in range(150):
        rng = random.Random(seed)
        meant = dict(zip("pqr", (random_comparison(rng) for _ in range(3)), strict=True))
        texts = [rng.choice([random_ltl, with_fairness])(rng, rng.randint(2, 7)) for _ in range(2)]
        (a, b), (quoted_a, quoted_b) = (
            [re.sub(r"\b[pqr]\b", lambda name: form.format(meant[name[0]]), text) for text in texts]  # noqa: B023
            for form in ("({})", '"{}"')
        )
        possible = spelled_out(list(meant.values()))
        for check, sides, expected in [
            (check_inclusion, [a, b], f"{quoted_a} -> {quoted_b}"),
            (check_equivalence, [a, b], f"{quoted_a} <-> {quoted_b}"),
            (check_complement, [a, b], f"{quoted_a} xor {quoted_b}"),
            (check_universality, [a], quoted_a),
            (check_inclusion, [ANYTHING, b], quoted_b),
            (check_equivalence, [a, ANYTHING], quoted_a),
        ]:
            sides = [f"ltl:{side}" if isinstance(side, str) else side for side in sides]
            result = check(*sides, certificate=tmp_path / "c")
            holds = check_inclusion(f"ltl:{possible}", f"ltl:{expected}", prover="builtin").proved
            assert (result.proved, result.refuted) == (holds, not holds), (seed, check)
            assert verify(tmp_path / "c", *sides).verdict == result.verdict, (seed, check)
            assert check(*sides, samples=20).refuted == result.refuted, (seed, check)
            verdicts[holds] += 1
    assert min(verdicts.values()) > 50


@pytest.mark.parametrize(
    ("a", "b", "holds"),
    [
        ("G(x > 3)", "G(x > 2)", True),
        ("G(x > 2)", "G(x >= 3)", False),
        ("G(x>3)", "G(3.0 < (x))", True),
        ("G(x ≥ 1e2)", "G(x ≠ 99.5)", True),
        ("G(abs(a - b) < 0.1)", "G(abs(a-b) <= 0.2)", True),
        ("G((a + b) = 1)", "G(a + b > 0)", True),
        ("G(x < -0.5)", "G(x != 0)", True),
        ("G(x > 0.10000000000000000000000000000000001)", "G(x > 0.1)", True),
        ("G(x > 0.1)", "G(x >= 0.10000000000000000000000000000000001)", False),
        ("G(gear=1)", "G !(gear=2)", True),
        ("G(gear=1)", "G(gear > 0)", True),
        ("G !(gear=1)", "G(gear=0)", False),
        ("G(mode=2 -> Y(mode=1))", "!(mode > 1 & mode < 3 & mode >= 2 & mode <= 2)", True),
        # Names.
        ('G "x > 3"', "G(x > 2)", False),
        ("G(x > 3)", 'G "x > 3" & G(x > 2)', False),
        ("G(x < y)", "G(y > x)", False),
        ("G(kgs = (kias + wind))", "F(kgs=(kias+wind))", True),
        ("G(p=1)", "G p", True),
        ("G(p=0) & F(p=1 | q)", "G !p & F q", True),
        ("G(a=1 * b=0)", "G(a & !b)", True),
    ],
)
def test_what_follows_from_what(a, b, holds):
    result = check_inclusion(f"ltl:{a}", f"ltl:{b}", prover="builtin")
    assert (result.proved, result.refuted) == (holds, not holds)
    assert not any("could also be" in warning for warning in result.warnings)


def test_the_names_of_an_automaton_or_a_model_keep_their_own_meanings():
    odd = parse(hoa("State: 0 [0 & !1] 0 {0}", ["x > 3", "x > 2"]))
    assert check_inclusion(odd, "ltl:G(x>3 -> x>2)").refuted
    model = System(0, lambda _: [], {"gear": bool, "n > 1": bool, "n < 0": lambda _: True})
    assert check_inclusion(model, "ltl:G(gear=0 & !(gear=1) & (n > 1 | n < 0))", prover="builtin").proved


def test_a_number_that_could_be_a_proposition_gets_a_warning():
    result = check_universality("ltl:G(gear=0 | gear=1)")
    assert result.refuted
    assert "gear is read as a number" in result.warnings[0]
    assert load("ltl:G(p=1)").propositions == ("p",)


@pytest.mark.parametrize(
    ("text", "warning"),
    [("G valid(x, 2)", "valid(x, 2) is read as the name"), ("G(x = y * (a + b))", "could also be")],
)
def test_a_doubtful_reading_gets_a_warning(text, warning):
    assert warning in load(f"ltl:{text}").warnings[0]


def test_the_report_shows_values(imc2):
    output = imc2("check", "ltl:x = 7 & XG(x > 1.5 & x < 2)", "ltl:F(x < 0)")[1]
    assert re.search(r"values +x: 7; cycle\{1\.75\}", output)


def test_the_automaton_has_only_possible_letters():
    automaton = parse(to_hoa("ltl:G(x > 3 | x < 1)"))
    assert accepts(automaton, Lasso([], [{"x > 3"}]))
    assert not accepts(automaton, Lasso([], [{"x > 3", "x < 1"}]))


def test_an_impossible_word_refutes_nothing():
    impossible = Lasso([], [{"x > 3"}])

    class Naive:
        @hookimpl
        def imc2_precheck(self, query):
            return Answer.not_included(impossible)

    with pytest.raises(PluginError, match="impossible"):
        Pipeline([Naive()]).check_inclusion(ANYTHING, "ltl:G(x > 3 -> x > 2)")
    assert accepts(parse(to_hoa(Query(ANYTHING, load("ltl:G(x > 3 -> x > 2)")).b)), impossible)


def test_an_outside_prover_agrees(spot):
    options = {"prover": "spot", "strategy": "paper", "samples": 1}
    assert check_inclusion("ltl:G(x > 3)", "ltl:G(x > 2)", **options).proved
    assert check_inclusion(ANYTHING, "ltl:G(x > 3 -> x > 2)", **options).proved


@pytest.mark.parametrize("version", [2, 4])
def test_an_earlier_certificate_is_read_as_its_release_did(version, write):
    lines = [["imc2-certificate", version, "inclusion"], ["word", [], [["x > 3"]]], ["end"]]
    result = verify(write("c", "\n".join(map(json.dumps, lines))), "ltl:G(x > 3)", "ltl:G(x > 2)")
    assert result.refuted == (version == 2) == any("knew nothing of the values" in x for x in result.warnings)


def test_many_terms_do_not_multiply():
    a, b = (" & ".join(f"G(x{n} > {bound})" for n in range(40)) for bound in (3, 2))
    assert check_inclusion(f"ltl:{a}", f"ltl:{b}", prover="builtin", max_memory=100).proved


def test_against_a_net_arithmetic_takes_parentheses():
    system = net({"a": 3, "b-1": 0, "b": 9}, {"go": ({"a": 1}, {"b-1": 2})})
    for formula, holds in [("2*(a + 1) + b-1 = 8", True), ("(a - (3 - a)) <= 2", False), ("(2*a + (b-1)) = 6", True)]:
        assert check_inclusion(system, f"ltl:G({formula})", prover="builtin").proved == holds
    with pytest.raises(InputError, match="multiplies two places"):
        check_inclusion(system, "ltl:G((a + 1) * (b) > 0)")
