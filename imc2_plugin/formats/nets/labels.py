"""What editors write on a net beside its structure. Whatever could change its runs is never skipped."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from imc2_plugin.formats.nets.documents import Document, content
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, quoted

# Looks, notes and goals. Data matters only through guards, and servers only for how long a step takes.
LABELS_WITHOUT_MEANING = {
    *("name", "graphics", "label", "labels", "comment", "description", "token", "tokenclass", "arcpath", "orientation"),
    *("finalmarkings", "finalMarking", "stategroup", "definition", "player"),
    *("variables", "readVariable", "writeVariable", "infiniteServer"),
}
# With no interval or invariant, urgency rules out no run. TAPAAL writes `timed`, and never reads it.
_ATTRIBUTES_WITHOUT_MEANING = re.compile(
    r"(?i)name|label|displayName|angle|invisible|transportID|infiniteServer|urgent|timed|player|firingMode|value"
    r"|[xy]|width|height|colou?r|\w*(?:position|offset)[XY]|\{.*"
)
_HARMLESS_VALUES = {
    "guard": ("", "true"),
    "capacity": ("", "0", "-1", "inf", "infinity"),
    "tagged": ("false",),
    "invariant": ("<inf",),
}
_COLOURED = ("declaration", "hlinitialMarking", "hlinscription", "condition", "type")
_TIMED = ("delay", "interval", "invariant")
_SPECIAL_ARCS = ("inhibitor", "reset", "read", "test")


class _Precedence(NamedTuple):
    """Transitions that agree in this compete as those of a plain net do."""

    is_delayed: bool = False  # by an exponential time, which can be shorter than any other
    priority: str = "0"


class Labels:
    """Examines the labels, the attributes and the `toolspecific` parts that the structure does not account for."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._precedences: dict[Element, _Precedence] = {}
        self._unknown: dict[str, Element] = {}
        # TAPAAL writes colours and distributions also into a net that says it has none.
        feature = document.root.find("feature")
        self._lacks = {name for name, value in ({} if feature is None else feature.attrib).items() if value == "false"}

    def examine(self, label: Element, owner: Element) -> None:
        tag = label.tag
        if tag in LABELS_WITHOUT_MEANING or (tag in _COLOURED and self._has_only_black_tokens(label)):
            return
        if tag == "toolspecific":
            self._examine_tool(label, owner)
        elif tag == "priority":  # PIPE counts from 1
            self._note(owner, priority="0" if content(label) == "1" else f"{content(label)} of PIPE")
        elif tag in _COLOURED:
            raise self.unsupported("coloured", f"it has <{tag}>", label)
        elif not self._examine_setting(tag, label.findtext("expression") or content(label), f"<{tag}>", label, owner):
            raise self._refusal(f"<{tag}>", label)

    def examine_attributes(self, element: Element, own: Collection[str]) -> None:
        for name, value in element.items():
            if name in own or _ATTRIBUTES_WITHOUT_MEANING.fullmatch(name):
                continue
            if name == "distribution" and "isStochastic" in self._lacks:
                continue
            if not self._examine_setting(name, value, f"the attribute {name}", element, element):
                self._unknown.setdefault(name, element)

    def finish(self, transitions: Collection[Element]) -> Iterator[str]:
        """Yields warnings."""
        precedences: dict[_Precedence, Element] = {}
        for transition in watched(transitions) if self._precedences else ():
            precedences.setdefault(self._precedences.get(transition, _Precedence()), transition)
        if len(precedences) > 1:
            (one, first), (other, second), *_ = precedences.items()
            what = "priority" if one.is_delayed == other.is_delayed else "timing, and the immediate one has priority"
            names = " and ".join(quoted(each.get("id", "")) for each in (first, second))
            cause = f"the transitions {names} differ in their {what}; only nets in which all may fire are read"
            raise self._document.error(cause, second)
        for name, element in list(self._unknown.items())[:3]:
            yield str(self._document.error(f"the attribute {name} is not known, and is skipped", element))

    def unsupported(self, kind: str, sign: str, element: Element) -> InputError:
        return self._document.error(f"this is a {kind} net ({sign}); only place/transition nets are read", element)

    def _has_only_black_tokens(self, label: Element) -> bool:
        """SNAKES lets a place take any token. Then the markings and the arcs tell."""
        return "isColored" in self._lacks or label.get("domain") == "universal"

    def _examine_tool(self, tool: Element, owner: Element) -> None:
        """The standard lets a reader skip these, but tools keep guards and priorities there."""
        for element in watched(tool.iter()) if owner.tag in ("place", "transition", "arc") else ():
            name = element.get("key") or element.get("name") or element.tag
            for key, value in [(name, content(element)), *element.items()]:
                shown = f"{key} in <toolspecific>"
                if owner.tag == "arc" and (
                    value.lower() in _SPECIAL_ARCS or (key in _SPECIAL_ARCS and value != "false")
                ):
                    raise self._refusal(shown, element)
                self._examine_setting(key, value, shown, element, owner)

    def _examine_setting(self, name: str, value: str, shown: str, element: Element, owner: Element) -> bool:
        """False if the name is not known."""
        name, value = name.lower(), "".join(value.lower().split())
        if name in _HARMLESS_VALUES and value in _HARMLESS_VALUES[name]:
            return True
        if name in _TIMED:
            raise self.unsupported("timed", f"it has {shown}", element)
        if name in _HARMLESS_VALUES:
            raise self._refusal(shown, element)
        if owner.tag != "transition":
            return False
        if name == "priority":
            self._note(owner, priority=value)
        elif name in ("timed", "distribution", "distributiontype"):
            if value not in ("true", "false", "immediate", "exponential"):
                raise self.unsupported("timed", f"a delay is {quoted(value)}, and not exponential", element)
            self._note(owner, is_delayed=value in ("true", "exponential"))
        elif name not in ("rate", "weight"):
            return False
        elif re.fullmatch(r"0*+\.?0*+", value) and value:
            raise self._document.error(f"this transition may never fire, since {shown} is 0; remove it", element)
        return True

    def _note(self, transition: Element, is_delayed: bool | None = None, priority: str | None = None) -> None:
        old = self._precedences.get(transition, _Precedence())
        self._precedences[transition] = _Precedence(
            old.is_delayed if is_delayed is None else is_delayed, priority or old.priority
        )

    def _refusal(self, shown: str, element: Element) -> InputError:
        cause = f"{shown} is not supported here, and to skip it could change what the net means"
        return self._document.error(cause, element)
