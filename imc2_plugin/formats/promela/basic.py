"""The statements that take one step."""

from __future__ import annotations

import re

from imc2_plugin.formats.promela.constants import ESCAPES
from imc2_plugin.formats.promela.elements import SKIP
from imc2_plugin.formats.promela.expressions import Resolver
from imc2_plugin.formats.promela.syntax import Part, operands_of
from imc2_plugin.systems.promela.data import UNNAMED_MTYPE
from imc2_plugin.systems.promela.expressions import Chain, Constant, Expression, Place
from imc2_plugin.systems.promela.program import Assert, Assign, Else, Guard, Print, Receive, Send, Statement


def basic_statement(tree: Part, resolver: Resolver, is_in_claim: bool) -> Statement:
    first, *rest = tree.children
    resolver.within("property" if is_in_claim else "test")
    match tree.data:
        case "guard":
            return _guard(first, resolver, is_in_claim)
        case "otherwise":
            return Else()
        case "assertion":
            return Assert(resolver.value(rest[0]))
        case "printf" | "printm":
            return _print(tree, resolver)
    if is_in_claim:
        raise resolver.syntax.error(tree, "a never claim only watches: it cannot assign, send or receive")
    match tree.data:
        case "assignment":
            place = None if resolver.syntax.expanded_text(first) == "_" else resolver.place(first)
            return Assign(place, resolver.of(rest[1], "effect"))
        case "increment":
            return incremented(resolver.place(first), rest[0][0])
        case "send":
            return Send(resolver.channel(first), resolver.values(operands_of(rest[1])), is_sorted=rest[0] == "!!")
    return _receive(tree, resolver)


def incremented(place: Place, sign: str = "+") -> Assign:
    return Assign(place, Chain(place, ((sign, Constant(1)),)))


def compared(left: Expression, symbol: str, right: Expression) -> Guard:
    return Guard(Chain(left, ((symbol, right),)))


def _guard(tree: Part, resolver: Resolver, is_in_claim: bool) -> Statement:
    while tree.data == "group":
        tree = tree.children[1]
    if tree.data == "constant" and resolver.value(tree) == SKIP.condition:  # but not 1 < 2, which Spin never drops
        return SKIP
    is_run = tree.data == "run" and not is_in_claim
    return Assign(None, resolver.of(tree, "effect")) if is_run else Guard(resolver.value(tree))


def _print(tree: Part, resolver: Resolver) -> Print:
    operands = operands_of(tree)
    values = tuple(map(resolver.value, operands))
    if tree.data == "printf":
        template = re.sub(r"(?s)\\(.)", lambda found: ESCAPES.get(found[1], found[1]), tree.children[2][1:-1])
        return Print(template, values)
    group = values[0].type.mtype if isinstance(values[0], Place) else None
    constant = resolver.names.constants.get(resolver.syntax.expanded_text(operands[0]))
    return Print("%e", values, constant[0] if constant else group or UNNAMED_MTYPE)


def _receive(tree: Part, resolver: Resolver) -> Receive:
    (channel, received), operator = operands_of(tree), tree.children[1]
    pattern, places = resolver.pattern(received, is_anywhere=operator == "??")
    is_plain = tree.data == "receive" and operator == "?"
    needs_all_fields = is_plain and len(pattern.values) == pattern.length
    return Receive(resolver.channel(channel), pattern, places, tree.data == "peek", needs_all_fields)
