"""A formula as the text that a translator reads."""

from __future__ import annotations

from imc2_plugin.automata.quoting import name_text
from imc2_plugin.cli.ltlcross.formulas import Tree, applied

# By the letters of the placeholders: Spot, Spin, LBT and Wring. They list only what they spell in their own way.
_SPELLINGS: dict[str, dict[str, str]] = {
    "f": {"true": "1", "false": "0"},
    "s": {"F": "<>", "G": "[]", "&": "&&", "|": "||", "R": "V"},
    "l": {"true": "t", "false": "f", "->": "i", "<->": "e", "R": "V"},
    "w": {"true": "TRUE", "false": "FALSE", "&": "*", "|": "+"},
}
_ONLY_IN_SPOTS = "MW^"
_SIGNS = {"<->": "e", "->": "i", "xor": "^"}  # in a list of operators to rewrite, as in %[eM]f
_TRUE, _FALSE = Tree("true"), Tree("false")


def text_of(formula: Tree, syntax: str = "f", rewritten: str = "") -> str:
    return _text(_without(formula, rewritten + _ONLY_IN_SPOTS * (syntax != "f")), syntax)


def _text(formula: Tree, syntax: str) -> str:
    operator, operands, name = formula
    symbol, texts = _SPELLINGS[syntax].get(operator, operator), [_text(operand, syntax) for operand in operands]
    if operator == "atom":
        return f"({name}=1)" if syntax == "w" else name_text(name)
    if syntax == "l" or not operands:
        return " ".join([symbol, *texts])
    texts = [x if syntax == "f" and len(y.operands) < 2 else f"({x})" for x, y in zip(texts, operands, strict=True)]
    if len(texts) == 2:
        return f" {symbol} ".join(texts)
    return symbol + " " * (symbol != "!" and texts[0][0] in "01_") + texts[0]


def _without(formula: Tree, signs: str) -> Tree:
    formula = formula._replace(operands=tuple([_without(operand, signs) for operand in formula.operands]))
    is_unwanted = formula.operands and _SIGNS.get(formula.operator, formula.operator) in signs
    return _rewritten(formula, signs) if is_unwanted else formula


def _rewritten(formula: Tree, signs: str) -> Tree:
    """With no other operators than U, the Boolean ones, and those that are not among the signs."""
    a, b = formula.operands[0], formula.operands[-1]

    def negated(operand: Tree) -> Tree:
        return applied("!", operand)

    def release(left: Tree, right: Tree) -> Tree:
        return negated(applied("U", negated(left), negated(right))) if "R" in signs else applied("R", left, right)

    agree = applied("|", applied("&", a, b), applied("&", negated(a), negated(b)))
    return {
        "->": applied("|", negated(a), b),
        "<->": agree,
        "xor": negated(agree),
        "F": applied("U", _TRUE, a),
        "G": release(_FALSE, a),
        "R": release(a, b),
        "W": release(b, applied("|", a, b)),
        "M": applied("U", b, applied("&", a, b)),
    }[formula.operator]
