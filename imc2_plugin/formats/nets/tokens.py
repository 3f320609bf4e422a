"""Markings and weights, in the notations of the standard, PIPE, SNAKES and TAPAAL."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from imc2_plugin.formats.nets.documents import Document, content
from imc2_plugin.formats.nets.labels import LABELS_WITHOUT_MEANING, Labels
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import quoted

_NO_CONTENT = {"text", "value", "toolspecific", *LABELS_WITHOUT_MEANING}


class Tokens:
    def __init__(self, document: Document, labels: Labels) -> None:
        self._document, self._labels = document, labels
        self._constants = {each.get("name"): each.get("value", "") for each in document.root.findall("constant")}
        self._colour: str | None = None  # the one class of tokens that a net of PIPE may use

    def of_text(self, text: str, what: str, element: Element, least: int) -> int:
        """A number, a constant of TAPAAL, or PIPE's list of classes and numbers, as in Default,2,Red,0."""
        cells = self._constants.get(text, text).split(",")
        if len(cells) == 1 or len(cells) % 2 or cells[0].strip().isdigit():
            return self._document.count(",".join(cells), what, element, least)
        total = 0
        for colour, number in watched(zip(cells[::2], cells[1::2], strict=True)):
            if count := self._document.count(number, what, element):
                self._colour = self._colour or colour
                if colour != self._colour:
                    sign = f"it has tokens of the classes {quoted(self._colour)} and {quoted(colour)}"
                    raise self._labels.unsupported("coloured", sign, element)
                total += count
        return self._document.count(str(total), what, element, least)

    def text_of(self, label: Element) -> str:
        """What a marking or an inscription says. Black tokens in the notation of SNAKES are given by their number."""
        for part in label:
            if part.tag not in _NO_CONTENT or (part.tag == "value" and len(part)):
                return str(self._black_tokens(part))
        return content(label)

    def _black_tokens(self, term: Element) -> int:
        if term.tag in ("multiset", "multiarc"):
            return sum(map(self._of_item, watched(term)))
        return self._of_item(term)

    def _of_item(self, item: Element) -> int:
        """Where all tokens are black, a variable can stand for no other."""
        value = item.find("value") if item.tag == "item" else item
        if value is None or not (
            value.tag == "variable"
            or (value.tag == "expression" and content(value) == "dot")
            or (value.tag == "value" and [part.tag for part in value] == ["token"])
        ):
            raise self._labels.unsupported("coloured", f"this <{item.tag}> is neither a number nor a black token", item)
        return self._document.count(item.findtext("multiplicity", "1"), "a multiplicity", item)
