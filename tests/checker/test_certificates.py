"""Certificates from end to end, and the checker against tampering."""

import copy
import gzip
import json
import random
from collections import Counter
from pathlib import Path

import pytest

from imc2_plugin import InputError, check_inclusion, parse, to_ba, verify
from imc2_plugin.checker.certificate import Goal
from imc2_plugin.checker.label_logic import LabelLogic
from imc2_plugin.checker.obligations import Obligations
from imc2_plugin.checker.verification import InvalidCertificateError
from tests.naive_prover import TooLargeError, mutated, naive_includes, near_miss
from tests.proving import METHODS, certificate_lines, check_lines, run
from tests.support import EVERYTHING, EXAMPLES, FIGURE1_A, FIGURE1_B, hard_pair, hoa

OFTEN, RARELY = "0\na,0->1\nb,0->0\na,1->1\nb,1->0\n1\n", "0\na,0->0\nb,0->0\nb,0->1\nb,1->1\n1\n"
ARBITER, RESPONSE = EXAMPLES / "arbiter.hoa", EXAMPLES / "response.hoa"


@pytest.fixture
def proof(tmp_path):
    return tmp_path / "proof.cert"


@pytest.mark.parametrize("name", ["proof.cert", "proof.cert.gz"])
@pytest.mark.parametrize(
    ("command", "texts", "verdict"),
    [
        ("check", [OFTEN, EVERYTHING], "included"),
        ("check", ["[0]", OFTEN], "included"),
        ("check", [OFTEN, RARELY], "not-included"),
        ("equiv", [RARELY, RARELY], "equivalent"),
        ("equiv", [OFTEN, EVERYTHING], "not-equivalent"),
        ("universal", [EVERYTHING], "universal"),
        ("universal", [OFTEN], "not-universal"),
        ("complement", [OFTEN, RARELY], "complement"),
        ("complement", [OFTEN, OFTEN], "not-complement"),
        ("complement", [OFTEN, EVERYTHING], "not-complement"),
        ("check", [OFTEN, hoa("State: 0 {0} [0 | 1] 0", "ab")], "included"),
    ],
)
def test_each_verdict_has_a_certificate(imc2, write, tmp_path, name, command, texts, verdict):
    files, proof = [write(f"{n}.ba", text) for n, text in enumerate(texts)], tmp_path / "out" / name
    proof.parent.mkdir()
    assert imc2(command, *files, "--certificate", proof)[0] == verdict.startswith("not-")
    assert list(proof.parent.iterdir()) == [proof]
    assert proof.read_bytes().startswith(b"\x1f\x8b" if name.endswith(".gz") else b'["imc2-certificate",1,')
    code, out, _ = imc2("verify", proof, *files, "--json")
    assert (code, json.loads(out)["verdict"], json.loads(out)["valid"]) == (0, verdict, True)
    assert (
        f"VALID  The certificate shows the verdict {verdict.replace('-', ' ').upper()}."
        in imc2("verify", proof, *files)[1]
    )


def test_the_content_decides(imc2, write, proof):
    a, b = write("a.ba", RARELY), write("b.ba", RARELY)
    imc2("check", a, b, "--certificate", proof)
    initial, *edges, accepting = RARELY.split()
    resaved = "\r\n\r\n".join(["% a comment", initial, *edges[::-1], accepting])
    assert imc2("verify", proof, a, write("b.ba.gz", gzip.compress(resaved.encode())))[0] == 0
    assert imc2("verify", write("crlf", proof.read_text().replace("\n", "\r\n")), a, b)[0] == 0
    code, out, _ = imc2("verify", proof, a, write("less.ba", RARELY.replace("b,0->1\n", "")))
    assert (code, "INVALID" in out, "the step rule fails at line" in out) == (1, True, True)


def test_a_word_is_checked_against_the_question(proof):
    check_inclusion(ARBITER, RESPONSE, certificate=proof)
    assert (
        verify(proof, ARBITER, RESPONSE).counterexample
        == check_inclusion(ARBITER, RESPONSE, prover="auto").counterexample
    )
    assert "the word rule fails" in verify(proof, RESPONSE, ARBITER).reason
    proof.write_text('["imc2-certificate",1,"universality"]\n["word",[],["c"]]\n["end"]')
    assert "the word rule fails" in verify(proof, parse(EVERYTHING)).reason


def test_a_proof_has_to_start_in_initial_states(proof):
    b = "State: 0 {0} [t] 0 State: 1 [t] 1"
    check_inclusion(a := parse(hoa("State: 0 {0} [t] 0")), parse(hoa(b)), certificate=proof)
    assert "the start rule fails" in verify(proof, a, parse(hoa(b).replace("Start: 0", "Start: 1"))).reason


def test_a_proof_of_one_direction_is_no_proof_of_equivalence(proof):
    check_inclusion(FIGURE1_B, FIGURE1_A, certificate=proof)
    proof.write_text(proof.read_text().replace("inclusion", "equivalence"))
    assert verify(proof, FIGURE1_B, FIGURE1_A).reason == "the claim rule fails: there is no proof of the claim 'b'"


