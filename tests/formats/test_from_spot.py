"""The formats that Spot reads for us."""

import sys

import pytest

from imc2_plugin import InputError, Lasso, accepts, parse
from tests.support import hoa

NEVER = "never { \nT0_init:\n do\n :: (p) -> goto accept_all\n :: (1) -> goto T0_init\n od;\naccept_all:\n skip\n}\n"
NAMED = "/* by spin */\n#define q (x > \\\n 0)\n" + NEVER.replace("never {", "never eventually { // <> p")
LBTT = "2 1\n0 1 -1\n1 p0\n0 t\n-1\n1 0 0 -1\n1 t\n-1\n"
DSTAR = (
    'DRA v2 explicit\nStates: 2\nAcceptance-Pairs: 1\nStart: 0\nAP: 1 "p"\n---\n'
    "State: 0\nAcc-Sig:\n0\n1\nState: 1\nAcc-Sig: +0\n1\n1\n"
)
# G(p -> F q): state 0 starts a copy in state 1 for each p, and no copy may stay there.
ALTERNATING = hoa("State: 0 [!0 | 1] 0 [0] 0&1 State: 1 {0} [t] 1 [1] 2 State: 2 [t] 2", acceptance="1 Fin(0)")


@pytest.mark.parametrize(("text", "name"), [(NEVER, "p"), (NAMED, "p"), (DSTAR, "p"), (LBTT, "p0")])
def test_eventually_in_each_format(spot, text, name):
    assert accepts(parse(text), Lasso([(), {name}], [()]))
    assert not accepts(parse(text), Lasso([], [()]))


def test_a_macro_stays_a_proposition(spot):
    automaton = parse("#define p (x > 0)\n" + NEVER)
    assert automaton.propositions == ("p",)
    assert "#define is not expanded" in automaton.warnings[0]


def test_weak_alternation(spot):
    words = [Lasso([], [()]), Lasso([], [{"p"}, {"q"}]), Lasso([{"q"}, {"p"}], [()]), Lasso([{"q"}], [{"p"}])]
    assert [accepts(parse(ALTERNATING), word) for word in words] == [True, True, False, False]


def test_other_alternation_is_refused(spot):
    with pytest.raises(InputError, match=r"^a\.hoa:1: .*alternating.*weak"):
        parse(hoa("State: 0 [0] 0&1 State: 1 {0} [t] 0 [1] 2 State: 2 [0] 2 [1] 1"), "a.hoa")


@pytest.mark.parametrize("text", [DSTAR, LBTT, ALTERNATING])
def test_without_spot_the_message_says_how_to_install_it(monkeypatch, text):
    monkeypatch.setitem(sys.modules, "spot", None)
    with pytest.raises(InputError, match=r"needs Spot: .*pip install spottl"):
        parse(text)


def test_text_for_spot_is_never_a_command(spot, tmp_path):
    with pytest.raises(InputError, match="ltl2dstar"):
        parse(f"DRA v2 explicit ; touch {tmp_path}/ran |")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("header", "of_state", "of_edge"), [("1", " 0 -1", ""), ("1t", "", " 0 -1"), ("1st", " 0 -1", " 0 1 -1")]
)
def test_lbtt_has_one_initial_state(spot, header, of_state, of_edge):
    text = f"3 {header}\n0 1{of_state}\n1{of_edge} p0\n-1\n1 0{of_state}\n-1\n2 1{of_state}\n2{of_edge} ! p0\n-1\n"
    with pytest.raises(InputError, match=r"^a:15:3: an LBTT automaton has one initial state"):
        parse(LBTT + text, "a")
