"""Reads place/transition nets in PNML (ISO/IEC 15909-2). A label that could change their meaning is never skipped."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from imc2_plugin.formats.nets.documents import Document
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.systems.net import MOST_TOKENS, Net, NetTransition

_NODES = ("place", "transition", "referencePlace", "referenceTransition")
_OWN_LABELS = {"place": ("initialMarking",), "arc": ("inscription", "type", "arctype")}
# Neither the looks of a net nor the rates of its transitions change which runs it has.
_WITHOUT_MEANING = {
    *("name", "graphics", "toolspecific", "label", "labels", "comment", "description", "token", "tokenclass"),
    *("arcpath", "orientation", "rate", "infiniteServer"),
}
_DEFAULTS = {"capacity": "0", "timed": "false", "priority": "1", "tagged": "false"}  # as PIPE writes them
_PLAIN_ATTRIBUTES = ["id", "source", "target"]
_SMALL_WEIGHTS: dict[str | None, int] = {str(weight): weight for weight in range(1, 100)}
_COLOURED = ("declaration", "hlinitialMarking", "hlinscription", "condition", "type")
_TIMED = ("delay", "interval", "timed", "inputArc", "outputArc", "transportArc", "inhibitorArc")
_COLOURED_TYPES = ("symmetric", "highlevel", "hlcore", "hlpng")


def read_nets(document: Document) -> Iterator[Net]:
    nets = [element for element in document.root if element.tag == "net"]
    if not nets:
        raise document.error("this PNML file has no net", document.root)
    for element in nets:
        yield _Reader(document).net(element)


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._nodes: dict[str, Element] = {}
        self._marking: dict[str, int] = {}
        self._transitions: dict[str, NetTransition] = {}

    def net(self, net: Element) -> Net:
        if any(word in net.get("type", "").lower() for word in _COLOURED_TYPES):
            raise self._unsupported("coloured", f"its type is {quoted(net.get('type', '').rpartition('/')[2])}", net)
        pages, arcs = [net], []
        for page in pages:
            for element in watched(page):
                if element.tag == "page":
                    pages.append(element)
                elif element.tag == "arc":
                    arcs.append(element)
                elif element.tag in _NODES:
                    self._add_node(element)
                else:
                    self._require_no_meaning(element)
        for arc in watched(arcs):
            if not self._add_plain_arc(arc):
                self._add_arc(arc)
        return Net(self._marking, self._transitions, self._aliases(), self._document.source.name)

    def _add_node(self, node: Element) -> None:
        if not (name := node.get("id")):
            raise self._document.error(f"this {node.tag} has no id", node)
        if self._nodes.setdefault(name, node) is not node:
            raise self._document.error(f"the id {quoted(name)} is used twice", node)
        labels = self._labels(node)
        if node.tag == "transition":
            self._transitions[name] = NetTransition({}, {}, {})
        elif node.tag == "place":
            if "".join(node.get("invariant", "<inf").split()) != "<inf":
                raise self._unsupported("timed", "this place has an invariant", node)
            tokens = labels.get("initialMarking") or node.get("initialMarking")
            self._marking[name] = self._count(tokens, "an initial marking", node, least=0) if tokens else 0

    def _add_plain_arc(self, arc: Element) -> bool:
        """Nearly all of a large file is arcs with nothing but their ends and a weight. False for any other."""
        weight = 1
        if len(arc):
            label = arc[0]
            if len(arc) > 1 or label.tag != "inscription" or len(label) != 1 or label[0].tag != "text":
                return False
            weight = _SMALL_WEIGHTS.get(label[0].text, 0)
        if not weight or arc.keys() != _PLAIN_ATTRIBUTES:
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
        labels = self._labels(arc)
        inscription = labels.get("inscription") or arc.get("inscription", "")
        kind = labels.get("type") or labels.get("arctype") or arc.get("type", "normal")
        if inscription.startswith(("[", "(")) or kind in ("timed", "transport", "tapnInhibitor"):
            raise self._unsupported("timed", "this arc has an interval", arc)
        if kind not in ("normal", "inhibitor"):
            raise self._document.error(f"an arc is normal or inhibitor, but this one has the type {quoted(kind)}", arc)
        weights = {self._count(x, "the weight of an arc", arc, least=1) for x in (inscription, arc.get("weight")) if x}
        if len(weights - {1}) > 1:
            raise self._document.error("this arc has two different weights", arc)
        source, target, weight = self._end(arc, "source"), self._end(arc, "target"), max(weights, default=1)
        if (source in self._marking) == (target in self._marking):
            raise self._document.error(f"this arc joins two {self._nodes[source].tag}s", arc)
        if kind == "normal":
            self._add_flow(arc, *((source, target, -weight) if source in self._marking else (target, source, weight)))
        elif source in self._marking:
            inhibitors = self._transitions[target].inhibitors
            inhibitors[source] = min(weight, inhibitors.get(source, weight))
        else:
            raise self._document.error("an inhibitor arc has to lead from a place to a transition", arc)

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

    def _labels(self, element: Element) -> dict[str, str]:
        labels: dict[str, str] = {}
        for label in element:
            if label.tag not in _OWN_LABELS.get(element.tag, ()):
                self._require_no_meaning(label)
            elif label.tag in labels:
                raise self._document.error(f"this {element.tag} has <{label.tag}> twice", label)
            else:
                labels[label.tag] = _content(label)
                if not labels[label.tag] and any(x.tag not in ("text", "value", *_WITHOUT_MEANING) for x in label):
                    raise self._document.error(f"this <{label.tag}> has no <text>", label)
        return labels

    def _require_no_meaning(self, element: Element) -> None:
        if element.tag in _WITHOUT_MEANING or _content(element) == _DEFAULTS.get(element.tag):
            return
        if element.tag in _COLOURED or element.tag in _TIMED:
            kind = "coloured" if element.tag in _COLOURED else "timed"
            raise self._unsupported(kind, f"it has <{element.tag}>", element)
        cause = f"<{element.tag}> is not supported here, and to skip it could change what the net means"
        raise self._document.error(cause, element)

    def _count(self, text: str, what: str, element: Element, least: int) -> int:
        return self._document.count(text.removeprefix("Default,"), what, element, least)

    def _unsupported(self, kind: str, sign: str, element: Element) -> InputError:
        return self._document.error(f"this is a {kind} net ({sign}); only place/transition nets are read", element)

    def _aliases(self) -> dict[str, str]:
        names = {}
        for id_ in watched([*self._marking, *self._transitions]):
            label = self._nodes[id_].find("name")
            names[id_] = self._nodes[id_].get("name", "") if label is None else _content(label)
        uses = Counter(names.values())
        return {name: id_ for id_, name in names.items() if name and uses[name] == 1 and name not in self._nodes}


def _content(label: Element) -> str:
    return (label.findtext("text") or label.findtext("value") or label.get("value") or label.text or "").strip()
