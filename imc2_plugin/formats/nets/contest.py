"""Reads the LTL properties and reachability queries of the Model Checking Contest, with TAPAAL's operators."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NoReturn
from xml.etree.ElementTree import Element

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.nets import sums
from imc2_plugin.formats.nets.documents import Document
from imc2_plugin.formats.source import Source
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.syntax import TEMPORAL, Ltl, Part
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.systems.net import DEADLOCK, MOST_TOKENS, Enabled, NetAtom

_UNARY = {"negation": "!", "not": "!", "next": "X", "finally": "F", "globally": "G"}
_BINARY = {"implication": "->", "equivalence": "<->", "exclusive-disjunction": "xor"}
_JUNCTIONS = {"conjunction": "&", "and": "&", "disjunction": "|", "or": "|"}
_OPERATORS = _UNARY | _BINARY | _JUNCTIONS | {"until": "U"}
_RELATIONS = {"le": "<=", "lt": "<", "ge": ">=", "gt": ">", "eq": "==", "ne": "!="}
_ATOMS = ("is-fireable", "deadlock", "true", "false", *(f"integer-{name}" for name in _RELATIONS))
_ARITHMETIC = ("integer-sum", "integer-difference", "integer-product")
_QUERIES = {"all-paths": "globally", "exists-path": "finally"}
_OTHER_LOGICS = {
    "exists-path": "CTL",
    "all-paths": "CTL",
    "place-bound": "upper bounds",
    "control": "games",
    "path-scope": "hyperproperties",
    **dict.fromkeys(["k-safe", "liveness", "quasi-liveness", "stable-marking"], "the global properties"),
}


class Property(Specification):
    """A formula that brings the meanings of its atoms along, and the file in which to blame them.

    For a query EF p, the formula is G !p, so that a trace which refutes the formula answers the query.
    """

    if_several = "this file has several properties where one is expected; pick one by its id"
    quantifier: str = "A"
    meanings: dict[str, NetAtom]
    source: Source

    @property
    def files(self) -> list[str]:
        return [self.source.name]


class UnreadProperty(Property):
    """It keeps its place among the others of its file. Whoever uses it gets the error."""

    error: InputError

    @property
    def formula(self) -> Ltl:  # type: ignore[override]
        raise InputError(*self.error.args)

    def beside(self, other: Automaton) -> NoReturn:
        raise InputError(*self.error.args)


def read_properties(document: Document) -> Iterator[Property]:
    """Raises only if none of them can be read."""
    elements = [element for element in document.root if element.tag == "property"]
    if not elements:
        raise document.error("this file has no property", document.root)
    properties: dict[str, Property] = {}
    errors: list[InputError] = []
    for number, element in enumerate(elements, 1):
        name = (element.findtext("id") or "").strip()
        warnings: tuple[str, ...] = ()
        if not name or name in properties:
            fault = f"the id {quoted(name)} is used twice" if name else "a property has no id"
            name = f"{name}#{number}"
            warnings = (str(document.error(f"{fault}, so this one is called {quoted(name)}", element)),)
        try:
            properties[name] = _Reader(document).property(name, element).with_fields(warnings=warnings)
        except InputError as error:
            errors.append(error)
            properties[name] = UnreadProperty.of(Ltl(()), name, (), meanings={}, source=document.source, error=error)
    if len(errors) == len(properties):
        raise errors[0]
    return iter(properties.values())


def _flattened(root: Element, operands_of: Callable[[Element], list[Element]]) -> list[tuple[Element, tuple[int, ...]]]:
    """Each element of a tree after its operands, with their indices in this list."""
    elements = [root]
    operands: list[range] = []
    for each in elements:  # so far each comes before its operands
        below = operands_of(each)
        operands.append(range(len(elements), len(elements) + len(below)))
        elements += below
    last = len(elements) - 1
    pairs = [(x, tuple([last - i for i in below])) for x, below in zip(watched(elements), operands, strict=True)]
    return pairs[::-1]


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._names: dict[NetAtom, str] = {}
        self._uses: Counter[str] = Counter()

    def property(self, name: str, element: Element) -> Property:
        if (written := element.find("formula")) is None:
            raise self._document.error("a property needs a <formula>", element)
        (outermost,), is_negated = self._children(written, 1), False
        while outermost.tag in ("negation", "not"):
            (outermost,), is_negated = self._children(outermost, 1), not is_negated
        if outermost.tag not in _QUERIES:
            self._refuse(outermost, "<all-paths> or <exists-path>")
        (path,) = self._children(outermost, 1)
        # Atoms that look alike are numbered from the top down, and certificates call them so.
        from_the_top = reversed(_flattened(path, self._operands))
        formula = Ltl(tuple(reversed([self._part(*each) for each in watched(from_the_top)])))
        is_query = path.tag == _QUERIES[outermost.tag] and all(x.operator not in TEMPORAL for x in formula.parts[:-1])
        is_existential = outermost.tag == "exists-path"
        if not is_query and (is_existential or is_negated):
            self._refuse(outermost, "a query")
        if is_existential:
            (sought,) = formula.parts[-1].operands
            formula = Ltl((*formula.parts[:-1], Part("!", (sought,)), Part("G", (formula.root,))))
        quantifier = "A" if not is_query else "EF" if is_existential != is_negated else "AG"
        meanings, source = {name: atom for atom, name in self._names.items()}, self._document.source
        return Property.of(formula, name, formula.atoms, meanings=meanings, source=source, quantifier=quantifier)

    def _operands(self, element: Element) -> list[Element]:
        if element.tag in _UNARY or element.tag in _BINARY:
            return self._children(element, 1 if element.tag in _UNARY else 2)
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
            return Part(_OPERATORS[element.tag], operands)
        if element.tag in ("true", "false"):
            return Part(element.tag)
        if element.tag == "deadlock":
            return self._atom(DEADLOCK, "deadlock")
        if element.tag == "is-fireable":
            names = self._listed(element, "transition")
            return self._atom(Enabled(tuple(sorted(set(names)))), f"enabled({sums.abridged(names, ', ')})")
        left, right = map(self._sum, self._children(element, 2))
        relation, difference = _RELATIONS[element.tag.removeprefix("integer-")], sums.subtracted([left, right])
        comparison = sums.compared(tuple(sorted(difference.weights.items())), relation, -difference.constant)
        return self._atom(comparison, f"{left.text} {relation} {right.text}")

    def _sum(self, root: Element) -> sums.Sum:
        def operands_of(element: Element) -> list[Element]:
            return self._children(element, max(1, len(element))) if element.tag in _ARITHMETIC else []

        values: dict[int, sums.Sum] = {}
        for index, (element, operands) in enumerate(_flattened(root, operands_of)):
            values[index] = self._value(element, [values.pop(operand) for operand in operands])
        return values[index]

    def _value(self, element: Element, operands: list[sums.Sum]) -> sums.Sum:
        if element.tag == "integer-constant":
            return sums.of_number(self._document.count(element.text or "", "a constant", element, least=-MOST_TOKENS))
        if element.tag == "tokens-count":
            return sums.of_places(self._listed(element, "place"))
        if element.tag not in _ARITHMETIC:
            self._refuse(element, "<integer-constant>, <tokens-count> or arithmetic")
        if element.tag != "integer-product":
            return sums.added(operands) if element.tag == "integer-sum" else sums.subtracted(operands)
        if (product := sums.multiplied(operands, MOST_TOKENS)) is None:
            raise self._document.error("a product can have places in only one factor, and has to fit 64 bits", element)
        return product

    def _atom(self, atom: NetAtom, text: str) -> Part:
        if atom not in self._names:
            self._uses[text] += 1
            self._names[atom] = f"{text} #{self._uses[text]}" if self._uses[text] > 1 else text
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

    def _refuse(self, element: Element, expected: str) -> NoReturn:
        if logic := _OTHER_LOGICS.get(element.tag):
            raise self._document.error(
                f"<{element.tag}> here belongs to {logic}, and only LTL, EF and AG are read", element
            )
        raise self._document.error(f"expected {expected}, but found <{element.tag}>", element)
