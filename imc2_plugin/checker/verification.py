"""Checks a whole certificate against the automata of its question."""

from __future__ import annotations

from collections.abc import Iterable

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.checker.certificate import Certificate, Proof, TableauProof
from imc2_plugin.checker.claims import FOURTH_VERSION, Claim, Side, claims, claims_by_dual
from imc2_plugin.checker.counterexamples import FalseCounterexampleError, confirm
from imc2_plugin.checker.proofs import InvalidProofError, check_proof
from imc2_plugin.checker.tableaux import check_tableau
from imc2_plugin.logic.specification import Specification


class InvalidCertificateError(Exception):
    """Its message names the rule that fails, and where."""


def check_certificate(certificate: Certificate, a: Automaton, b: Automaton) -> tuple[Side, Lasso] | None:
    """None if it proves every claim of its question; or the claim that its word refutes, with the word."""
    if certificate.path is not None or certificate.system_proof is not None:
        raise InvalidCertificateError(f"the form rule fails: it is about a system, which {a.name} is not")
    for side, smaller, larger in _claims(certificate, a, b):
        try:
            if certificate.word is not None:
                return side, confirm(smaller, larger, certificate.word)
            if side not in certificate.proofs:
                raise InvalidCertificateError(f"the claim rule fails: there is no proof of the claim {side!r}")
            _check(certificate.proofs[side], smaller, larger, certificate.version)
        except FalseCounterexampleError:
            continue
        except InvalidProofError as error:
            raise InvalidCertificateError(str(error)) from None
    if certificate.word is not None:
        raise InvalidCertificateError(f"the word rule fails: its word is no counterexample to {certificate.question}")
    return None


def _check(proof: Proof | TableauProof, a: Automaton, b: Automaton, version: int) -> None:
    drops_implied = version >= FOURTH_VERSION
    if isinstance(proof, Proof):
        if isinstance(a, Specification):
            a = a.translation(beside=b).automaton() if drops_implied else a.unpruned
        check_proof(proof, a.whole, b.whole)
    elif isinstance(b, Specification):
        check_tableau(proof, a, b, drops_implied)
    else:
        raise InvalidProofError("form", proof.line, f"a tableau is about a formula, which {b.name} is not")


def _claims(certificate: Certificate, a: Automaton, b: Automaton) -> Iterable[Claim]:
    if certificate.dualized is None:
        return claims(certificate.question, a, b)
    if (by_dual := claims_by_dual(a, b, certificate.dualized)) is None:
        name = (a if certificate.dualized == "a" else b).name
        raise InvalidCertificateError(f"the dual rule fails: {name} is not deterministic over propositions")
    return by_dual
