"""PNML, the contest's properties, propositions about markings, and Aldebaran."""

import pickle

import pytest

from imc2_plugin import InputError, Network, check_inclusion, load_all, parse
from tests.support import EXAMPLES
from tests.systems.reference import net

PLACE, TRANSITION = '<place id="p"/>', '<transition id="t"/>'


def document(*lines, kind="http://www.pnml.org/version-2009/grammar/ptnet"):
    return "\n".join(["<pnml>", f'<net id="n" type="{kind}">', *lines, "</net>", "</pnml>"])


def properties(formula):
    return f"<property-set>\n<property><id>x</id>\n<formula>{formula}</formula></property></property-set>"


def test_what_editors_add():
    system = parse(
        '\n<?xml version="1.0"?><!-- c --><x:pnml xmlns:x="urn:x"><net><name><text>n</text></name><page>'
        '<place id="id-1"><name><text>Full</text></name><graphics/><capacity><value>0</value></capacity>'
        "<initialMarking><value>Default,3</value></initialMarking></place>"
        '<toolspecific><place id="ghost"/></toolspecific><page><referencePlace id="r" ref="id-1"/>'
        '<referencePlace id="rr" ref="r"/><transition id="t"><name><value>drain</value></name></transition>'
        '<arc source="rr" target="t"/><arc source="r" target="t"><type value="normal"/></arc></page></page>'
        "</net></x:pnml>"
    )
    assert system.marking == {"id-1": 3}
    formula = 'ltl:Full=3 & enabled(drain) & X G("id-1"=1 & Full & deadlock)'
    assert check_inclusion(system, formula, samples=1).verdict == "no-counterexample"
    assert check_inclusion(system, "ltl:G(Full > 1)").trace.stem == ("t",)


@pytest.mark.parametrize(
    "arc", ['type="inhibitor">', '><type value="inhibitor"/>', "><arctype><text>inhibitor</text></arctype>"]
)
def test_an_inhibitor_arc_is_never_a_normal_one(arc):
    system = parse(
        document(PLACE, TRANSITION, f'<arc source="p" target="t" {arc}</arc>', '<arc source="t" target="p"/>')
    )
    assert check_inclusion(system, "ltl:G !deadlock").trace.stem == ("t",)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (document(kind="http://www.pnml.org/version-2009/grammar/symmetricnet"), 2, "coloured net"),
        (document('<place id="p"><hlinitialMarking/></place>'), 3, "coloured net"),
        (document('<transition id="t"><delay/></transition>'), 3, "timed net"),
        (document(PLACE, TRANSITION, '<arc source="p" target="t" inscription="[0,5]"/>'), 5, "timed net"),
        (document(PLACE, TRANSITION, '<arc source="p" target="t" type="reset"/>'), 5, "the type 'reset'"),
        (document('<place id="p"><capacity><value>2</value></capacity></place>'), 3, "<capacity> is not supported"),
        (document(PLACE, PLACE), 4, "used twice"),
        (document(PLACE, '<arc source="p" target="p"/>'), 4, "joins two places"),
        (document(PLACE, '<arc source="p" target="u"/>'), 4, "'u' leads to no place"),
        (document(TRANSITION, '<referencePlace id="r" ref="r"/>', '<arc source="r" target="t"/>'), 4, "leads to no"),
        (document('<place id="p" initialMarking="9223372036854775808"/>'), 3, r"from 0 to 2\^63"),
        (document('<place id="p" initialMarking="many"/>'), 3, "whole number"),
        (document("<place>"), 4, "malformed"),
        ('<!DOCTYPE pnml [<!ENTITY x SYSTEM "secret.txt">]>\n<pnml>&x;</pnml>', 1, "DOCTYPE"),
        ("<pnml/>", 1, "no net"),
        (properties("<exists-path><globally><true/></globally></exists-path>"), 3, "CTL"),
        (properties("<all-paths><globally>\n<all-paths><true/></all-paths></globally></all-paths>"), 4, "CTL"),
        (properties("<place-bound><place>p</place></place-bound>"), 3, "upper bounds"),
        (properties("<all-paths><until><true/><true/></until></all-paths>"), 3, "<before>"),
        (properties("<all-paths><negation/></all-paths>"), 3, "needs 1"),
        ("des (0, 2, 1)\n(0, a, 0)", 1, "announces 2 transitions"),
        ("des (0, 1, 1)\n(0, a, 1)", 2, "no state 1"),
        ("des (0, 1, 1)\n(0, a 0)", 2, "expected"),
    ],
)
def test_bad_input_has_a_line_and_a_cause(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse(text, "file")
    assert (caught.value.source, caught.value.line) == ("file", line)


def test_a_property_blames_its_own_file_for_a_name_that_the_net_lacks():
    text = properties("<all-paths><is-fireable>\n<transition>left9</transition></is-fireable></all-paths>")
    with pytest.raises(InputError, match="file:4: 'left9' is no transition"):
        check_inclusion(EXAMPLES / "philosophers.pnml", parse(text, "file"))


def test_until_has_its_sides_by_name_and_depth_is_no_limit():
    fireable = "<is-fireable><transition>t</transition></is-fireable>"
    until = f"<until><reach><deadlock/></reach><before>{fireable}</before></until>"
    formula = parse(properties(f"<all-paths>{'<negation>' * 5001}{until}{'</negation>' * 5001}</all-paths>"))
    assert check_inclusion(net({"p": 2}, {"t": ({"p": 1}, {})}), formula).trace.stem == ("t", "t")


def test_nets_and_properties_can_be_pickled_after_use():
    system, second = load_all(EXAMPLES / "philosophers.pnml")[0], load_all(EXAMPLES / "philosophers.xml")[1]
    trace = check_inclusion(system, second).trace
    assert second.name == "meals-go-on"
    assert check_inclusion(*pickle.loads(pickle.dumps((system, second)))).trace == trace


@pytest.mark.parametrize(
    ("atom", "holds"),
    [
        *[("a=1", False), ("a=2", True), ("b=1", True), ("c=0", True), ("a + b=1", False), ("2*b=1", False)],
        *[("a + c", True), ("a - 2*b ≥ 0", True), ("-a < -b", True), ("a != 2", False), (f"a < {2**70}", True)],
    ],
)
def test_inside_a_comparison_everything_is_arithmetic(atom, holds):
    assert check_inclusion(net({"a": 2, "b": 1, "c": 0}, {}), f"ltl:{atom}", samples=1).refuted != holds


def test_aldebaran(write):
    path = write("p.aut", 'des (1,3,3)\r\n(1,"send(1, 2)",0)\r\n( 0 , "G !"a"" , 2 )\r\n\r\n(0, i, 1)\r\n')
    (automaton,) = load_all(path)
    assert (automaton.letters, automaton.initial_states) == (("send(1, 2)", 'G !"a"', "i"), (1,))
    assert check_inclusion(Network([path]), "ltl:G !p.0").trace.loop == ("send(1, 2)", "i")
    assert "letter i" in Network({"p": path, "q": path}).warnings[0]
