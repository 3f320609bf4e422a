"""Makes the tokens of the grammar. A token's position is the number of its lexeme.

What a name is depends on the declarations before it, and what -> is depends on its place. Where Spin takes the end of a
line or a closing brace for a semicolon, one is supplied here.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from imc2_plugin.formats.lalr.trees import Token
from imc2_plugin.formats.promela.lexemes import Lexeme
from imc2_plugin.formats.syntax_errors import position
from imc2_plugin.support.errors import quoted

_KINDS = {
    **dict.fromkeys(["bit", "bool", "byte", "pid", "short", "int", "unsigned", "chan"], "TYPE"),
    **dict.fromkeys(["len", "empty", "nempty", "full", "nfull", "enabled", "pc_value"], "FUNCTION"),
    **dict.fromkeys(["true", "false", "skip"], "NUMBER"),
    **dict.fromkeys(["proctype", "D_proctype"], "_PROCTYPE"),
    **dict.fromkeys(["hidden", "show", "local"], "_VISIBILITY"),
    **dict.fromkeys(["xr", "xs"], "_EXCLUSION"),
    **dict.fromkeys([";", "->"], "_SEPARATOR"),
    "select": "SELECT",
}
_OTHER_KINDS = {"number": "NUMBER", "character": "NUMBER", "string": "STRING", "call": "INLINE_CALL"}
_REFUSED = {
    **dict.fromkeys(["c_code", "c_expr", "c_decl", "c_state", "c_track"], "embedded C is"),
    **dict.fromkeys(["trace", "notrace"], "event traces are"),
    **dict.fromkeys(["priority", "set_priority", "get_priority", "_priority"], "priorities are"),
}
_IN_A_FORMULA = {
    **dict.fromkeys(["[]", "always"], ("TEMPORAL_UNARY", "G")),
    **dict.fromkeys(["<>", "eventually"], ("TEMPORAL_UNARY", "F")),
    **dict.fromkeys(["X", "next"], ("TEMPORAL_UNARY", "X")),
    **dict.fromkeys(["U", "until", "stronguntil"], ("TEMPORAL_BINARY", "U")),
    **dict.fromkeys(["W", "weakuntil"], ("TEMPORAL_BINARY", "W")),
    **dict.fromkeys(["V", "release"], ("TEMPORAL_BINARY", "R")),
    **dict.fromkeys(["->", "implies"], ("IMPLIES", "->")),
    **dict.fromkeys(["<->", "equivalent"], ("EQUIVALENT", "<->")),
}
_SPELLINGS = {"/\\": "&&", "\\/": "||"}
_MOST_NEGATIONS = 20
_ENDS_A_STATEMENT = ("}", "fi", "od", "else", "break")  # whatever follows on the same line
_ENDS_A_LINE = ("NAME", "NUMBER", "RPAR", "RSQB")
_STARTS_A_STATEMENT = {
    *(
        "NAME",
        "TYPE_NAME",
        "PROCTYPE_NAME",
        "NUMBER",
        "TYPE",
        "MTYPE",
        "FUNCTION",
        "SELECT",
    ),
    *("_VISIBILITY", "_EXCLUSION", "INLINE_CALL"),
    *("if", "do", "atomic", "d_step", "for", "goto", "break", "else", "assert", "printf", "printm", "run"),
    *("(", "{", "!", "!!", "-", "~"),
}
_NEEDS_NO_SEPARATOR_BEFORE, _NEEDS_NO_SEPARATOR_AFTER = ("}", ")", "::", "fi", "od"), ("{", "::", ";", "->")


class Tokens:
    """Their positions count from `first`. It adds the names that are declared to `proctypes` and `typedefs`."""

    def __init__(
        self,
        lexemes: Sequence[Lexeme],
        first: int,
        literals: Mapping[str, str],
        proctypes: set[str],
        typedefs: set[str],
    ) -> None:
        self._lexemes, self._first, self._kinds = lexemes, first, {**literals, **_KINDS}
        self._texts = texts = [lexeme.text for lexeme in lexemes] + ["", ""]
        self._proctypes, self._typedefs = proctypes, typedefs
        self._all_proctypes = {name for keyword, name in pairwise(texts) if keyword == "proctype"}
        self._open: list[str] = []  # the brackets that are open: (, [, for, list, formula or body
        self._unit = ""  # the keyword of the last proctype, init, claim, formula or typedef
        self._closed = ""  # the bracket that the last token has closed

    def __iter__(self) -> Iterator[Token]:
        previous, at = None, 0
        while at < len(self._lexemes):
            kind, text, length = self._token(at)
            if kind != "_SEPARATOR" or not self._is_needless(previous, at):
                if previous is not None and self._lacks_separator(previous, kind, at):
                    yield Token("_SEPARATOR", ";", self._first + at)
                yield (previous := Token(kind, text, self._first + at))
                self._note(kind, at)
            at += length

    def _token(self, at: int) -> tuple[str, str, int]:
        """Its kind, its text and the number of its lexemes."""
        lexeme, text = self._lexemes[at], self._texts[at]
        if "formula" in self._open[:1]:
            if found := self._temporal(at):
                return found
        elif text == "->" and self._open[-1:] in (["("], ["for"], ["["]):
            return "ARROW", text, 1
        if text in _REFUSED:
            raise lexeme.error(f"{text} cannot be read: {_REFUSED[text]} not supported")
        if lexeme.kind == "sign" and text not in self._kinds:
            cause = "this string is never closed" if text == '"' else f"{quoted(text)} has no meaning in Promela"
            raise lexeme.error(cause)
        if lexeme.kind == "name":
            return self._kinds.get(text) or self._kind_of_name(at), text, 1
        return self._kinds[text] if lexeme.kind == "sign" else _OTHER_KINDS[lexeme.kind], text, 1

    def _temporal(self, at: int) -> tuple[str, str, int] | None:
        text, both = self._texts[at], self._texts[at] + self._texts[at + 1]
        is_pair = self._lexemes[at].kind == "sign" and self._texts[at + 1] != ""
        if is_pair and both in _SPELLINGS:
            return self._kinds[_SPELLINGS[both]], _SPELLINGS[both], 2
        if is_pair and both in _IN_A_FORMULA:
            return *_IN_A_FORMULA[both], 2
        if text in _IN_A_FORMULA and self._texts[at - 1] not in (".", "@", ":"):
            return *_IN_A_FORMULA[text], 1
        if text in ("!", "!!") and self._is_before_a_temporal_operator(at):
            return "TEMPORAL_UNARY", text, 1
        return None

    def _is_before_a_temporal_operator(self, at: int) -> bool:
        for ahead in range(at + 1, min(at + _MOST_NEGATIONS, len(self._lexemes))):
            if (text := self._texts[ahead]) not in ("!", "!!"):
                operator = _IN_A_FORMULA.get(text) or _IN_A_FORMULA.get(text + self._texts[ahead + 1])
                return operator is not None and operator[0] == "TEMPORAL_UNARY"
        return False

    def _kind_of_name(self, at: int) -> str:
        before, text, after = self._texts[at - 1 : at + 2] if at else ["", *self._texts[:2]]
        if before in ("proctype", "D_proctype", "typedef"):
            (self._typedefs if before == "typedef" else self._proctypes).add(text)
            return "NAME"
        if before in (".", "@", "goto", "run"):
            return "NAME"
        if text == "in" and self._open[-1:] == ["for"] and before not in ("(", "in"):
            return "IN"
        proctypes = self._all_proctypes if self._unit in ("ltl", "never") else self._proctypes
        if text in proctypes and after in ("@", ":", "["):
            return "PROCTYPE_NAME"
        return "TYPE_NAME" if text in self._typedefs else "NAME"

    def _note(self, kind: str, at: int) -> None:
        text, before = self._texts[at], self._texts[at - 1]
        self._closed = ""
        if not self._open and text in ("proctype", "D_proctype", "init", "never", "ltl", "typedef", "mtype"):
            self._unit = text
        elif kind == "TEMPORAL_UNARY":
            pass
        elif text in ("(", "["):
            self._open.append("for" if before == "for" else text)
        elif text == "{":
            is_list = before in ("=", "of") or (not self._open and self._unit == "mtype")
            self._open.append("list" if is_list else "formula" if self._unit == "ltl" else "body")
        elif text in (")", "]", "}") and self._open:
            self._closed = self._open.pop()

    def _is_needless(self, previous: Token | None, at: int) -> bool:
        after = self._texts[at + 1]
        if after in _NEEDS_NO_SEPARATOR_BEFORE or after in (";", "->"):
            return True
        return previous is None or previous in _NEEDS_NO_SEPARATOR_AFTER or self._closed == "for"

    def _lacks_separator(self, previous: Token, kind: str, at: int) -> bool:
        if self._open[-1:] != ["body"] or self._closed == "for":
            return False
        if kind not in _STARTS_A_STATEMENT and self._texts[at] not in _STARTS_A_STATEMENT:
            return False
        if previous in _ENDS_A_STATEMENT or previous.type == "INLINE_CALL":
            return True
        last, site = self._lexemes[position(previous) - self._first], self._lexemes[at].site
        is_on_a_new_line = site.line != last.site.line or site.source is not last.site.source
        return is_on_a_new_line and (previous.type in _ENDS_A_LINE or previous in ("++", "--"))
