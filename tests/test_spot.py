import itertools
import os
import random
import subprocess
import sys

import pytest

from imc2_plugin import check_inclusion, parse, to_hoa
from tests.naive_prover import near_miss
from tests.support import FIGURE1_A, FIGURE1_B

spot = pytest.importorskip("spot")
from imc2_plugin.spot import are_equivalent, contains, to_word  # noqa: E402


def test_drop_ins_answer_as_spot_does():
    inputs = ["GFa", spot.formula("GFa & GFb"), spot.translate("a U b"), spot.translate("G(F(a))", "parity"), "0"]
    for left, right in itertools.product(inputs, repeat=2):
        automata = [x if isinstance(x, spot.twa) else spot.translate(x) for x in (left, right)]
        assert contains(left, right) == spot.contains(*automata)
        assert are_equivalent(left, right) == spot.are_equivalent(*automata)


def test_spot_is_not_asked_where_it_would_have_to_work(monkeypatch):
    large = spot.translate("FGa | FGb | FGc | FGd | FGe | FGf | FGg")
    monkeypatch.delattr(spot, "contains")
    assert contains(large, "Fa") is False
    assert contains(large, "Ga") is True


def test_a_formula_is_translated_once(monkeypatch):
    formulas, translate = [], spot.translate
    monkeypatch.setattr(spot, "translate", lambda f, **options: formulas.append(str(f)) or translate(f, **options))
    assert are_equivalent("GFa", "GFXa")
    assert formulas == ["GFa", "GFXa"]


def test_tiny_pairs_are_guarded_against_spots_faults():
    def unregistered(automaton):
        bare = spot.make_twa_graph(automaton.get_dict())
        bare.new_states(automaton.num_states())
        bare.set_init_state(automaton.get_init_state_number())
        bare.copy_acceptance_of(automaton)
        for edge in automaton.edges():
            bare.new_edge(edge.src, edge.dst, edge.cond, edge.acc)
        return bare

    for seed in range(600):
        texts = [model.text for model in near_miss(random.Random(seed))]
        a, b = map(spot.automaton, texts)
        truth = check_inclusion(*map(parse, texts), prover="builtin").proved
        assert contains(b, a) == contains(unregistered(b), unregistered(a)) == truth


def test_alternation():
    text = 'HOA: v1 Start: 0&1 AP: 1 "a" Acceptance: 0 t --BODY-- State: 0 [0] 0 State: 1 [t] 1 --END--\n'
    assert contains(spot.automaton(text), spot.translate("Ga"))


def test_unregistered_propositions():
    import buddy

    always = spot.translate("Ga")
    bare = spot.make_twa_graph(always.get_dict())
    bare.new_states(1)
    bare.new_edge(0, 0, buddy.bdd_ithvar(always.register_ap("a")))
    assert are_equivalent(bare, always)
    assert not contains(bare, "Fa")


def test_stale_property_flags():
    import buddy

    edited = spot.translate("Ga")
    edited.prop_universal(True)
    edited.prop_complete(False)
    edited.new_edge(0, 0, buddy.bddtrue, edited.edge_storage(1).acc)
    assert contains(edited, "F!a")
    assert not contains("Ga", edited)


def test_an_empty_automaton_with_unreachable_states():
    empty = spot.automaton(to_hoa(parse("0\na,1->0\na,1->2\n0\n")))
    assert not contains(empty, "Ga")
    assert contains("Ga", empty)


def test_a_counterexample_becomes_a_spot_word():
    a, b = spot.translate('GF"x > 0" & Fb'), spot.translate('G"x > 0"')
    word = to_word(check_inclusion(a, b).counterexample)
    assert word.intersects(a)
    assert not word.intersects(b)
    assert str(to_word(check_inclusion(FIGURE1_A, FIGURE1_B).counterexample)) == "a & !b; cycle{!a & b}"


@pytest.mark.parametrize(
    "code",
    [
        "import imc2_plugin.spot as s; assert s.contains('Fa', 'Ga')",
        "from imc2_plugin.cli import main; assert main(['plugins']) == 0",
        "import imc2_plugin as i; assert i.check_inclusion(i.parse('a,s->s'), i.parse('a,t->t'), prover='spot').proved",
    ],
)
def test_spot_is_imported_safely_where_warnings_are_errors(code):
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | {"PYTHONWARNINGS": "error"}, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_race_does_not_import_spot_into_the_host():
    code = """
import sys, imc2_plugin as i
result = i.check_inclusion(i.parse("a,s->s"), i.parse("a,t->t"), prover="auto")
assert i.Pipeline().manager.get_plugin("spot").why_unavailable(i.Options(prover="auto")) is None
assert result.proved and "spot" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-W", "error", "-c", code]).returncode == 0
