"""Tells the files of nets and of their properties. Their readers are imported on need."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.source import OPENING_CHARACTERS, Source, peek
from imc2_plugin.support import limits

_XML_ROOT = r"(?s)(?>\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s++)?(?:\w++:)?(pnml|property-set)[\s>/\[]"


def is_xml(text: str) -> bool:
    """Of nets or of properties."""
    return text[:OPENING_CHARACTERS].lstrip().startswith("<") and bool(re.match(_XML_ROOT, text))


def read_xml(source: Source) -> Iterable[Automaton] | None:
    """The nets or the properties of a text. None if it has neither."""
    if not is_xml(source.text):
        return None
    from imc2_plugin.formats.nets.contest import read_properties
    from imc2_plugin.formats.nets.documents import Document
    from imc2_plugin.formats.nets.pnml import read_nets

    document = Document(source)
    return read_nets(document) if document.root.tag == "pnml" else read_properties(document)


def has_properties(path: str) -> bool:
    """Whether it is an ordinary file of the contest's properties. A pipe is left unread."""
    size = OPENING_CHARACTERS
    while (opening := peek(path, size)).lstrip().startswith("<") and size < limits.FILE_BYTES:
        if root := re.match(_XML_ROOT, opening):
            return root[1] == "property-set"
        if size > os.path.getsize(path) and len(opening) < size // 4:  # all is read, also if it is gzipped UTF-32
            break
        size *= 4  # comments before the root may have any length
    return False
