"""Our parser gives the trees and the errors that Lark's own gives."""

import random

import lark
import pytest

from imc2_plugin.formats.grammar_files import grammar_text
from imc2_plugin.formats.lalr import tables
from imc2_plugin.formats.lalr.parser import END, Parser, UnexpectedTokenError
from imc2_plugin.formats.lalr.trees import Token

STARTS = {"ltl": ["formula"], "promela": ["model", "block", "expression"]}


def plain(part):
    return (str(part.data), list(map(plain, part.children))) if hasattr(part, "children") else part and str(part)


def walk(rng, theirs, terminals):
    """Mostly by terminals that fit. Returns their kinds, and Lark's tree or what it has expected."""
    kinds, length = [], rng.randint(1, 60)
    try:
        while len(kinds) < 2 * length:
            fitting = sorted(theirs.accepts())
            if END in fitting and len(kinds) >= length:
                break
            closing = [
                x for x in fitting if x in ("RBRACE", "RPAR", "RSQB", "FI", "OD", "_CLOSE") and rng.random() < 0.7
            ]
            kinds.append(rng.choice(terminals if rng.random() < 0.01 else closing or fitting))
            if kinds[-1] == END:
                kinds.pop()
                break
            theirs.feed_token(lark.Token(kinds[-1], f"{kinds[-1]}{len(kinds)}"))
        return kinds, plain(theirs.feed_eof())
    except lark.UnexpectedToken:
        return kinds, theirs.accepts()


@pytest.mark.parametrize("name", STARTS)
def test_it_agrees_with_lark(name):
    rng, ours = random.Random(0), Parser(name, STARTS[name], builder=None)
    theirs, trees = lark.Lark(grammar_text(name), parser="lalr", start=STARTS[name]), 0
    for number in range(90):
        start = STARTS[name][number % len(STARTS[name])]
        kinds, wanted = walk(rng, theirs.parse_interactive("", start), [x.name for x in theirs.terminals])
        try:
            found = plain(ours.parse([Token(x, f"{x}{at}", at) for at, x in enumerate(kinds, 1)], start))
            trees += 1
        except UnexpectedTokenError as error:
            found = error.expected
        assert found == wanted, kinds
    assert 10 < trees < 85


@pytest.mark.parametrize("stale", [b"", b"rubbish", b"N", None])
def test_a_bad_cache_is_made_again(stale, monkeypatch, tmp_path):
    monkeypatch.setattr(tables, "cache_file", lambda *_: str(tmp_path / "cache"))
    fresh = tables.tables_of("ltl", ["formula"])
    (tmp_path / "cache").write_bytes(
        tables.marshal.dumps(fresh | {"text": "", "rules": []}) if stale is None else stale
    )
    again = tables.tables_of("ltl", ["formula"])
    assert (again["text"], again["rules"]) == (fresh["text"], fresh["rules"])
    assert tables.marshal.loads((tmp_path / "cache").read_bytes()) == again
