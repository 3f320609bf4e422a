"""Tells a Promela model by its content. Every file that is loaded passes here, so this imports no reader."""

from __future__ import annotations

import re

_OTHER_FORMAT = r"\s*+(?:HOA:|<|[\w\[\] ]*+\r?\n?[\w ]++,[^\n;{]+->[^\n;{]*+(?:\n|\Z))"
_NO_CODE = r'(?s)/\*.*?(?:\*/|\Z)|//[^\n]*+|"(?:[^"\\\n]|\\.)*+"|#\s*+ifdef\s++NOTES.*?(?:#\s*+endif|\Z)'
_SIGN_OF_A_MODEL = (
    r"(?m)\bproctype\s++\w++\s*+[({]|^[ \t]*+active\b[^\n]{0,80}\bproctype\b"
    r"|(?:^|[\s;}])init\s*+(?:priority\s++\d++\s*+)?\{(?![^{}\n]*+\}[ \t]*+,)"  # with a comma, a BA letter is in braces
    r"|^[ \t]*+#[ \t]*+include[ \t<]"
)
_FIRST_DECLARATION = (
    r"(?:\s++|#(?:\\\r?\n|[^\n])*+)*+(?:mtype\s*+[={:]|(?:bit|bool|byte|short|int|chan)\s++\w++\s*+[=;\[]"
    r"|(?:typedef|ltl)\s++\w++\s*+\{|inline\s++\w++\s*+\()"
)


def is_promela(text: str) -> bool:
    """A file that has only never claims is none: it is an automaton."""
    if not ("{" in text or "#" in text or ";" in text) or "--BODY--" in text or re.match(_OTHER_FORMAT, text):
        return False
    if _starts_with_a_ba_state(text):
        return False
    code = re.sub(_NO_CODE, " ", text)
    return bool(re.search(_SIGN_OF_A_MODEL, code) or re.match(_FIRST_DECLARATION, code))


def _starts_with_a_ba_state(text: str) -> bool:
    """The names in a BA file may look like anything, but no model has its first line as the source of an arrow."""
    first_line = text.partition("\n")[0].strip()
    return bool(first_line) and f",{first_line}->" in text
