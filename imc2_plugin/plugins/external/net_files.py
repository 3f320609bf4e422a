"""A net and a formula in the formats of the Model Checking Contest. Places and transitions are numbered."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import cast

from imc2_plugin.contract.query import Query
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.syntax import Part
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.net import Comparison, Fires, Net, NetAtom
from imc2_plugin.systems.trace import Trace

PROPERTY_ID = "imc2"
_LARGEST_NUMBER = 2**31 - 1
_TRUE, _FALSE = "<true/>", "<false/>"


class NetFiles:
    def __init__(self, query: Query) -> None:
        self._net, self._b = cast(Net, query.a), cast(Specification, query.b)
        self._places = {place: f"p{number}" for number, place in enumerate(self._net.marking)}
        self._transitions = {transition: f"t{number}" for number, transition in enumerate(self._net.transitions)}
        self._room = Allowance("writing the formula out for verifypn")

    def files(self) -> dict[str, str]:
        """Raises InputError for what verifypn would refuse, or misread."""
        net = '<net id="net" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="page">\n{}</page></net>'
        formula = _tag("formula", _tag("all-paths", self._formula()))
        return {
            "model.pnml": _tag("pnml", net.format("\n".join(watched(self._nodes_and_arcs())))),
            "property.xml": _tag("property-set", _tag("property", _tag("id", PROPERTY_ID), formula)),
        }

    def trace(self, output: str) -> Trace:
        """What the tool has printed between <trace> and </trace>."""
        names = {number: name for name, number in self._transitions.items()}
        steps = output.partition("<trace>")[2].partition("</trace>")[0]
        stem, has_loop, loop = steps.partition("<loop/>")
        stem_steps, loop_steps = (
            [names.get(number, number) for number in watched(re.findall(r'<transition id="(\w++)"', part))]
            for part in (stem, loop)
        )
        if "<deadlock/>" in steps:
            return Trace(stem_steps + loop_steps, ())
        return Trace(stem_steps, loop_steps if has_loop else None)

    def _nodes_and_arcs(self) -> Iterator[str]:
        for place, tokens in self._net.marking.items():
            marking = _tag("initialMarking", _tag("text", self._number(tokens)))
            yield f'<place id="{self._places[place]}">{marking}</place>'
        yield from (f'<transition id="{name}"/>' for name in self._transitions.values())
        for name, (needs, inhibitors, effect) in self._net.transitions.items():
            transition = self._transitions[name]
            for place, weight in inhibitors.items():
                if place in needs:
                    raise InputError(f"{quoted(place)} both feeds and inhibits {quoted(name)}", self._net.name)
                yield self._arc(self._places[place], transition, weight, "inhibitor")
            for place, weight in needs.items():
                yield self._arc(self._places[place], transition, weight)
            for place in needs | effect:
                if weight := needs.get(place, 0) + effect.get(place, 0):
                    yield self._arc(transition, self._places[place], weight)

    def _arc(self, source: str, target: str, weight: int, kind: str = "normal") -> str:
        inscription = _tag("inscription", _tag("text", self._number(weight)))
        return (
            f'<arc id="{source}-{target}-{kind}" source="{source}" target="{target}" type="{kind}">{inscription}</arc>'
        )

    def _formula(self) -> str:
        if self._b.formula.has_past:
            raise InputError("it speaks of the past", self._b.name)
        texts: list[str] = []
        for part in self._b.formula.parts:
            checkpoint()
            texts.append(self._part(part, [texts[operand] for operand in part.operands]))
            self._room.take(len(texts[-1]))
        return texts[-1]

    def _part(self, part: Part, operands: list[str]) -> str:
        """With only the operators of the contest."""
        if not operands:
            return self._atom(self._net.atoms[part.name]) if part.operator == "atom" else f"<{part.operator}/>"
        if part.operator in ("X", "F", "G"):
            return self._bounded(part, operands[0])
        left, right = operands[0], operands[-1]
        match part.operator:
            case "!":
                return _not(left)
            case "&" | "|":
                return _all(*operands) if part.operator == "&" else _any(*operands)
            case "->":
                return _any(_not(left), right)
            case "<->" | "xor":
                agree = _any(_all(left, right), _all(_not(left), _not(right)))
                return agree if part.operator == "<->" else _not(agree)
            case "U":
                return _until(left, right)
            case "W":
                return _any(_until(left, right), _tag("globally", left))
            case "R":
                return _not(_until(_not(left), _not(right)))
        return _until(right, _all(left, right))  # M

    def _bounded(self, part: Part, operand: str) -> str:
        unbounded, joined = ("globally", _all) if part.operator == "G" else ("finally", _any)
        text = _tag(unbounded, operand) if part.last is None else operand
        for _ in range(part.first, part.last or 0):
            checkpoint()
            text = joined(operand, _tag("next", text))
            self._room.take(len(operand))
        return "<next>" * part.first + text + "</next>" * part.first

    def _atom(self, atom: NetAtom) -> str:
        if isinstance(atom, Fires):
            raise InputError("it speaks of firing", self._b.name)
        if isinstance(atom, Comparison):
            bounds = [] if atom.low is None else [self._at_most([(x, -weight) for x, weight in atom.terms], -atom.low)]
            bounds += [] if atom.high is None else [self._at_most(list(atom.terms), atom.high)]
            text = _all(*bounds)
        else:
            names = self._transitions if atom.transitions is None else atom.transitions
            text = _tag("is-fireable", *[_tag("transition", self._transitions[x]) for x in names]) if names else _FALSE
        return _not(text) if atom.negated else text

    def _at_most(self, terms: list[tuple[str, int]], bound: int) -> str:
        """Whatever is negative goes to the other side."""
        left = self._sum([term for term in terms if term[1] > 0], max(0, -bound))
        return _tag("integer-le", left, self._sum([(x, -weight) for x, weight in terms if weight < 0], max(0, bound)))

    def _sum(self, terms: list[tuple[str, int]], constant: int) -> str:
        summands = [] if terms and not constant else [_tag("integer-constant", self._number(constant))]
        if plain := [_tag("place", self._places[place]) for place, weight in watched(terms) if weight == 1]:
            summands.append(_tag("tokens-count", *plain))
        for place, weight in watched(terms):
            if weight > 1:
                tokens = _tag("tokens-count", _tag("place", self._places[place]))
                summands.append(_tag("integer-product", _tag("integer-constant", self._number(weight)), tokens))
        return summands[0] if len(summands) == 1 else _tag("integer-sum", *summands)

    def _number(self, number: int) -> str:
        if number > _LARGEST_NUMBER:
            raise InputError(f"the number {number:,} does not fit into its 32 bits", self._net.name)
        return str(number)


def _tag(name: str, *inside: str) -> str:
    return f"<{name}>{''.join(inside)}</{name}>"


def _not(operand: str) -> str:
    return _tag("negation", operand)


def _all(*operands: str) -> str:
    return _tag("conjunction", *operands) if len(operands) > 1 else next(iter(operands), _TRUE)


def _any(*operands: str) -> str:
    return _tag("disjunction", *operands) if len(operands) > 1 else next(iter(operands), _FALSE)


def _until(left: str, right: str) -> str:
    return _tag("until", _tag("before", left), _tag("reach", right))
