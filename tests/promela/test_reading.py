"""How a model is told, read and refused."""

import pickle

import pytest

from imc2_plugin import InputError, check_inclusion, load, parse
from imc2_plugin.support import limits
from tests.support import EXAMPLES

# For each text: its line, and a part of the cause.
REFUSED = {
    "init {\n x = 1 }": (2, "'x' is not declared"),
    "byte count;\ninit { cuont++ }": (2, "did you mean count?"),
    "init {\n if :: skip\n}": (3, "expected '::' or 'fi', but found '}'"),
    "init { skip;\n skip": (2, "but the text ends"),
    "init {\n c_code { x++; } }": (2, "embedded C"),
    "init { skip }\ntrace { skip }": (2, "event traces"),
    "active proctype P()\n priority 2 { skip }": (2, "priorities"),
    "init { skip }\n/* open": (2, "never closed"),
    "#ifdef A\ninit { skip }": (1, "has no #endif"),
    "#error not yet\ninit { skip }": (1, "#error not yet"),
    "#define F(a) a\ninit {\n F(1, 2) }": (3, "has 1 parameters, but is given 2"),
    '\n#include "other.h"\ninit { skip }': (2, "was not given"),
    "#define BAD (y + 1)\ninit {\n BAD }": (1, "by way of BAD at <text>:3"),
    "inline f() {\n y = 1 }\ninit {\n f() }": (2, "by way of f at <text>:4"),
    "inline f(a) { a = 1 }\ninit {\n f(y) }": (3, "'y' is not declared"),
    "inline f() {\n f() }\ninit { f() }": (2, "calls itself"),
    "init {\n goto nowhere }": (2, "no label 'nowhere'"),
    "init {\n break }": (2, "in no do"),
    "init {\n a: goto a }": (2, "never takes a step"),
    "init { goto a;\n d_step { skip; a: skip } }": (1, "into a d_step"),
    "byte a[2];\ninit { a = 1 }": (2, "needs an index"),
    "byte x;\ninit { x!1 }": (2, "is no channel"),
    "proctype P(byte a) { skip }\ninit { run P() }": (2, "has 1 parameters, but is given 0"),
    "byte x;\nbyte x;\ninit { skip }": (2, "declared twice"),
    "byte z;\nbyte x = 1 / z;\ninit { skip }": (2, "cannot start: division by zero"),
    "init {\n 0x1F }": (2, "is no number"),
    "init {\n 99999999999 }": (2, "32 bits"),
    "byte a[2000000];\ninit { skip }": (1, "from 1 to 1,000,000"),
    "byte x;\nproctype P() { skip }": (1, "no process ever starts"),
    "byte x; init { skip }\nnever { x = 1 }": (2, "only watches"),
    "active proctype P() { skip }\nltl { [] P@nowhere }": (2, "is no label of P"),
    "bit p; init { skip }\nltl { (<> p) + 1 }": (2, "no number"),
    "init {\n“skip” }": (2, "has no meaning in Promela"),
}


@pytest.mark.parametrize("text", REFUSED)
def test_a_fault_has_its_line_and_its_cause(text):
    with pytest.raises(InputError) as caught:
        parse(text)
    assert (caught.value.line, REFUSED[text][1] in caught.value.cause) == (REFUSED[text][0], True), caught.value


def test_a_file_is_known_by_its_content(write):
    assert load(write("model.txt", "/* é */ init { skip }")).kind == "promela"
    assert load(write("claim.pml", "/* init { } */ never { do :: p od }")).kind == "automaton"
    assert load(write("names.pml", "init\na,init->init\ninit")).kind == "automaton"
    assert load(write("legacy.pml", b"/* caf\xe9 */ init { skip }")).kind == "promela"


def test_includes_are_found_beside_the_file_that_names_them(write):
    write("parts/types.h", '#pragma once\n#include "deep/limit.h"\nbyte x = LIMIT;')
    write("parts/deep/limit.h", "#define LIMIT 4")
    main = write("main.pml", '#include "parts/types.h"\n#include "parts/types.h"\ninit { assert(x == 4) }')
    assert check_inclusion(main, load(main).properties["assertions"], prover="builtin").proved
    broken = write("parts/deep/limit.h", "\n#define LIMIT nothing")
    with pytest.raises(InputError) as caught:
        load(main)
    assert (caught.value.source, caught.value.line) == (str(broken), 2)


