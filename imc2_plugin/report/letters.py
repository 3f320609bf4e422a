"""Words for people: short names for letters, and repetitions folded."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING

from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.automata.quoting import name_text
from imc2_plugin.formats.source import visible

if TYPE_CHECKING:
    from imc2_plugin.logic.domains import Domain

GLUE = "\xa0"  # a space at which no line may break
_LONGEST_BLOCK = 12
_MOST_SHOWN = 40
_FEW_PROPOSITIONS = 3


def glued(name: str) -> str:
    return visible(name).replace(" ", GLUE)


def letter_name(letter: Letter) -> str:
    """A BA letter by its name, a valuation as the set of its true propositions."""
    if isinstance(letter, str):
        return glued(letter if letter.isalnum() else name_text(letter))
    return "{" + ", ".join(map(letter_name, sorted(letter))) + "}"


def word_rows(word: Lasso, propositions: Sequence[str]) -> list[tuple[str, str]]:
    """The stem and the loop. Over many propositions, those that never change are said once."""
    valuations = {letter for letter in word.stem + word.loop if not isinstance(letter, str)}
    ever = frozenset[str]().union(*valuations)
    constant = ever.intersection(*valuations)
    always = constant if len(valuations) > 1 and len(ever) > _FEW_PROPOSITIONS else frozenset()
    name = cache(lambda letter: letter_name(letter - always if always else letter))
    rows = [
        (title, abridged(folded([*map(name, part)], "; "), "; ", _MOST_SHOWN) or "(empty)")
        for title, part in (("stem", word.stem), ("loop", word.loop))
    ]
    if len(valuations) > 1 and len(propositions) > _FEW_PROPOSITIONS:
        groups = {"changing": ever - constant, "always true": constant, "always false": set(propositions) - ever}
        rows += [
            (title, abridged([*map(letter_name, sorted(names))], ", ")) for title, names in groups.items() if names
        ]
    if valuations:
        kind = "changing propositions" if always else "propositions"
        rows.append(("", f"(A letter lists the {kind} that are true in it, so {{}} has none.)"))
    return rows


def value_rows(word: Lasso, terms: Collection[Domain]) -> list[tuple[str, str]]:
    """For the terms that are compared with numbers, values that give the letters of a counterexample."""
    rows: list[tuple[str, str]] = []
    for term in islice(terms, _MOST_SHOWN):
        stem, loop = (
            abridged(folded([str(term.value_in(letter)) for letter in part], "; "), "; ", _MOST_SHOWN)
            for part in (word.stem, word.loop)
        )
        rows.append(("" if rows else "values", f"{glued(term.name)}: {stem}{'; ' * bool(stem)}cycle{{{loop}}}"))
    return rows


def folded(names: Sequence[str], separator: str) -> list[str]:
    """With each long repetition, of one name or of a block of them, written once and counted."""
    parts, at = [], 0
    while at < len(names):
        size, count = max(
            ((size, _repeats(names, at, size)) for size in range(1, _LONGEST_BLOCK + 1)),
            key=lambda block: (block[0] * block[1] if block[1] > 1 else 0, -block[0]),
        )
        if size * count < 4 or count == 1:
            size = count = 1
        block = separator.join(names[at : at + size])
        parts.append(block if count == 1 else f"{block if size == 1 else f'({block})'}{GLUE}×{count}")
        at += size * count
    return parts


def _repeats(names: Sequence[str], start: int, size: int) -> int:
    end = start + size
    while end < len(names) and names[end] == names[end - size]:
        end += 1
    return (end - start) // size


def abridged(parts: list[str], separator: str, most: int = 16) -> str:
    if len(parts) > most:
        parts = [*parts[: most // 2], glued(f"… {len(parts) - most:,} more …"), *parts[-(most // 2) :]]
    return separator.join(parts)
