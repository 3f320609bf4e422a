"""A certificate of an earlier release speaks of its sides as that release read them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import closing, suppress

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.checker.certificate import Certificate
from imc2_plugin.checker.claims import FIRST_VERSION, FOURTH_VERSION, Side
from imc2_plugin.checker.verification import InvalidCertificateError, check_certificate
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.coding import Pair
from imc2_plugin.formats.ltl.lexemes import PAST_PREFIXES, SHORT_CONSTANTS, as_text
from imc2_plugin.formats.ltl.reader import WrittenFormula
from imc2_plugin.formats.never.reader import NeverClaim
from imc2_plugin.formats.with_spot.library import why_spot_is_missing
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError, some_of

_SPACED_VALUE = r"[a-zA-Z_.][\w.\[\]@]*+(?:\s++=\s*+|=\s++)[01](?![0-9])"  # p = 1 was a name, where p=1 was p


def check_in_any_release(certificate: Certificate, query: Query) -> tuple[Query, tuple[Side, Lasso] | None]:
    """As `check_certificate`, with the query as the certificate reads it."""
    earlier = None if certificate.version == FOURTH_VERSION else _with_earlier_names(query, certificate.version)
    if earlier is None:
        return query, _check(certificate, query)
    if certificate.version == FIRST_VERSION:  # only a release that took tt and ff for names wrote it for a formula
        return earlier, _check(certificate, earlier)
    try:
        return query, _check(certificate, query)
    except InvalidCertificateError:
        with suppress(InvalidCertificateError):
            return earlier, _check(certificate, earlier)
        raise


def _with_earlier_names(query: Query, version: int) -> Query | None:
    """None unless a formula has text that was once a name, and is none now."""
    sides, changed = [query.a, query.b], False
    for index, side in enumerate(sides):
        if isinstance(side, WrittenFormula) and side.terms:
            warning = "the release that wrote this certificate knew nothing of the values in comparisons"
            sides[index], changed = side.without_values().with_fields(warnings=(*side.doubts, warning)), True
    for index, side in enumerate(sides):
        if isinstance(side, WrittenFormula) and (names := set(_earlier_names(side, version)) - side.known):
            notes = [note for note in side.warnings if note not in side.doubts]
            earlier = side.without_values().knowing(names)
            assert isinstance(earlier, Specification)
            if taken := names.intersection(earlier.propositions):
                warning = f"{side.name}: the release that wrote this certificate took for names {some_of(taken)}"
                sides[index], changed = earlier.with_fields(warnings=(*earlier.warnings, *notes, warning)), True
    return Query(sides[0], sides[1], query.options, query.question) if changed else None


def _earlier_names(formula: WrittenFormula, version: int) -> Iterator[str]:
    if formula.formula.has_past:
        yield from PAST_PREFIXES
    if version == FIRST_VERSION:
        yield from SHORT_CONSTANTS
    elif not formula.letters_beside:
        text, spaced = formula.text.partition(":")[2], re.compile(_SPACED_VALUE)
        matches = (spaced.match(text, lexeme.start) for lexeme in formula.parsing.lexemes if lexeme.kind == "WORD")
        yield from (match[0] for match in matches if match)


def _check(certificate: Certificate, query: Query) -> tuple[Side, Lasso] | None:
    """In a proof of version 1, a formula or a never claim stands for the automaton that Spot made of it.

    That is used only where Spot has read the text as we do.
    """
    if certificate.version != FIRST_VERSION or certificate.word is not None:
        return check_certificate(certificate, query.a, query.b)
    sides = _translated(query.a), _translated(query.b)
    pair = Query(*sides)
    try:
        return check_certificate(certificate, pair.a, pair.b)
    except InvalidCertificateError:
        by_spot = _read_by_spot(sides[0]), _read_by_spot(sides[1])
        if by_spot == sides:
            raise
    pair = Query(*by_spot)
    return check_certificate(certificate, pair.a, pair.b)


def _translated(side: Automaton) -> Automaton:
    if not isinstance(side, Specification):
        return side
    from imc2_plugin.formats.with_spot.formulas import parsed_by_spot, translated

    kind = "a proof of version 1 about a formula"
    theirs = parsed_by_spot(side.name, kind)
    if isinstance(side, WrittenFormula) and (
        side.remarks or theirs != parsed_by_spot(f"ltl:{as_text(side.parsing.lexemes)}", kind)
    ):
        raise InvalidCertificateError(f"the form rule fails: version 1 speaks of Spot's misreading of {side.name}")
    return translated(theirs, side.name)


def _read_by_spot(side: Automaton) -> Automaton:
    if not isinstance(side, NeverClaim) or why_spot_is_missing():
        return side
    from imc2_plugin.formats.with_spot.automata import read_with_spot

    try:
        theirs = read_with_spot(side.source, "a never claim")[0]
    except InputError:
        return side
    return theirs if _is_proved(side, theirs) and _is_proved(theirs, side) else side


def _is_proved(a: Automaton, b: Automaton) -> bool:
    from imc2_plugin.engines.automata.portfolio import Portfolio

    with closing(Portfolio(Pair(a, b), Options())) as portfolio:
        while not portfolio.finished:
            checkpoint()
            portfolio.take_turn()
    return portfolio.proof is not None
