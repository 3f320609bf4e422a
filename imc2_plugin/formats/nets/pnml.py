"""Reads place/transition nets in PNML (ISO/IEC 15909-2), and in the dialects that editors write."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from imc2_plugin.formats.nets.atoms import NamedNet
from imc2_plugin.formats.nets.documents import Document, content
from imc2_plugin.formats.nets.labels import Labels
from imc2_plugin.formats.nets.layout import Layout, layouts, name_of
from imc2_plugin.formats.nets.tokens import Tokens
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import quoted
from imc2_plugin.systems.net import MOST_TOKENS, Net, NetTransition

_NODE_ATTRIBUTES = ("id", "ref", "initialMarking")
_ARC_ATTRIBUTES = ("id", "source", "target", "transition", "inscription", "weight", "type")
_ARC_LABELS = ("inscription", "type", "arctype")
_PLAIN_ATTRIBUTES = ["id", "source", "target"]
_SMALL_WEIGHTS: dict[str | None, int] = {str(weight): weight for weight in range(1, 100)}
_COLOURED_TYPES = ("symmetric", "highlevel", "hlcore", "hlpng")
# TAPAAL's arcs are plain if they take tokens of any age.
_KINDS = {"normal": "normal", "timed": "normal", "transport": "normal"}
_KINDS |= {"inhibitor": "inhibitor", "tapnInhibitor": "inhibitor"}
_ANY_AGE = re.compile(r"\[\s*+0\s*+,\s*+inf\s*+\)(?::\d++)?")


def read_nets(document: Document) -> Iterator[Net]:
    for layout in layouts(document):
        yield _Reader(document).net(layout)


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._labels = Labels(document)
        self._tokens = Tokens(document, self._labels)
        self._nodes: dict[str, Element] = {}
        self._marking: dict[str, int] = {}
        self._transitions: dict[str, NetTransition] = {}

    def net(self, layout: Layout) -> Net:
        for net in layout.nets:
            if any(word in net.get("type", "").lower() for word in _COLOURED_TYPES):
                sign = f"its type is {quoted(net.get('type', '').rpartition('/')[2])}"
                raise self._labels.unsupported("coloured", sign, net)
        for label in watched(layout.labels):
            self._labels.examine(label, layout.nets[0])
        for node in watched(layout.nodes):
            self._add_node(node)
        for arc in watched(layout.arcs):
            if not self._add_plain_arc(arc):
                self._add_arc(arc)
        warnings = tuple(self._labels.finish([self._nodes[name] for name in self._transitions]))
        aliases = self._aliases(layout.other_names)
        return NamedNet(self._marking, self._transitions, aliases, self._document.source.name, warnings)

    def _add_node(self, node: Element) -> None:
        if not (name := node.get("id")):
            raise self._document.error(f"this {node.tag} has no id", node)
        if self._nodes.setdefault(name, node) is not node:
            raise self._document.error(f"the id {quoted(name)} is used twice", node)
        if len(node.keys()) > 1:
            self._labels.examine_attributes(node, _NODE_ATTRIBUTES)
        own = self._own_labels(node, ("initialMarking",) if node.tag == "place" else ())
        if node.tag == "transition":
            self._transitions[name] = NetTransition({}, {}, {})
        elif node.tag == "place":
            tokens = (own and self._tokens.text_of(own["initialMarking"])) or node.get("initialMarking")
            self._marking[name] = self._tokens.of_text(tokens, "an initial marking", node, least=0) if tokens else 0

    def _add_plain_arc(self, arc: Element) -> bool:
        """Nearly all of a large file is arcs with nothing but their ends and a weight. False for any other."""
        weight = 1
        if len(arc):
            label = arc[0]
            if len(arc) > 1 or label.tag != "inscription" or len(label) != 1 or label[0].tag != "text":
                return False
            weight = _SMALL_WEIGHTS.get(label[0].text, 0)
        if not weight or arc.keys() != _PLAIN_ATTRIBUTES or arc.tag != "arc":
            return False
        source, target = arc.get("source", ""), arc.get("target", "")
        if source in self._marking and target in self._transitions:
            self._add_flow(arc, source, target, -weight)
        elif target in self._marking and source in self._transitions:
            self._add_flow(arc, target, source, weight)
        else:
            return False
        return True

    def _add_arc(self, arc: Element) -> None:
        self._labels.examine_attributes(arc, _ARC_ATTRIBUTES)
        own = self._own_labels(arc, _ARC_LABELS)
        kind, inscription = self._kind(arc, own)
        weight = self._weight(arc, inscription)
        source, target = self._end(arc, "source"), self._end(arc, "target")
        if arc.tag == "transportArc":
            transition = self._end(arc, "transition")
            self._connect(arc, source, transition, kind, weight)
            source = transition
        self._connect(arc, source, target, kind, weight)

    def _kind(self, arc: Element, own: dict[str, Element]) -> tuple[str, Element | None]:
        """It is normal, inhibitor or test. With it comes the element that has the weight, which SNAKES wraps up."""
        inscription = own.get("inscription")
        if inscription is not None and (test := inscription.find("test")) is not None:
            return "test", test
        if inscription is not None and (inhibitor := inscription.find("inhibitor")) is not None:
            if inhibitor.findtext("condition/expression", "True").strip() != "True":
                raise self._labels.unsupported("coloured", "this inhibitor arc has a condition", inhibitor)
            return "inhibitor", inhibitor.find("annotation")
        named = [content(own[tag]) for tag in ("type", "arctype") if tag in own]
        kind = "inhibitor" if arc.tag == "inhibitorArc" else next(filter(None, named), arc.get("type", "normal"))
        if kind not in _KINDS:
            raise self._document.error(f"an arc is normal or inhibitor, but this one has the type {quoted(kind)}", arc)
        return _KINDS[kind], inscription

    def _weight(self, arc: Element, label: Element | None) -> int:
        inscription = (label is not None and self._tokens.text_of(label)) or arc.get("inscription", "")
        if _ANY_AGE.fullmatch(inscription):
            inscription = ""
        elif inscription.startswith(("[", "(")):
            raise self._labels.unsupported("timed", "this arc has an interval", arc)
        texts = filter(None, (inscription, arc.get("weight")))
        weights = {self._tokens.of_text(text, "the weight of an arc", arc, least=1) for text in texts}
        if len(weights - {1}) > 1:
            raise self._document.error("this arc has two different weights", arc)
        return max(weights, default=1)

    def _connect(self, arc: Element, source: str, target: str, kind: str, weight: int) -> None:
        if (source in self._marking) == (target in self._marking):
            raise self._document.error(f"this arc joins two {self._nodes[source].tag}s", arc)
        if source in self._transitions:
            if kind != "normal":
                raise self._document.error(f"this {kind} arc has to lead from a place to a transition", arc)
            self._add_flow(arc, target, source, weight)
        elif kind == "inhibitor":
            inhibitors = self._transitions[target].inhibitors
            inhibitors[source] = min(weight, inhibitors.get(source, weight))
        else:
            self._add_flow(arc, source, target, -weight)
            if kind == "test":
                self._add_flow(arc, source, target, weight)

    def _add_flow(self, arc: Element, place: str, transition: str, change: int) -> None:
        needs, _, effect = self._transitions[transition]
        if change < 0:
            needs[place] = needs.get(place, 0) - change
        if total := effect.pop(place, 0) + change:
            effect[place] = total
        if total > MOST_TOKENS or needs.get(place, 0) > MOST_TOKENS:
            raise self._document.error("the arcs between these two nodes weigh more than 2^63 - 1 together", arc)

    def _end(self, arc: Element, end: str) -> str:
        """The place or transition itself, where the arc has a reference to it."""
        name, element, passed = arc.get(end, ""), arc, set()
        while name not in self._marking and name not in self._transitions:
            if name not in self._nodes or name in passed:
                raise self._document.error(f"{quoted(name)} leads to no place or transition", element)
            passed.add(name)
            element = self._nodes[name]
            name = element.get("ref", "")
        for reference in passed:  # so that a long chain is followed once
            self._nodes[reference].set("ref", name)
        return name

    def _own_labels(self, element: Element, tags: tuple[str, ...]) -> dict[str, Element]:
        """Those with these tags. All others are examined."""
        own: dict[str, Element] = {}
        for label in element:
            if label.tag not in tags:
                self._labels.examine(label, element)
            elif own.setdefault(label.tag, label) is not label:
                raise self._document.error(f"this {element.tag} has <{label.tag}> twice", label)
        return own

    def _aliases(self, other_names: list[tuple[str, str]]) -> dict[str, list[str]]:
        names = [(name_of(self._nodes[id_]), id_) for id_ in watched([*self._marking, *self._transitions])]
        aliases: dict[str, list[str]] = {}
        for name, id_ in watched(dict.fromkeys(names + other_names)):
            if name and name != id_:
                aliases.setdefault(name, []).append(id_)
        return aliases