def test_without_a_verdict_no_file_is_touched(proof):
    proof.write_text("older")
    result = check_inclusion(*hard_pair(), certificate=proof, timeout=0.2)
    assert (result.verdict, proof.read_text(), len(list(proof.parent.iterdir()))) == ("unknown", "older", 1)
    assert "is not written" in result.warnings[0]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--certificate", "/no/such/folder/proof"], "its directory does not exist"),
        (["--certificate", FIGURE1_A], "would be overwritten"),
        (["--certificate", "-"], "an ordinary file"),
        (["--certificate", "proof", "--prover", "rabit"], "only the built-in prover"),
    ],
)
def test_what_cannot_be_written_is_refused_first(imc2, flags, cause):
    code, out, error = imc2("check", FIGURE1_B, FIGURE1_A, *flags)
    assert (code, out, cause in error) == (2, "", True)


OPENING = '["imc2-certificate",1,"inclusion"]\n["proof","a"]\n'


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "the file is empty"),
        (OFTEN, 1, "not a certificate"),
        ('["imc2-certificate",5,"inclusion"]', 1, "has version 5"),
        ('["imc2-certificate",1,["inclusion"]]', 1, "known question"),
        (OPENING, 2, "cut short"),
        (OPENING + '["letter","a', 3, "cut short"),
        (OPENING + '["end"]\n["end"]', 4, "after the end"),
        (OPENING + '["node",0,0,[],null,[]]', 3, "given the macrostate 0"),
        (OPENING + '["marks",0]', 3, "expected a list"),
        ('["imc2-certificate",1,"inclusion"]\n["letter","a"]', 2, "belongs in a proof"),
        ('["imc2-certificate",2,"inclusion"]\n["proof","a"]\n["atom","p"]', 3, "belongs in a tableau"),
        (OPENING + '["marks",[true]]', 3, "whole number"),
        (OPENING + '["marks",[' + "9" * 5000 + "]]", 3, "JSON"),
        (
            OPENING + '["letter","a"]\n["marks",[]]\n["macrostate",[],{}]\n["node",0,0,[[0,0,1]],null,[]]\n["end"]',
            6,
            "not there",
        ),
        (OPENING + "[" * 10**6, 3, "JSON"),
        (OPENING + '["marks",[' + "0," * 11_000_000 + "0]]", 3, "limit"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_malformed_certificate_is_bad_input(imc2, write, text, line, cause):
    code, out, error = imc2("verify", write("bad", text), FIGURE1_B, FIGURE1_A)
    assert (code, out) == (2, "")
    assert f"bad:{line}: " in error
    assert cause in error


def test_the_number_of_automata_has_to_fit(proof):
    check_inclusion(FIGURE1_B, FIGURE1_A, certificate=proof)
    with pytest.raises(InputError, match="is about two automata"):
        verify(proof, FIGURE1_B)


@pytest.mark.parametrize("stored", sorted(Path(__file__).parent.glob("version1/*.cert")), ids=lambda path: path.stem)
def test_stored_certificates_still_verify(stored):
    result = verify(stored, *sorted(stored.parent.glob(f"{stored.stem}-?.*")))
    assert result.refuted if stored.stem == "word" else result.proved


def tampered(rng, lines):
    lines = copy.deepcopy(lines)
    line = rng.choice(lines[2:-1] or [["none"]])
    kind, choice = line[0], rng.randrange(4)
    if kind == "node" and rng.random() < 0.25:
        line[4:] = rng.choice([[None, line[5]], [rng.randrange(2), line[5]], [line[4], [*line[5], rng.randrange(6)]]])
    elif kind == "node" and line[3]:
        arc = rng.choice(line[3])
        if choice < 2:
            line[3].remove(arc)
        else:
            arc[rng.randrange(3)] = rng.randrange(4)
    elif kind == "macrostate" and (choice == 0 or not line[2]):
        line[1].append(rng.randrange(4))
    elif kind == "macrostate":
        name = rng.choice(list(line[2]))
        if choice == 1:
            line[2][rng.choice(["0.0", "1.0", "1.1", "2.0", "game"])] = line[2].pop(name)
        else:
            rng.choice(line[2][name]).append(rng.randrange(4))
    elif kind in ("goal", "case"):
        line[1 + choice % 2] = [rng.choice(["0", "1", "!0"])] * (choice // 2)
    elif kind == "run":
        line[rng.randint(1, 3)] = rng.randrange(3)
    elif kind == "letter":
        line[1] = rng.sample(["p", "q"], choice % 3)
    elif line in lines:
        lines.remove(line)
    return lines


def test_whatever_the_checker_accepts_is_true():
    """Certificates and automata are both changed. Only a false claim can show a fault, so those are counted."""
    rules, accepted = Counter(), 0
    for seed in range(220):
        rng = random.Random(seed)
        models = near_miss(rng, states=2)
        portfolio = run(*(parse(model.text) for model in models), rng.choice(list(METHODS)), 100_000)
        if portfolio.proof is None:
            continue
        valid = certificate_lines(portfolio.pair, portfolio.proof)
        for _ in range(6):
            changed = [mutated(rng, model) if rng.random() < 0.6 else model for model in models]
            try:
                is_true = naive_includes(*changed, most_profiles=150)
            except TooLargeError:
                continue
            automata, lines = [parse(model.text) for model in changed], valid
            for _ in range(2 if is_true else 25):
                try:
                    check_lines(lines, *automata)
                except InvalidCertificateError as error:
                    rules[str(error).split()[1]] += not is_true
                except InputError:
                    pass
                else:
                    assert is_true, (seed, lines)
                    accepted += 1
                lines = tampered(rng, rng.choice([valid, lines]))
    assert accepted > 100
    assert min(rules[rule] for rule in ("form", "goal", "start", "step", "cover", "branch", "cycle")) > 5


def test_names_are_only_text(write, proof):
    text = to_ba(parse('[a "b"\\ é]\n"x",[a "b"\\ é]->[a "b"\\ é]\n[a "b"\\ é]\n'))
    path = write("a.ba", text)
    assert check_inclusion(path, path, certificate=proof).proved
    assert verify(proof, path, path).proved


@pytest.mark.parametrize("question", ["inclusion", "equivalence", "complement"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_pair_that_no_check_takes_has_no_certificate(imc2, write, question, order):
    """Read as a valuation, no letter of the BA file is the word's, though both automata accept every word."""
    spelled = "0\n!p & !q,0->0\np,0->0\nq,0->0\np & q,0->0\n0\n"
    files = [write("a.hoa", hoa("State: 0 {0} [t] 0", "p")), write("b.ba", spelled)][::order]
    word = write("word", f'["imc2-certificate",1,"{question}"]\n["word",[],[[]]]\n["end"]\n')
    assert imc2("verify", word, *files) == (2, "", imc2("check", *files)[2])


@pytest.mark.parametrize(("expected", "code"), [("not-included", 0), ("included", 1), ("not-equivalent", 1), ("no", 2)])
def test_a_script_can_expect_a_verdict(imc2, proof, expected, code):
    check_inclusion(ARBITER, RESPONSE, certificate=proof)
    ours, out, _ = imc2("verify", proof, ARBITER, RESPONSE, "--expect", expected)
    assert (ours, "UNEXPECTED" in out) == (code, code == 1)
    assert imc2("verify", proof, RESPONSE, ARBITER, "--expect", "not-included")[0] == 1


def test_a_reset_does_not_count_on_a_cycle_that_breaks_the_slot():
    """On each round of A's one word, a run of B takes an accepting edge and dies."""
    a, b = parse("0\na,0->1\nb,1->0\n0\n"), parse("0\n1\na,0->0\nb,0->0\nb,0->1\na,1->2\n1\n")
    lines = [["imc2-certificate", 1, "inclusion"], ["proof", "a"], ["letter", "a"], ["letter", "b"], ["marks", [0]]]
    lines += [["marks", []], ["goal", [], ["0"]], ["run", "1", 0, 0], ["run", "2", 0, 0]]
    lines += [["macrostate", ["0", "1"], {"x": [[0], []]}], ["macrostate", ["0", "2"], {"x": [[1], []]}]]
    lines += [["node", "0", 0, [[0, 0, 1]], None, []], ["node", "1", 1, [[1, 1, 0]], None, []], ["end"]]
    with pytest.raises(InvalidCertificateError, match="the cycle rule"):
        check_lines(lines, a, b)


def test_a_slot_with_no_run_proves_nothing():
    """Its runs are all good, as there are none. B has a run on the word, but accepts nothing."""
    a, b = parse("0\na,0->0\n0\n"), parse("0\na,0->0\na,1->1\n1\n")
    lines = [["imc2-certificate", 1, "inclusion"], ["proof", "a"], ["letter", "a"], ["marks", [0]]]
    lines += [["macrostate", ["0"], {"x": [[], []]}], ["node", "0", 0, [[0, 0, 0]], None, []], ["end"]]
    with pytest.raises(InvalidCertificateError, match="the cycle rule"):
        check_lines(lines, a, b)


def test_a_case_owes_no_edge_that_is_on_no_cycle():
    a = b = parse("0\na,0->1\na,1->1\n1\n")
    with LabelLogic(a, b) as logic:
        obligations, any_case = Obligations(a, logic), Goal((), (), line=0)
        entering, looping = ((source, 1, marks) for source in (0, 1) for _, _, marks in logic.edges(a, source))
        assert obligations.includes(entering, None)
        assert not obligations.includes(entering, any_case)
        assert obligations.includes(looping, any_case)
