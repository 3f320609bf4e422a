"""Assertions for pytest and the like. They pass only on a proof, and fail with the report."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Unpack

from imc2_plugin.contract.options import OptionValues
from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import Result
from imc2_plugin.formats.reading import own_properties
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.pipeline.checks import Destination, Pipeline
from imc2_plugin.pipeline.defaults import load
from imc2_plugin.support.errors import InputError

__all__ = ["assert_equivalent", "assert_included"]
__tracebackhide__ = True  # so that pytest shows the line of the test


def assert_included(
    a: object, b: object = None, *, certificate: Destination = None, **options: Unpack[OptionValues]
) -> Result:
    """Asserts that L(a) ⊆ L(b). It takes what `check_inclusion` takes, and `prover` is "auto" unless it is given.

    With no `b`, it asserts each of a Promela model's own properties, and returns the result of the last.
    """
    if b is not None:
        return _assert_proved(Pipeline.check_inclusion, a, b, certificate, options)
    model = load(a, defines=options.get("defines"))
    if certificate is not None or not (properties := own_properties(model)):
        raise InputError("b can be left out only for a Promela model, and with no certificate", model.name)
    model = model.for_checking_together(properties)
    return [_assert_proved(Pipeline.check_inclusion, model, each, None, options) for each in properties][-1]


def assert_equivalent(
    a: object, b: object, *, certificate: Destination = None, **options: Unpack[OptionValues]
) -> Result:
    """Asserts that L(a) = L(b), in the same way."""
    return _assert_proved(Pipeline.check_equivalence, a, b, certificate, options)


class _Witness:
    name = "imc2-testing"
    query: Query | None = None

    @hookimpl
    def imc2_report(self, query: Query | None) -> None:
        self.query = query


def _assert_proved(
    check: Callable[..., Result], a: object, b: object, certificate: Destination, options: OptionValues
) -> Result:
    witness = _Witness()
    result = check(Pipeline([witness]), a, b, certificate=certificate, **{"prover": "auto", **options})
    for warning in result.warnings:
        warnings.warn(warning, stacklevel=3)
    if not result.proved:
        from imc2_plugin.report.terminal import report_text

        raise AssertionError(report_text(witness.query, result))
    return result
