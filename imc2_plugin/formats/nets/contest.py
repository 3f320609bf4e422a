"""Reads the LTL properties of the Model Checking Contest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from imc2_plugin.formats.nets.documents import Document
from imc2_plugin.formats.source import Source
from imc2_plugin.logic.specification import Reading, Specification
from imc2_plugin.logic.syntax import Ltl, Part
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import quoted
from imc2_plugin.systems.net import DEADLOCK, MOST_TOKENS, Comparison, Enabled, NetAtom

_UNARY = {"negation": "!", "next": "X", "finally": "F", "globally": "G"}
_JUNCTIONS = {"conjunction": "&", "disjunction": "|"}
_ATOMS = ("is-fireable", "integer-le", "deadlock", "true", "false")
_OTHER_LOGICS = {"exists-path": "CTL or reachability", "all-paths": "CTL", "place-bound": "upper bounds"}
_MOST_NAMES_SHOWN = 3


class Property(Specification):
    """A formula that brings the meanings of its atoms along, and the file in which to blame them."""

    meanings: dict[str, NetAtom]
    source: Source

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__(), {"meanings": self.meanings, "source": self.source}


def read_properties(document: Document) -> Iterator[Property]:
    elements = [element for element in document.root if element.tag == "property"]
    if not elements:
        raise document.error("this file has no property", document.root)
    names = set()
    for element in elements:
        name, formula = (element.findtext("id") or "").strip(), element.find("formula")
        if not name or formula is None:
            raise document.error("a property needs an <id> and a <formula>", element)
        if name in names:
            raise document.error(f"the id {quoted(name)} is used twice", element)
        names.add(name)
        yield _Reader(document).property(name, formula)


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._names: dict[NetAtom, str] = {}
        self._uses: Counter[str] = Counter()

    def property(self, name: str, element: Element) -> Property:
        (quantifier,) = self._children(element, 1)
        if quantifier.tag != "all-paths":
            self._refuse(quantifier, "<all-paths>")
        elements = self._children(quantifier, 1)
        operands: list[range] = []
        for each in elements:  # each comes before its operands
            below = self._operands(each)
            operands.append(range(len(elements), len(elements) + len(below)))
            elements += below
        last = len(elements) - 1
        parts = [
            self._part(x, tuple(last - i for i in below)) for x, below in zip(watched(elements), operands, strict=True)
        ]
        formula = Ltl(tuple(reversed(parts)))
        found = Property.of(formula, Reading(), name, formula.atoms, ())
        vars(found).update(meanings={name: atom for atom, name in self._names.items()}, source=self._document.source)
        return found

    def _operands(self, element: Element) -> list[Element]:
        if element.tag in _UNARY:
            return self._children(element, 1)
        if element.tag == "until":
            sides = {side.tag: side for side in self._children(element, 2)}
            if sides.keys() != {"before", "reach"}:
                raise self._document.error("<until> needs a <before> and a <reach>", element)
            return self._children(sides["before"], 1) + self._children(sides["reach"], 1)
        if element.tag in _JUNCTIONS:
            return self._children(element, max(1, len(element)))
        if element.tag not in _ATOMS:
            self._refuse(element, "a formula")
        return []

    def _part(self, element: Element, operands: tuple[int, ...]) -> Part:
        if element.tag == "next":
            return Part("X", operands, "", 1, 1)
        if operands:
            return Part(_UNARY.get(element.tag) or _JUNCTIONS.get(element.tag, "U"), operands)
        if element.tag in ("true", "false"):
            return Part(element.tag)
        if element.tag == "deadlock":
            return self._atom(DEADLOCK, "deadlock")
        if element.tag == "is-fireable":
            transitions = self._listed(element, "transition")
            return self._atom(Enabled(tuple(sorted(set(transitions)))), f"enabled({_abridged(transitions, ', ')})")
        return self._comparison(*self._children(element, 2))

    def _comparison(self, *sides: Element) -> Part:
        weights, bound, texts = Counter[str](), 0, []
        for sign, side in zip((1, -1), sides, strict=True):
            if side.tag == "integer-constant":
                number = self._document.count(side.text or "", "a constant", side, least=-MOST_TOKENS)
                bound -= sign * number
                texts.append(str(number))
                continue
            if side.tag != "tokens-count":
                self._refuse(side, "<integer-constant> or <tokens-count>")
            texts.append(_abridged(places := self._listed(side, "place"), " + "))
            (weights.update if sign > 0 else weights.subtract)(places)
        return self._atom(Comparison(tuple(sorted(weights.items())), None, bound), " <= ".join(texts))

    def _atom(self, atom: NetAtom, text: str) -> Part:
        if atom not in self._names:
            self._uses[text] += 1
            self._names[atom] = text + f" #{self._uses[text]}" * (self._uses[text] > 1)
        return Part("atom", name=self._names[atom])

    def _listed(self, element: Element, tag: str) -> list[str]:
        for child in watched(element):
            if child.tag != tag:
                self._refuse(child, f"<{tag}>")
        return [(child.text or "").strip() for child in self._children(element, max(1, len(element)))]

    def _children(self, element: Element, count: int) -> list[Element]:
        if len(element) != count:
            raise self._document.error(f"<{element.tag}> needs {count} inside it, but has {len(element):,}", element)
        return list(element)

    def _refuse(self, element: Element, expected: str) -> None:
        if logic := _OTHER_LOGICS.get(element.tag):
            raise self._document.error(f"<{element.tag}> here belongs to {logic}, and only LTL is read", element)
        raise self._document.error(f"expected {expected}, but found <{element.tag}>", element)


def _abridged(names: list[str], separator: str) -> str:
    if len(names) > _MOST_NAMES_SHOWN + 1:
        names = [*names[:_MOST_NAMES_SHOWN], f"{len(names) - _MOST_NAMES_SHOWN:,} more"]
    return separator.join(names)
