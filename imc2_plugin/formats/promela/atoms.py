"""Names the expressions of which a formula or a claim speaks."""

from __future__ import annotations

from imc2_plugin.support.clock import checkpoint
from imc2_plugin.systems.promela.expressions import Expression


class Atoms:
    """Each goes by the user's text, unless two different ones would."""

    def __init__(self) -> None:
        self.meanings: dict[str, Expression] = {}

    def name(self, text: str, meaning: Expression) -> str:
        name = text = without_outer_parentheses(text)
        while self.meanings.setdefault(name, meaning) != meaning:
            name = f"{text} ({len(self.meanings)})"
        return name


def without_outer_parentheses(text: str) -> str:
    while text.startswith("(") and _end_of_group(text) == len(text) - 1:
        checkpoint()
        text = text[1:-1].strip()
    return text


def _end_of_group(text: str) -> int:
    depth = 0
    for at, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if depth == 0:
            return at
    return len(text)
