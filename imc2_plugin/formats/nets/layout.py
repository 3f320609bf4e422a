"""Finds the nodes and arcs of a net among its pages, the subprocesses of WoPeD and the components of TAPAAL."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from imc2_plugin.formats.nets.documents import Document, content
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import quoted

NODES = ("place", "transition", "referencePlace", "referenceTransition")
ARCS = ("arc", "inputArc", "outputArc", "inhibitorArc", "transportArc")


class Layout(NamedTuple):
    nets: list[Element]
    nodes: list[Element]
    arcs: list[Element]
    labels: list[Element]
    other_names: list[tuple[str, str]]  # each with the id of its node


def layouts(document: Document) -> Iterator[Layout]:
    """One for each net of the file."""
    nets = [element for element in document.root if element.tag == "net"]
    if not nets:
        raise document.error("this PNML file has no net", document.root)
    if all("active" in net.attrib for net in nets):
        yield _of_components(document, nets)
    else:
        yield from (_of_net(document, net) for net in nets)


def name_of(node: Element) -> str:
    label = node.find("name")
    return node.get("name", "") if label is None else content(label)


def _of_net(document: Document, net: Element) -> Layout:
    layout, pages, subprocesses = Layout([net], [], [], [], []), [net], {}
    for page in pages:
        for element in watched(page):
            if element.tag in ARCS:
                layout.arcs.append(element)
            elif element.tag in NODES:
                layout.nodes.append(element)
            elif element.tag == "page":
                pages.append(element)
            elif element.tag == "net" and page.tag == "page":
                pages.append(element)
                subprocesses[page.get("id", "")] = element
            else:
                layout.labels.append(element)
    return _with_subprocesses(document, layout, subprocesses) if subprocesses else layout


def _with_subprocesses(document: Document, layout: Layout, subprocesses: dict[str, Element]) -> Layout:
    """A net in a page takes the place of the transition with the page's id. It repeats that transition's places."""
    replaced = {node.get("id", "") for node in layout.nodes if node.tag == "transition"}.intersection(subprocesses)
    ends = [(arc.get("source", ""), arc.get("target", "")) for arc in watched(layout.arcs)]
    joined = {*ends, *[(target, source) for source, target in ends]}
    left_out = set[Element]()
    for name, net in watched(subprocesses.items()):
        if name not in replaced:
            raise document.error(f"this net stands for the transition {quoted(name)}, but there is none", net)
        if net.find("transition") is None:  # it has not been drawn yet, so the transition stays
            replaced.remove(name)
        left_out.update(place for place in net.findall("place") if (name, place.get("id")) in joined)
    return layout._replace(
        nodes=[node for node in watched(layout.nodes) if node not in left_out and node.get("id") not in replaced],
        arcs=[arc for arc, both in watched(zip(layout.arcs, ends, strict=True)) if replaced.isdisjoint(both)],
    )


def _of_components(document: Document, nets: list[Element]) -> Layout:
    """The active nets make one. Where there are several, a node that is not shared gets its net's id before its own."""
    active = [net for net in nets if net.get("active") != "false"]
    if not active:
        raise document.error("no net of this file is active", nets[0])
    shared = {each.get("name") for each in document.root if each.tag in ("shared-place", "shared-transition")}
    whole, met = Layout(active, [], [], [], []), Counter[str]()
    for net in active:
        part, component, ids = _of_net(document, net), net.get("id", ""), {}
        for node in watched(part.nodes):
            own, name = node.get("id", ""), name_of(node)
            ids[own] = name if name in shared else f"{component}.{own}" if own and len(active) > 1 else own
            node.set("id", ids[own])
            met[name] += 1
            if name not in shared or met[name] == 1:
                whole.nodes.append(node)
            owner = "Shared" if name in shared else component
            whole.other_names.extend([(f"{component}.{name}", ids[own]), (f"{owner}_{name}", ids[own])])
        for arc in watched(part.arcs):
            for end in {"source", "target", "transition"}.intersection(arc.attrib):
                arc.set(end, ids.get(arc.attrib[end], arc.attrib[end]))
        whole.arcs.extend(part.arcs)
        whole.labels.extend(part.labels)
    return whole
