"""A formula of LTL as it was written."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from imc2_plugin.automata.quoting import name_text

BINARY = ("&", "|", "xor", "->", "<->", "U", "W", "R", "M", "S", "T")  # & and | take any number of operands
OF_THE_PAST = ("Y", "Z", "O", "H", "S", "T")
TEMPORAL = ("X", "F", "G", "U", "W", "R", "M", *OF_THE_PAST)
_CONNECTIVES: dict[str, Callable[[list[bool]], bool]] = {
    "true": lambda _: True,
    "false": lambda _: False,
    "!": lambda values: not values[0],
    "&": all,
    "|": any,
    "xor": lambda values: values[0] != values[1],
    "->": lambda values: values[1] or not values[0],
    "<->": lambda values: values[0] == values[1],
}
_DEEPEST_TEXT, _MOST_OPERANDS_SHOWN = 8, 8


class Part(NamedTuple):
    """A subformula. Its operator is "atom", "true", "false", "!", or one of TEMPORAL or BINARY.

    X, F and G look at the steps from `first` to `last` ahead, and Y, Z, O and H at those so far back. A `last` of None
    has no end.
    """

    operator: str
    operands: tuple[int, ...] = ()
    name: str = ""
    first: int = 0
    last: int | None = None


class Ltl(NamedTuple):
    """Operands are indices of earlier parts, and the last part is the whole. So a loop does what recursion would."""

    parts: tuple[Part, ...]

    @property
    def root(self) -> int:
        return len(self.parts) - 1

    @property
    def atoms(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([part.name for part in self.parts if part.operator == "atom"]))

    @property
    def has_past(self) -> bool:
        return any(part.operator in OF_THE_PAST for part in self.parts)

    @property
    def is_invariant(self) -> bool:
        """Whether it is G p, with no temporal operator in p."""
        *inner, outermost = self.parts
        is_always = (outermost.operator, outermost.first, outermost.last) == ("G", 0, None)
        return is_always and not any(part.operator in TEMPORAL for part in inner)

    def keeps_invariant(self, true_atoms: Collection[str]) -> bool:
        """Whether that p holds where just these atoms do."""
        truths: list[bool] = []
        for operator, operands, name, _, _ in self.parts[:-1]:
            values = [truths[operand] for operand in operands]
            truths.append(name in true_atoms if operator == "atom" else _CONNECTIVES[operator](values))
        return truths[self.parts[-1].operands[0]]

    def negated(self) -> Ltl:
        return Ltl((*self.parts, Part("!", (self.root,))))

    def with_choices(self, choices: Mapping[str, Sequence[str]]) -> Ltl:
        """Each of these atoms is replaced by the disjunction of some others."""
        if not choices:
            return self
        parts = [Part("atom", name=name) for name in dict.fromkeys(x for names in choices.values() for x in names)]
        numbers, offset = {part.name: number for number, part in enumerate(parts)}, len(parts)
        operands = {atom: tuple([numbers[name] for name in names]) for atom, names in choices.items()}
        for part in self.parts:
            if part.operator == "atom" and part.name in choices:
                parts.append(Part("|", operands[part.name]))
            else:
                parts.append(part._replace(operands=tuple([offset + operand for operand in part.operands])))
        return Ltl(tuple(parts))

    def text(self, index: int, depth: int = _DEEPEST_TEXT) -> str:
        """A part for people to read. What lies deep or far to the right is left out."""
        operator, operands, name, first, last = self.parts[index]
        if not operands:
            return name_text(name) if operator == "atom" else operator
        if depth == 0:
            return "…"
        texts = [self._operand_text(operand, depth - 1) for operand in operands[:_MOST_OPERANDS_SHOWN]]
        if operator in BINARY:
            return f" {operator} ".join([*texts, "…"] if len(operands) > len(texts) else texts)
        if operator == "X" and first != 1:
            operator += f"[{first}]"
        elif operator in ("F", "G", "O", "H") and (first, last) != (0, None):
            operator += f"[{first}:{'' if last is None else last}]"
        is_attached = operator == "!" or texts[0].startswith("(")
        return operator + texts[0] if is_attached else f"{operator} {texts[0]}"

    def _operand_text(self, index: int, depth: int) -> str:
        text = self.text(index, depth)
        return f"({text})" if self.parts[index].operator in BINARY else text
