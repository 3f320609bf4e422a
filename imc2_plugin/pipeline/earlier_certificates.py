"""In the proofs of earlier releases, a formula or a never claim stands for the automaton that Spot made of it."""

from __future__ import annotations

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.checker.certificate import FIRST_VERSION, Certificate
from imc2_plugin.checker.claims import Side
from imc2_plugin.checker.verification import InvalidCertificateError, check_certificate
from imc2_plugin.contract.query import Query
from imc2_plugin.formats.never.reader import NeverClaim
from imc2_plugin.formats.with_spot.library import why_spot_is_missing
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError


def check_in_any_release(certificate: Certificate, query: Query) -> tuple[Side, Lasso] | None:
    """As `check_certificate`. Spot's automata are used only where Spot has read the text as we do."""
    sides = query.a, query.b
    if certificate.version == FIRST_VERSION and certificate.word is None:
        sides = _translated(query.a), _translated(query.b)
    pair = Query(*sides)
    try:
        return check_certificate(certificate, pair.a, pair.b)
    except InvalidCertificateError:
        if certificate.version != FIRST_VERSION or certificate.word is not None:
            raise
        by_spot = _read_by_spot(sides[0]), _read_by_spot(sides[1])
        if by_spot == sides:
            raise
    pair = Query(*by_spot)
    return check_certificate(certificate, pair.a, pair.b)


def _translated(side: Automaton) -> Automaton:
    if not isinstance(side, Specification):
        return side
    if side.reading.departs_from_spot:
        raise InvalidCertificateError(f"the form rule fails: version 1 speaks of Spot's misreading of {side.name}")
    from imc2_plugin.formats.with_spot.formulas import translate_with_spot

    return translate_with_spot(side.name, "a proof of version 1 about a formula")


def _read_by_spot(side: Automaton) -> Automaton:
    if not isinstance(side, NeverClaim) or why_spot_is_missing():
        return side
    from imc2_plugin.formats.with_spot.automata import read_with_spot
    from imc2_plugin.prover.driver import prove

    try:
        theirs = read_with_spot(side.source, "a never claim")[0]
    except InputError:
        return side
    is_same = all(prove(Query(*pair)).verdict == "included" for pair in ((side, theirs), (theirs, side)))
    checkpoint()
    return theirs if is_same else side
