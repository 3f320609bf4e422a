"""Checks a whole certificate against a system and a property."""

from __future__ import annotations

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.checker.certificate import Certificate
from imc2_plugin.checker.counterexamples import FalseCounterexampleError
from imc2_plugin.checker.proofs import InvalidProofError
from imc2_plugin.checker.systems.proofs import check_system_proof
from imc2_plugin.checker.systems.traces import confirm_trace
from imc2_plugin.checker.verification import InvalidCertificateError
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.trace import Path, Trace


def check_system_certificate(
    certificate: Certificate, system: TransitionSystem, b: Automaton, fairness: Fairness
) -> Trace | None:
    """None if it proves the property; or the trace that refutes it."""
    try:
        if certificate.path is not None:
            return confirm_trace(system, b, Path(*certificate.path), fairness)
        if certificate.system_proof is None:
            raise InvalidCertificateError("the form rule fails: it is about automata, but A is a system")
        check_system_proof(certificate.system_proof, system, b, fairness)
    except FalseCounterexampleError as error:
        raise InvalidCertificateError(f"the trace rule fails: {error}") from None
    except InvalidProofError as error:
        raise InvalidCertificateError(str(error)) from None
    return None