def test_defines():
    text = "#ifndef N\n#define N 1\n#endif\n#define M 2\nbyte x = N; init { skip }"
    assert check_inclusion(parse(text, defines={"N": 7}), "ltl:x = 7", prover="builtin").proved
    assert "takes the place of -D M" in parse(text, defines={"M": 3}).warnings[0]
    assert "does not mention K" in parse(text, defines={"K": 3}).warnings[0]
    with pytest.raises(InputError, match="other defines"):
        check_inclusion(parse(text), "ltl:x = 7", defines={"N": 7})
    with pytest.raises(InputError, match="only a Promela model"):
        check_inclusion("ltl:a", "ltl:a", defines={"N": 7})
    with pytest.raises(InputError, match="names of macros"):
        parse(text, defines={"N": "1\n#include <x>"})


def test_a_property_belongs_to_its_model():
    one, other = (parse(f"byte x; init {{ x = {value} }}") for value in (1, 2))
    with pytest.raises(InputError, match="another model"):
        check_inclusion(one, other.properties["assertions"])


def test_ids():
    model = parse(
        "init { accept: skip; progress: skip } ltl { true } ltl progress { true } ltl { true } never { skip }"
    )
    assert list(model.properties) == [
        *("assertions", "end-states", "ltl_0", "progress", "ltl_1", "never_0", "acceptance", "builtin-progress")
    ]


@pytest.mark.parametrize(
    "formula",
    [
        "G(Fork[1]@eats -> Fork[1]:n = 2)",
        "G(len(q) <= 1 & !q?[7] & (empty(q) | full(q)))",
        "G(Flag[Flag[0]] < 2) & G !BOTH(0, 1)",
        'G "(Flag[0] | Flag[1]) < 2" & G !deadlock',
    ],
)
def test_a_formula_speaks_of_expressions(formula):
    model = parse(
        "#define BOTH(a, b) (Fork[a]@eats && Fork[b]@eats)\nchan q = [1] of { byte }; byte Flag[2];\n"
        "active [2] proctype Fork() { byte n = _pid + 1; do :: q!1; eats: Flag[_pid] = 1; q?_ od }"
    )
    result = check_inclusion(model, f"ltl:{formula}", prover="builtin")
    assert (result.verdict, result.warnings) == ("included", ())
    assert check_inclusion(model, f"ltl:!({formula})").refuted


def test_a_claim_in_its_own_file_brings_its_macros():
    claim = parse("#define small (x < 2)\nnever { accept: do :: small od }")
    assert check_inclusion(parse("byte x; init { x = 1 }"), claim, prover="builtin").proved


def test_doubts_are_told():
    model = parse("int a = 3; byte b = a; init { skip } */ ltl late { [] b == 3 }")
    assert ["closes no comment" in model.warnings[0], "order of the declarations" in model.warnings[1]] == [True, True]
    result = check_inclusion(model, model.properties["late"], prover="builtin")
    assert (result.proved, "in parentheses" in result.warnings[-1]) == (True, True)


def nested(opening, core, closing, depth):
    return f"byte x, a[1]; init {{ {opening * depth}{core}{closing * depth} }}"


@pytest.mark.parametrize(
    "parts",
    [
        ("if :: ", "x = 1", " fi"),
        ("atomic { ", "x = 1", " }"),
        ("!(", "x", ")"),
        ("a[", "0", "]"),
        ("1 && (", "x", ")"),
    ],
)
def test_nesting_works_up_to_its_limit(parts):
    model = parse(nested(*parts, limits.PROMELA_NESTING - 4))
    assert check_inclusion(model, "ltl:G(x = 2)").refuted
    with pytest.raises(InputError, match="limit of 120 levels"):
        parse(nested(*parts, 5000))


def test_long_rows_are_no_nesting():
    model = parse(nested("(", " + ".join(["x"] * 5000) + " == 0", ")", 5000))
    assert check_inclusion(model, model.properties["end-states"], prover="builtin").proved


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"#define M{n + 1} M{n} M{n}\n" for n in range(60)) + "init { M60 }",
        "inline f0() { skip }"
        + "".join(f"inline f{n + 1}() {{ f{n}(); f{n}() }}" for n in range(60))
        + "init { f60() }",
        "#define F(x) x\ninit { " + "F(" * 500 + "1" + ")" * 500 + " }",
    ],
    ids=["macros", "inlines", "arguments"],
)
def test_expansion_has_limits(monkeypatch, text):
    monkeypatch.setattr(limits, "PROMELA_TOKENS", 200_000)
    with pytest.raises(InputError, match="the limit of"):
        parse(text)


def test_a_file_cannot_include_itself_for_ever(write):
    with pytest.raises(InputError, match="include itself"):
        load(write("loop.pml", '#include "loop.pml"\ninit { skip }'))


def test_a_model_can_be_pickled():
    model = pickle.loads(pickle.dumps(load(EXAMPLES / "transfer.pml")))
    assert check_inclusion(model, model.properties["assertions"]).refuted
