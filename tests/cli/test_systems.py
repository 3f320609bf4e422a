"""The commands, where A is a system."""

import gzip
import json
import subprocess
from xml.etree import ElementTree

import pytest

from imc2_plugin import System, check_inclusion, parse
from tests.support import COMMAND, EXAMPLES
from tests.systems.reference import pnml

NET, PROPERTIES = EXAMPLES / "philosophers.pnml", EXAMPLES / "philosophers.xml"
PETERSON = sorted((EXAMPLES / "peterson").glob("*.ba"))
VERDICTS = {"one-eats-at-a-time": "no-counterexample", "meals-go-on": "not-included"}


def test_a_file_of_properties_gives_a_line_for_each_and_the_worst_code(imc2, write):
    code, output, _ = imc2("check", NET, write("p.gz", gzip.compress(PROPERTIES.read_bytes())), "--json")
    assert (code, {line["id"]: line["verdict"] for line in map(json.loads, output.splitlines())}) == (1, VERDICTS)
    code, output, _ = imc2("check", NET, PROPERTIES, "--json", "--property", "one-eats-at-a-time")
    assert (code, json.loads(output)["id"]) == (0, "one-eats-at-a-time")
    assert "did you mean 'meals-go-on'" in imc2("check", NET, PROPERTIES, "--property", "meals")[2]
    assert "--property" in imc2("check", NET, PROPERTIES, "--draw", "x.svg")[2]


def test_a_bad_property_costs_only_its_own_row(imc2, write):
    code, output, error = imc2("check", NET, write("p.xml", PROPERTIES.read_text().replace("done1", "dome1")))
    assert code == 2
    assert "no-counterexample" in output
    assert "p.xml:15: 'dome1' is no transition" in error


@pytest.mark.parametrize("sides", [[NET, PROPERTIES, "--property", "meals-go-on"], [*PETERSON, "ltl:GF p0.critical"]])
def test_certificates(imc2, sides, tmp_path):
    assert imc2("check", *sides, "--certificate", tmp_path / "c", "-q")[0] == 1
    code, output, _ = imc2("verify", tmp_path / "c", *sides, "--expect", "not-included")
    assert (code, "changes" in output) == (0, True)
    assert imc2("verify", tmp_path / "c", *sides, "--fairness", "weak", "-q")[0] == (sides[0] != NET)


def test_no_component_is_overwritten(imc2, write):
    first, second = (write(name, "a,s->s\ns\n") for name in ("p.ba", "q.ba"))
    assert imc2("check", first, second, "ltl:G !a", "--certificate", second)[0] == 2
    assert second.read_text() == "a,s->s\ns\n"


def test_a_long_trace_is_shown_in_part_and_names_stay_text(imc2, write, tmp_path):
    path = write("n.pnml", pnml({"n": 0}, {"[red]&lt;b&gt;": ({}, {"n": 1})}))
    _, output, _ = imc2("check", path, "ltl:G(n < 500) & F deadlock", "--draw", tmp_path / "t.svg")
    assert "[red]<b>  n: 499 → 500" in output
    assert "more steps" in output
    assert "`n < 500` does not hold at step 501" in output
    picture = ElementTree.parse(tmp_path / "t.svg").getroot()
    assert int(picture.get("height")) <= 850
    assert "[red]<b>" in [text.text for text in picture.iter()]


def test_a_picture_for_graphviz_and_one_for_a_notebook(imc2, tmp_path):
    imc2("check", NET, "ltl:FG !eats0", "--draw", tmp_path / "t.dot")
    assert "n2 -> n0" in (tmp_path / "t.dot").read_text()
    system = System(0, lambda n: [(("<go>", 1), n + 1)], {"p": bool})
    result = check_inclusion(system, "ltl:G !p")
    assert "&lt;go&gt;" in result._repr_html_()
    assert "Python model" in system._repr_html_()
    assert json.loads(json.dumps(result.to_dict()))["trace"]["stem"] == [["<go>", 1]]


def test_info_sample_and_convert(imc2):
    assert json.loads(imc2("info", NET, "--json")[1]).items() >= {"places": 12, "transitions": 9}.items()
    assert "a Petri net: 12 places" in imc2("info", NET, PETERSON[0])[1]
    for system in ([NET], PETERSON):
        samples = list(map(json.loads, imc2("sample", *system, "--json")[1].splitlines()))
        assert len({str(sample["trace"]) for sample in samples if sample["accepted"]}) > 3
    assert parse(imc2("convert", NET)[1]).num_states == 14
    product = parse(imc2("convert", *PETERSON)[1])
    assert check_inclusion(product, "ltl:G(lower0 -> X !lower0)", prover="builtin").proved


@pytest.mark.parametrize("jobs", [1, 2])
def test_batch(imc2, write, tmp_path, jobs):
    manifest = write("m.csv", f"id,net,properties\nall,{NET},{PROPERTIES}\nmeals-go-on,{NET},{PROPERTIES}\n")
    for _ in range(2):  # the second run continues the first
        assert imc2("batch", manifest, "--out", tmp_path / "out", "--csv", tmp_path / "csv", "--jobs", jobs)[0] == 0
    records = {x["id"]: x["verdict"] for x in map(json.loads, (tmp_path / "out").read_text().splitlines())}
    assert records == {f"all:{name}": x for name, x in VERDICTS.items()} | {"meals-go-on": "not-included"}
    assert "left0" in (tmp_path / "csv").read_text()


def test_serve():
    components = {path.stem: {"path": str(path)} for path in PETERSON}
    requests = [
        {"op": "load", "name": "net", "text": NET.read_text()},
        {"op": "check", "a": "net", "b": {"text": PROPERTIES.read_text(), "property": "meals-go-on"}},
        {"op": "load", "name": "mutex", "components": components},
        {"op": "check", "a": "mutex", "b": "ltl:GF p0.critical"},
        {"op": "check", "a": {"components": components}, "b": "ltl:GF p0.critical", "options": {"fairness": "weak"}},
    ]
    done = subprocess.run(
        [*COMMAND, "serve"], input="\n".join(map(json.dumps, requests)), text=True, capture_output=True
    )
    net, deadlock, network, unfair, fair = (json.loads(line)["result"] for line in done.stdout.splitlines())
    assert (net["places"], deadlock["trace"]["loop"], network["components"]) == (12, [], 5)
    assert (unfair["verdict"], fair["verdict"]) == ("not-included", "no-counterexample")


def test_serve_writes_no_certificate_over_a_component_or_a_file_of_properties(write):
    part, properties = write("p0.ba", PETERSON[0].read_text()), write("p.xml", PROPERTIES.read_text())
    network, one = {"components": {"p": {"path": str(part)}}}, {"path": str(properties), "property": "meals-go-on"}
    requests = [
        {"op": "load", "name": "network"} | network,
        {"op": "load", "name": "one"} | one,
        *({"op": "check", "a": a, "b": "ltl:true", "certificate": str(part)} for a in (network, "network")),
        *({"op": "check", "a": {"path": str(NET)}, "b": b, "certificate": str(properties)} for b in (one, "one")),
    ]
    text = "\n".join(map(json.dumps, requests))
    done = subprocess.run([*COMMAND, "serve"], input=text, text=True, capture_output=True)
    assert [json.loads(line)["ok"] for line in done.stdout.splitlines()] == [True] * 2 + [False] * 4
    assert (part.read_text(), properties.read_text()) == (PETERSON[0].read_text(), PROPERTIES.read_text())
