"""Which terms of a question stand for numbers. docs/formulas.md gives the rule, under Comparisons."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal

from imc2_plugin.automata.quoting import unquote
from imc2_plugin.formats.ltl.arithmetic import Arithmetic
from imc2_plugin.formats.ltl.lexemes import RELATION, Lexeme
from imc2_plugin.logic.domains import Comparison, Domain, domain_of_term
from imc2_plugin.support.clock import checkpoint


def comparisons_in(lexemes: list[Lexeme]) -> tuple[dict[str, Comparison], set[str]]:
    """Those of a term with a number, by their names, with p=0 and p=1 among them. And the names that are none."""
    comparisons, names = {}, set()
    for lexeme, following in zip(lexemes, [*lexemes[1:], None], strict=True):
        checkpoint()
        if lexeme.kind not in ("WORD", "COMPARISON", "STRING"):
            continue
        name = unquote(lexeme.value) if lexeme.kind == "STRING" else lexeme.value
        found = Arithmetic(name).comparison() if lexeme.kind != "STRING" and RELATION.search(name) else None
        if found is not None:
            is_quoted = re.fullmatch('"[^"]*+"', found.term)
            comparisons[name] = found._replace(term=unquote(found.term)) if is_quoted else found
        elif following is not None and following.value in ("=0", "=1"):
            comparisons[name + following.value] = Comparison(name, "==", Decimal(following.value[1]))
        else:
            names.add(name)
    return comparisons, names


def is_short(name: str, comparison: Comparison) -> bool:
    """Whether it may be short for a proposition, as p=1 is for p, and p=0 for !p."""
    return name in (f"{comparison.term}=0", f"{comparison.term}=1")


def domains_of(comparisons: Mapping[str, Comparison], names: Collection[str]) -> Iterator[Domain]:
    """Of the comparisons of both sides. The `names` mean nothing but themselves."""
    by_term: dict[str, dict[str, Comparison]] = {}
    for name, each in sorted(comparisons.items()):
        if name not in names and not (each.term in names and is_short(name, each)):
            by_term.setdefault(each.term, {})[name] = each
    for term, said in by_term.items():
        if len(said) > 1 or not is_short(*next(iter(said.items()))):
            yield domain_of_term(term, said)


def doubts_about(domains: Iterable[Domain]) -> Iterator[str]:
    for name, propositions, _ in domains:
        if propositions == (f"{name}=0", f"{name}=1"):
            yield f"{name} is read as a number, which may be neither 0 nor 1; as a proposition it is {name} or !{name}"
