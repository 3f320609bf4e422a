"""One small proof is valid for one pair. Each change to the pair makes its claim false, and one rule has to notice."""

import pytest

from imc2_plugin import check_inclusion, parse
from imc2_plugin.checker.verification import InvalidCertificateError
from tests.proving import check_lines
from tests.support import hoa

A = hoa("State: 0 [0] 1 {0} State: 1 [!0] 0 {0}", "p")
B = hoa("State: 0 [0] 0 {0} [!0] 0 {0}", "p", "2 Inf(0) & Fin(1)")
PROOF = [
    ["imc2-certificate", 1, "inclusion"],
    ["proof", "a"],
    ["goal", ["1"], ["0"]],
    ["run", 0, 0, 0],
    ["macrostate", [0], {"only": [[0], []]}],
    ["letter", ["p"]],
    ["letter", []],
    ["marks", [0]],
    ["node", 0, 0, [[0, 0, 1]], None, []],
    ["node", 1, 0, [[1, 0, 0]], None, []],
    ["end"],
]


def test_the_proof_is_valid_for_its_own_pair():
    assert check_lines(PROOF, parse(A), parse(B)) is None


@pytest.mark.parametrize(
    ("a", "b", "rule"),
    [
        pytest.param(A.replace("[0]", "[t]"), B.replace("[!0] 0 {0}", "[!0] 0"), "cover", id="A has a letter more"),
        pytest.param(A, B.replace("Fin(1)", "Inf(1)"), "goal", id="B asks for another colour"),
        pytest.param(A, B.replace(" {0}", ""), "cycle", id="the slot is kept, and never reset"),
        pytest.param(A, B.replace("[!0] 0 {0}", "[!0] 0 {1}"), "cycle", id="the slot breaks after each reset"),
    ],
)
def test_it_proves_no_false_claim(a, b, rule):
    a, b = parse(a), parse(b)
    assert check_inclusion(a, b).refuted
    with pytest.raises(InvalidCertificateError, match=f"the {rule} rule fails"):
        check_lines(PROOF, a, b)
