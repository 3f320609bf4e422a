"""Writes a formula as Spin reads it in an ltl block. Each part is in parentheses, so nothing rests on precedence."""

from __future__ import annotations

from collections.abc import Mapping

from imc2_plugin.logic.syntax import Ltl
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError
from imc2_plugin.systems.promela.expressions import (
    Chain,
    ChannelTest,
    Constant,
    Expression,
    Junction,
    Place,
    Remote,
    Unary,
)
from imc2_plugin.systems.promela.program import Program

_UNARY = {"!": "!", "G": "[]", "F": "<>"}
_BINARY = {"&": "&&", "|": "||", "->": "->", "<->": "<->", "U": "U", "R": "V", "W": "W"}
_LONGEST = 2000  # Spin keeps a formula in a buffer of a fixed size
# Spin reads these as operators, wherever they stand in a block.
_OPERATOR_NAMES = {"U", "V", "W", "X", "always", "eventually", "until", "weakuntil", "stronguntil", "release", "next"}
_OPERATOR_NAMES |= {"implies", "equivalent"}
_BY_LENGTH = {"len": "", "empty": " == 0", "nempty": " > 0"}


def ltl_text(formula: Ltl, meanings: Mapping[str, Expression], program: Program) -> str:
    """Raises InputError for what a block cannot have."""
    texts: list[str] = []
    for operator, operands, name, first, last in watched(formula.parts):
        if operator == "atom":
            texts.append(f"({_expression_text(meanings[name], program)})")
        elif operator in ("true", "false"):
            texts.append(operator)
        elif operator in _UNARY and (first, last) == (0, None):
            texts.append(f"({_UNARY[operator]} {texts[operands[0]]})")
        elif operator in _BINARY:
            texts.append("(" + f" {_BINARY[operator]} ".join([texts[operand] for operand in operands]) + ")")
        else:
            raise InputError(f"an ltl block cannot have this use of {operator}")
        if len(texts[-1]) > _LONGEST:
            raise InputError("the formula is too long for an ltl block")
    return texts[-1]


def _expression_text(expression: Expression, program: Program) -> str:
    def text(part: Expression) -> str:
        return _expression_text(part, program)

    match expression:
        case Constant(value):
            return f"({value})"
        case Place(name=name, indices=indices) if name.partition("[")[0].partition(".")[0] not in _OPERATOR_NAMES:
            return name.format(*[text(index.value) for index in indices])
        case Unary(symbol, operand):
            return f"({symbol} {text(operand)})"
        case Chain(first, rest):
            return "(" * len(rest) + text(first) + "".join([f" {symbol} {text(operand)})" for symbol, operand in rest])
        case Junction(symbol, operands):
            return "(" + f" {symbol} ".join(map(text, operands)) + ")"
        case ChannelTest(function, channel) if function in _BY_LENGTH:
            return f"(len({text(channel)}){_BY_LENGTH[function]})"
        case Remote(proctype, None, str(label)):  # a claim has a pid of its own, which shifts those of the others
            return f"({program.proctypes[proctype].name}@{label})"
    raise InputError("one of its propositions cannot be written in an ltl block")
