"""Nets and queries in the dialects of pm4py, ProM, PIPE, WoPeD, SNAKES and TAPAAL."""

import gzip
import json

import pytest

from imc2_plugin import InputError, check_inclusion, load, load_all, parse
from tests.formats.test_nets import document
from tests.systems.reference import net, pnml

A, B = '<place id="a" initialMarking="2"/>', '<place id="b"/>'
T, U = '<transition id="t"/>', '<transition id="u"/>'
DOT = "<value><token/></value>"


def holds(system, formula):
    return check_inclusion(system, f"ltl:{formula}", prover="builtin").proved


def transition(inside="", attributes="", name="t"):
    return f'<transition id="{name}" {attributes}>{inside}</transition>'


def arc(source, target, inscription=None, attributes=""):
    label = "" if inscription is None else f"<inscription>{inscription}</inscription>"
    return f'<arc source="{source}" target="{target}" {attributes}>{label}</arc>'


def stochastic(**properties):
    inside = "".join(f'<property key="{key}">{value}</property>' for key, value in properties.items())
    return f'<toolspecific tool="StochasticPetriNet">{inside}</toolspecific>'


@pytest.mark.parametrize(
    ("lines", "needs", "inhibitors", "effect"),
    [
        ([arc("a", "t"), '<finalmarkings><marking><place idref="b"/></marking></finalmarkings>'], 1, None, -1),
        ([arc("a", "t", "<value>Red,0,Default,2</value>"), '<definition name="r"/><stategroup/>'], 2, None, -2),
        ([arc("a", "t", f"<multiarc>{DOT}<variable>x</variable></multiarc>")], 2, None, -2),
        ([arc("a", "t", f"<test>{DOT}</test>")], 1, None, None),
        ([arc("a", "t", f"<inhibitor><annotation>{DOT}</annotation></inhibitor>")], None, 1, None),
        ([arc("t", "a", "<expression>dot</expression>")], None, None, 1),
        ([arc("a", "t", attributes='type="timed" inscription="[0,inf)" weight="3"')], 3, None, -3),
        ([arc("a", "t", attributes='type="tapnInhibitor" inscription="[0,inf)"')], None, 1, None),
        (['<inhibitorArc source="a" target="t"/>'], None, 1, None),
        (['<transportArc source="a" transition="t" target="a" inscription="[0,inf):1"/>'], 1, None, None),
    ],
)
def test_arcs(lines, needs, inhibitors, effect):
    system = parse(document(A, B, T, *lines))
    assert [part.get("a") for part in system.transitions["t"]] == [needs, inhibitors, effect]
    assert system.warnings == ()


