"""What a never claim needs before its grammar. Each step keeps the length of the text, and so all positions."""

from __future__ import annotations

import re
from collections.abc import Callable

from imc2_plugin.formats.source import Source, blanked
from imc2_plugin.support.clock import checkpoint, watched

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
# Strings match only to be kept.
_NO_CODE = (
    rf"(?ms)(?P<kept>{_STRING})|/\*.*?\*/|//[^\n]*+"
    r"|^[ \t]*+#[ \t]*+ifdef[ \t]++NOTES\b.*?^[ \t]*+#[ \t]*+endif"
    r"|^[ \t]*+#[ \t]*+define[ \t]++(?P<macro>\w++)(?:\\\r?\n|[^\n])*+"
)
# Parentheses that are no call, with no Boolean operator inside.
_GROUP = rf'{_STRING}|(?<![\w\]])\(((?:[^()&|!;{{}}"\n]|!=)++)\)'
# A word of Promela is a proposition like any other, unless a statement goes on after it.
_UNSUPPORTED = (
    rf"{_STRING}|(?P<name>#[ \t]*+\w++"
    r"|(?<![\w.@])(?:d_step|unless|printf|printm|run|inline|for|select|c_code|c_expr|proctype|active"
    r"|bit|bool|byte|short|int|unsigned|mtype|chan)\b(?=\s*+(?!(?:fi|od)\b)[\w({]))"
    r"|(?P<assignment>(?<![<>!=])=(?!=)|\+\+|--)|(?P<channel>\?)"
)
_CAUSES = {"assignment": "an assignment", "channel": "an operation on a channel"}
_NEEDS_MORE = r"(?:never|goto|assert|atomic|if|do)\b"
# A line that could end a statement, before one that could start another. The rest matches only to be counted or passed.
_LINE_END = (
    rf'(?:{_STRING}|(?P<open>[(\[])|(?P<close>[)\]])|(?P<word>\w++))(?P<gap>[^\S\n]*+\n\s*+(?=[\w("~]|!(?!=)|-(?!>)))?'
)


def without_notes(source: Source) -> tuple[str, set[str]]:
    """The text without its comments and its lines for the preprocessor, and the names that those define."""
    text = re.sub(r"\r(?!\n)", "\n", source.text)
    no_code = [match for match in watched(re.finditer(_NO_CODE, text)) if not match["kept"]]
    return blanked(text, no_code), {match["macro"] for match in no_code if match["macro"]}


def with_plain_names(text: str, is_expression: Callable[[str], bool]) -> tuple[str, set[str]]:
    """Spot writes any name in parentheses, as in (door open). Returns the text with a word for each, and the names."""
    names = set()

    def plain(group: re.Match[str]) -> str:
        checkpoint()
        name = (group[1] or "").strip()
        if not name or re.fullmatch(r"[a-zA-Z_]\w*+|[0-9]++", name, re.ASCII) or is_expression(name):
            return group[0]
        names.add(name)
        return group[0].replace(name, "_" * len(name), 1)

    return re.sub(_GROUP, plain, text), names


def refuse_other_statements(source: Source, text: str) -> None:
    for found in watched(re.finditer(_UNSUPPORTED, text)):
        if found.lastgroup:
            what = found["name"] or _CAUSES[found.lastgroup]
            raise source.error(f"{what} is not supported in a never claim", found.start())


def with_separators(text: str) -> str:
    """Outside parentheses, Spin takes a line break after a statement for a semicolon."""
    parts, done, depth = [], 0, 0
    for found in watched(re.finditer(_LINE_END, text)):
        depth += bool(found["open"]) - bool(found["close"])
        if found["gap"] and depth == 0 and not re.fullmatch(_NEEDS_MORE, found["word"] or ""):
            parts += [text[done : found.start("gap")], ";"]
            done = found.start("gap") + 1
    return "".join([*parts, text[done:]])
