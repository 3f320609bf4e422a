"""Expressions whose names have been looked up, and the arithmetic of C on 32 bits."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple, TypeAlias

from imc2_plugin.support.clock import checkpoint
from imc2_plugin.systems.promela.data import INT, Scalar
from imc2_plugin.systems.promela.terms import Term


class RunTimeError(Exception):
    """A step of the model has failed. The message says why."""

    assignment: object = None  # the one to blame, if it gives a variable its first value


class Constant(Term):
    value: int


class Index(NamedTuple):
    value: Expression
    length: int
    stride: int


class Place(Term):
    """One cell: a variable, an element of an array or a field. Its name has {} for each of its indices."""

    name: str
    type: Scalar
    is_local: bool
    offset: int
    indices: tuple[Index, ...] = ()


class Unary(Term):
    operator: str
    operand: Expression


class Chain(Term):
    """Binary operators that are applied from left to right, as in a - b + c."""

    first: Expression
    rest: tuple[tuple[str, Expression], ...]


class Junction(Term):
    """The operands are evaluated only until the result is known."""

    operator: Literal["&&", "||"]
    operands: tuple[Expression, ...]


class Conditional(Term):
    condition: Expression
    if_true: Expression
    if_false: Expression


class ChannelTest(Term):
    function: str  # len, empty, nempty, full or nfull
    channel: Expression


class Pattern(NamedTuple):
    """The messages that a receive or a poll takes: those with `values` in some fields."""

    length: int
    values: tuple[tuple[int, Expression], ...]  # each with the number of its field
    is_anywhere: bool  # as with ??, which also looks behind the oldest message


class Poll(Term):
    channel: Expression
    pattern: Pattern


class OwnChannel(Term):
    """The number of one of the channels that a process has declared."""

    position: int


class Builtin(Term):
    """_pid, timeout or np_; or one of _error, _deadlock and _accepting, by which a model's properties are stated."""

    name: str


class AboutProcess(Term):
    function: str  # enabled or pc_value
    pid: Expression


class Remote(Term):
    """P[pid]@label or P[pid]:variable. With no pid it is about the oldest P. It is 0 if there is no such process."""

    proctype: int
    pid: Expression | None
    member: str | Place


class Run(Term):
    proctype: int
    arguments: tuple[Expression, ...]


Expression: TypeAlias = (
    Constant | Place | Unary | Chain | Junction | Conditional | ChannelTest | Poll | OwnChannel | Builtin | AboutProcess
) | (Remote | Run)


def parts_of(whole: object) -> Iterator[object]:
    """An expression or a statement, and all that it is made of, from left to right."""
    pending = [whole]
    while pending:
        checkpoint()
        if isinstance(part := pending.pop(), tuple):
            pending += reversed(part)
        elif isinstance(part, Term):
            yield part
            pending += reversed(vars(part).values())


def is_global(expression: Expression) -> bool:
    """Whether its value is the same to every process."""
    return not any(_is_of_a_process(part) for part in parts_of(expression))


def _is_of_a_process(part: object) -> bool:
    return part.is_local if isinstance(part, Place) else isinstance(part, OwnChannel) or part == Builtin("_pid")


def may_fail(whole: object) -> bool:
    """Or may start a process. This looks at the text alone."""
    for part in parts_of(whole):
        if isinstance(part, ChannelTest | Poll | Run | AboutProcess) or (isinstance(part, Place) and part.indices):
            return True
        if isinstance(part, Chain) and any(may_divide_by_zero(*each) for each in part.rest):
            return True
    return False


def may_divide_by_zero(symbol: str, operand: Expression) -> bool:
    return symbol in ("/", "%") and (not isinstance(operand, Constant) or operand.value == 0)


def _quotient(left: int, right: int) -> int:
    if right == 0:
        raise RunTimeError("division by zero")
    size = abs(left) // abs(right)
    return size if (left < 0) == (right < 0) else -size


COMPARISONS: dict[str, Callable[[int, int], int]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_BINARY: dict[str, Callable[[int, int], int]] = COMPARISONS | {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _quotient,
    "%": lambda left, right: left - right * _quotient(left, right),
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<<": lambda left, right: left << right % INT.bits,
    ">>": lambda left, right: left >> right % INT.bits,
}
_UNARY: dict[str, Callable[[int], int]] = {"-": operator.neg, "~": operator.invert, "!": operator.not_}


def binary(symbol: str, left: int, right: int) -> int:
    return INT.wrapped(_BINARY[symbol](left, right))


def unary(symbol: str, operand: int) -> int:
    return INT.wrapped(_UNARY[symbol](operand))