@pytest.mark.parametrize(
    ("inside", "attributes"),
    [
        ("<readVariable>x</readVariable>", 'guard="true"'),
        ("<timed><value>true</value></timed><rate><value>0.5</value></rate>", ""),
        ("<priority><value>3</value></priority>", ""),
        (stochastic(distributionType="IMMEDIATE", priority=1, weight=0.5), ""),
        ('<toolspecific tool="WoPeD"><time>5</time><trigger type="202"/></toolspecific>', ""),
        ("", 'angle="0" infiniteServer="false" priority="0" urgent="true" player="0" nameOffsetX="3"'),
    ],
)
def test_what_all_transitions_share_changes_no_run(inside, attributes):
    system = parse(document(A, transition(inside, attributes), transition(inside, attributes, "u")))
    assert (list(system.transitions), system.warnings) == (["t", "u"], ())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (transition(attributes='guard="x &gt; 1"'), "the attribute guard is not supported"),
        (transition("<guard><expression>False</expression></guard>"), "<guard> is not supported"),
        (transition('<toolspecific tool="x"><guard>a</guard></toolspecific>'), "guard in <toolspecific>"),
        (transition(stochastic(priority=1)), "differ in their priority"),
        (transition('<toolspecific tool="x" priority="2"/>'), "differ in their priority"),
        (transition(attributes='priority="2"'), "differ in their priority"),
        (transition("<timed><value>true</value></timed>"), "differ in their timing"),
        (transition(stochastic(distributionType="UNIFORM")), "timed net"),
        (transition("<rate><value>0.0</value></rate>"), "may never fire"),
        ('<place id="c" capacity="1"/>', "the attribute capacity"),
        ('<place id="c"><toolspecific tool="x"><capacity>1</capacity></toolspecific></place>', "capacity in <tool"),
        ('<place id="c" invariant="&lt;= 5"/>', "timed net"),
        ('<arc source="a" target="u"><toolspecific><kind>reset</kind></toolspecific></arc>', "kind in <toolspecific>"),
        (arc("a", "u", "<value>Red,1,Blue,1</value>"), "coloured net"),
        (arc("a", "u", '<value><object type="int">1</object></value>'), "coloured net"),
        (arc("a", "u", "<flush>x</flush>"), "coloured net"),
        ('<inputArc source="a" target="u" inscription="[1,inf)"/>', "timed net"),
    ],
)
def test_what_changes_the_runs_is_refused(line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse(document(A, U, line), "file")
    assert caught.value.line == 5


def test_an_attribute_that_is_not_known_gets_a_warning():
    assert parse(document(transition(attributes='phase="2"')), "file").warnings == (
        "file:3: the attribute phase is not known, and is skipped",
    )


def test_a_subprocess_takes_the_place_of_its_transition():
    def refined(name, source, target, inside):
        page = f'<page id="{name}"><net><place id="{source}"/><place id="{target}"/>{inside}</net></page>'
        return transition(name=name) + arc(source, name) + arc(name, target) + page

    inner = (
        '<place id="m"/>'
        + T
        + arc("a", "t")
        + arc("t", "m")
        + refined("deep", "m", "b", U + arc("m", "u") + arc("u", "b"))
    )
    system = parse(document(A, B, refined("sub", "a", "b", inner)))
    assert (system.marking, list(system.transitions)) == ({"a": 2, "b": 0, "m": 0}, ["t", "u"])
    assert holds(system, "F m & FG b=2")
    assert list(parse(document(A, B, refined("undrawn", "a", "b", ""))).transitions) == ["undrawn"]


def test_the_components_of_tapaal_make_one_net():
    def component(name, active="true"):
        nodes = '<place id="lock" name="lock" initialMarking="1"/><place id="busy" name="busy"/>'
        arcs = arc("lock", "t", attributes='type="timed" inscription="[0,inf)"') + arc(
            "t", "busy", attributes='weight="N"'
        )
        return f'<net id="{name}" active="{active}">{nodes}<transition id="t" name="t"/>{arcs}</net>'

    nets = component("L") + component("R") + component("Off", "false")
    system = parse(f'<pnml><constant name="N" value="3"/><shared-place name="lock"/>{nets}</pnml>')
    assert system.marking == {"lock": 1, "L.busy": 0, "R.busy": 0}
    assert holds(system, "Shared_lock & X G(L.busy + R_busy = 3)")
    with pytest.raises(InputError, match=r"'busy' is the name of several places .* 'L\.busy', 'R\.busy'"):
        holds(system, "F busy")


def test_names_and_ids():
    def named(tag, id_, name, marking=0):
        return f'<{tag} id="{id_}" name="{name}"' + f' initialMarking="{marking}"' * (tag == "place") + "/>"

    system = parse(document(named("place", "p0", "p1", 1), named("place", "p1", "t"), named("transition", "t", "p0")))
    assert check_inclusion(system, "ltl:p0 & !t & enabled(p0)", prover="builtin").warnings == ()
    result = check_inclusion(system, "ltl:p1")
    assert result.refuted
    assert "'p1' is read as the place with that id, but is also the name of 'p0'" in result.warnings[0]


def test_a_place_is_that_place_also_in_a_comparison():
    system = net({"FP1": 0, "P1": 1, "P-1": 2, "door open": 3, "G": 4}, {})
    formula = "ltl:G(FP1 < 1) & GP-1 + door  open = 5 & G G=4 & FFP1 = 0"
    result = check_inclusion(system, formula, prover="builtin")
    assert (result.verdict, result.warnings) == ("included", ())
    assert "could also be P-1 > 1" in check_inclusion(net({"P": 0, "P-1": 2}, {}), "ltl:P-1 > 1").warnings[0]


@pytest.mark.parametrize(("encoding", "name"), [("ISO-8859-1", "Tür"), ("windows-1251", "дверь"), ("Shift_JIS", "扉")])
def test_a_declared_encoding(write, encoding, name):
    text = f'<?xml version="1.0" encoding="{encoding}"?>\n' + pnml({name: 1}, {})
    assert load(write("net", text.encode(encoding))).marking == {name: 1}
    assert load(write("converted", text.encode())).marking == {name: 1}
    with pytest.raises(InputError, match="declares the encoding Klingon, which is not known"):
        load(write("net", text.replace(encoding, "Klingon").encode(encoding)))


def tag(name, *parts):
    return f"<{name}>{''.join(map(str, parts))}</{name}>"


def queries(*formulas):
    return tag(
        "property-set", *(tag("property", tag("id", f"q{n}"), tag("formula", x)) for n, x in enumerate(formulas))
    )


X, Y = tag("tokens-count", tag("place", "x")), tag("tokens-count", tag("place", "y"))
ONE, TWO = tag("integer-constant", 1), tag("integer-constant", 2)


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (tag("integer-sum", X, Y, ONE), 9),
        (tag("integer-difference", X, Y, ONE), 1),
        (tag("integer-difference", X), -5),
        (tag("integer-product", TWO, tag("integer-difference", Y, tag("integer-sum", X, ONE)), TWO), -12),
    ],
)
def test_comparisons_and_sums(term, value):
    system = net({"x": 5, "y": 3}, {})
    for relation in ("eq", "ne", "lt", "le", "gt", "ge"):
        for bound in (value - 1, value, value + 1):
            text = queries(tag("all-paths", tag(f"integer-{relation}", term, tag("integer-constant", bound))))
            assert check_inclusion(system, parse(text), samples=1).refuted != getattr(value, f"__{relation}__")(bound)


