"""Has Lark make the tables of a grammar, and writes them with nothing but lists, dictionaries, texts and numbers."""

from __future__ import annotations

from typing import Any

from lark import Lark
from lark.grammar import Rule
from lark.lexer import PatternRE
from lark.parsers.lalr_analysis import Shift


def plain_tables(text: str, starts: list[str]) -> dict[str, Any]:
    """The fields of `tables.Tables`."""
    lark = Lark(text, parser="lalr", start=starts)
    table = lark.parse_interactive("", starts[0]).parser_state.parse_conf.parse_table
    numbers = {rule: number for number, rule in enumerate(lark.rules)}
    actions = [
        {str(symbol): goal if kind is Shift else ~numbers[goal] for symbol, (kind, goal) in table.states[state].items()}
        for state in range(len(table.states))
    ]
    return {
        "text": text,
        "patterns": {x.name: x.pattern.to_regexp() for x in lark.terminals},
        "literals": {x.pattern.value: x.name for x in lark.terminals if not isinstance(x.pattern, PatternRE)},
        "actions": actions,
        "ends": {start: (table.start_states[start], table.end_states[start]) for start in starts},
        "rules": list(map(_plain_rule, lark.rules)),
    }


def _plain_rule(rule: Rule) -> tuple[Any, ...]:
    """The fields of `tables.Rule`. A part in [brackets] that is missing leaves None in its place."""
    symbols, children = iter(enumerate(rule.expansion)), list[tuple[int | None, bool]]()
    for is_missing in rule.options.empty_indices or [False] * len(rule.expansion):
        if is_missing:
            children.append((None, False))
            continue
        at, symbol = next(symbols)
        if not symbol.is_term:
            children.append((at, symbol.name.startswith("_")))
        elif rule.options.keep_all_tokens or not symbol.filter_out:  # type: ignore[attr-defined]
            children.append((at, False))
    is_as_it_stands = children == [(at, False) for at in range(len(rule.expansion))]
    gives_way = bool(rule.options.expand1 and not rule.alias)
    name = str(rule.alias or rule.origin.name)
    return str(rule.origin.name), len(rule.expansion), name, None if is_as_it_stands else children, gives_way
