"""Certificates about formulas: those of this release, tampered ones, and those of the last."""

import json
import random
import sys
from collections import Counter
from pathlib import Path

import pytest

from imc2_plugin import InputError, check_inclusion, parse, verify
from tests.logic.formulas import random_ltl, with_fairness
from tests.support import EXAMPLES, always, random_model

FOLDER = Path(__file__).parent
RESPONSE, FAIR = "ltl:G(request -> F grant)", "ltl:(GF request -> GF grant) & G(grant -> F(grant | X request))"
STORED = {
    "formulas": ["ltl:G(a -> X(b U c)) & FG !c", "ltl:FG !a | G(b xor c xor a xor d xor e xor f xor g)"],
    "formula-a": ["ltl:G grant | G(request -> X grant)", EXAMPLES / "response.hoa"],
    "window-a": ["ltl:G(request -> F[0:2] grant)", EXAMPLES / "response.hoa"],
    "windows": ["ltl:G(a -> F[0:2] b)", "ltl:G(a -> F[0:3] b)"],
    "formula-b": [EXAMPLES / "response.hoa", FAIR],
    "spaced-value": ["ltl:G(x = 1)", "ltl:F(x = 1)"],
    "formula-in-ba": ["ltl:G(a & !b)", FOLDER.parent / "typed" / "inputs" / "often-a.ba"],
}


@pytest.mark.parametrize("name", STORED)
def test_stored_certificates_verify_without_spot(monkeypatch, name):
    monkeypatch.setitem(sys.modules, "spot", None)
    assert verify(FOLDER / "version2" / f"{name}.cert", *STORED[name]).proved


@pytest.mark.parametrize(
    ("name", "sides"),
    [("response", [EXAMPLES / "response.hoa", RESPONSE]), ("claim", [FOLDER / "by_spot" / "claim.pml"] * 2)],
)
def test_certificates_about_spots_automata_still_verify(spot, imc2, name, sides):
    assert imc2("verify", FOLDER / "by_spot" / f"{name}.cert", *sides, "--expect", "included")[0] == 0


def test_spots_misreading_certifies_nothing(spot):
    """Spot takes else for a proposition, and cuts Grant in two."""
    claim, certificate = FOLDER / "by_spot" / "else.pml", FOLDER / "by_spot" / "else.cert"
    assert check_inclusion(claim, "ltl:alarm | F else").refuted
    assert verify(certificate, claim, "ltl:alarm | F else").verdict == "unknown"
    assert "misreading" in verify(certificate, 'ltl:G "Grant"', "ltl:F Grant").reason


def test_an_old_proof_about_a_formula_says_that_it_needs_spot(monkeypatch):
    monkeypatch.setitem(sys.modules, "spot", None)
    with pytest.raises(InputError, match="a proof of version 1 about a formula needs Spot"):
        verify(FOLDER / "by_spot" / "response.cert", EXAMPLES / "response.hoa", RESPONSE)


def test_a_proof_is_of_no_use_for_a_false_claim(tmp_path):
    """Each pair that a false claim could need is offered, so that the later rules are reached too."""
    path, rules = tmp_path / "proof", Counter()
    for seed in range(300):
        rng = random.Random(seed)
        formula = "ltl:" + (with_fairness if seed % 2 else random_ltl)(rng, 5)
        good, bad = (parse(random_model(rng, states=2).text) for _ in range(2))
        if not (check_inclusion(good, formula, certificate=path).proved and check_inclusion(bad, formula).refuted):
            continue
        lines = [json.loads(line) for line in path.read_text().splitlines()]
        sets = [line[2] for line in lines if line[0] == "pair"] + [[]] * rng.randrange(2)
        pairs = [["pair", state, formulas] for state in range(bad.num_states) for formulas in sets]
        others = [line for line in lines[:-1] if line[0] != "pair"]
        path.write_text("\n".join(map(json.dumps, [*others, *pairs, ["end"]])))
        result = verify(path, bad, formula)
        assert result.verdict == "unknown", seed
        rules[result.reason.split()[1]] += 1
    assert min(rules[rule] for rule in ("start", "closure", "cycle")) > 0


def test_a_cycle_counts_if_some_of_its_letters_keep_to_the_fairness(write):
    lines = [["imc2-certificate", 2, "inclusion"], ["tableau", "a"], ["atom", "p"], ["subformula", "true", []]]
    lines += [["subformula", "U", [1, 0]], ["subformula", "!", [2]], ["subformula", "U", [1, 3]], ["pair", 0, [4]]]
    proof = write("proof", "\n".join(map(json.dumps, [*lines, ["end"]])))
    assert verify(proof, "ltl:true", "ltl:GF p").reason.startswith("the cycle rule")


def test_a_tableau_is_only_about_a_formula(tmp_path):
    check_inclusion(EXAMPLES / "response.hoa", RESPONSE, certificate=tmp_path / "proof")
    assert "is about a formula" in verify(tmp_path / "proof", *[EXAMPLES / "response.hoa"] * 2).reason
    assert "normal form" in verify(tmp_path / "proof", EXAMPLES / "response.hoa", "ltl:G grant").reason


def test_a_certificate_says_where_its_release_read_a_name(spot, write):
    refutation = write("word", '["imc2-certificate",1,"inclusion"]\n["word",[],[["ff"]]]\n["end"]\n')
    result = verify(refutation, "ltl:G ff", "ltl:G req")
    assert (result.refuted, "took for names 'ff'" in result.warnings[0]) == (True, True)
    assert (
        "took for names 'x = 1'" in verify(FOLDER / "version2/spaced-value.cert", *STORED["spaced-value"]).warnings[0]
    )
    formula = "ltl:G!(eats0=1 & eats1 = 1)"
    assert verify(FOLDER / "version3/equalities.cert", EXAMPLES / "philosophers.pnml", formula).proved


def test_a_label_with_too_many_cubes_is_kept_as_a_formula(tmp_path):
    def always_one_of_each(pairs):
        return parse(always("&".join(f"({2 * n}|{2 * n + 1})" for n in pairs), 28))

    a, formula = always_one_of_each(range(14)), "ltl:G(p0 | p1)"
    assert not isinstance(a.labels[0], tuple)
    assert check_inclusion(a, formula, certificate=tmp_path / "proof").proved
    assert verify(tmp_path / "proof", a, formula).proved
    assert verify(tmp_path / "proof", always_one_of_each(range(1, 14)), formula).verdict == "unknown"