@pytest.mark.parametrize(("name", "value"), [("implication", 1), ("equivalence", 0), ("exclusive-disjunction", 1)])
def test_connectives(name, value):
    text = queries(tag("all-paths", tag(name, tag("not", "<true/>"), tag("or", "<false/>", "<true/>"))))
    assert check_inclusion(net({"x": 0}, {}), parse(text), samples=1).refuted != value


@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_one_property_that_is_not_supported_blocks_no_other(imc2, write, packed):
    square = tag("all-paths", tag("integer-le", tag("integer-product", X, X), ONE))
    text = f"<!--{'long ' * 20_000}-->" + queries(
        square, tag("all-paths", "<true/>"), tag("place-bound", tag("place", "x"))
    )
    system, file = write("net", pnml({"x": 1}, {})), write("queries", packed(text.encode()))
    code, out, error = imc2("check", system, file, "--json", "--prove")
    assert (code, json.loads(out)["id"], json.loads(out)["verdict"]) == (2, "q1", "included")
    assert ["only one factor" in error, "upper bounds" in error] == [True, True]
    assert imc2("check", system, file, "--property", "q1")[0] == 0
    assert "q1" in imc2("info", file)[1]
    with pytest.raises(InputError, match="upper bounds"):
        check_inclusion("ltl:true", load_all(file)[2])


def test_an_id_that_is_used_twice_blocks_nothing(write):
    text = queries(*[tag("all-paths", "<true/>")] * 2).replace("q1", "q0")
    assert [(each.name, len(each.warnings)) for each in load_all(write("queries", text))] == [("q0", 0), ("q0#2", 1)]
