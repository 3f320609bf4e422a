"""What the fuzzer feeds its bytes to. Each target raises only if it has found a fault."""

import itertools
import random
from contextlib import suppress

from imc2_plugin import InputError, Lasso, Network, accepts, check_equivalence, check_inclusion, parse, to_ba, to_hoa
from imc2_plugin.automata.spelling import word_text
from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.checker.reading import read_certificate
from imc2_plugin.checker.verification import InvalidCertificateError, check_certificate
from imc2_plugin.formats.ba.reader import read_ba
from imc2_plugin.formats.hoa.reader import read_hoa
from imc2_plugin.formats.ltl.reader import read_formula
from imc2_plugin.formats.promela.reader import read_model
from imc2_plugin.formats.reading import text_source
from imc2_plugin.formats.source import Source, decode
from imc2_plugin.formats.words import read_word
from imc2_plugin.kernel.decoding import BaLines, BodyError, HoaBody, plain_cubes
from imc2_plugin.plugins.formats import read_one
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.errors import LimitError
from imc2_plugin.support.memory import memory_budget
from tests.formats.test_plain_formulas import is_decoded_as_parsed
from tests.promela.test_meaning import COUNTS, ERRORS, FACTS
from tests.promela.twins import walk_together
from tests.support import EVERYTHING, EXAMPLES, ROOT, hoa

STORED = ROOT / "tests" / "checker" / "version1"
# The first language is strictly within the second.
CERTIFIED = tuple(parse((STORED / f"forests-{side}.hoa").read_text()) for side in "ab")

SEEDS = [
    *(path.read_bytes() for path in sorted(EXAMPLES.glob("*a"))),
    *(path.read_bytes() for path in sorted(STORED.glob("*.cert"))),
    hoa(
        'State: [@a] 0 "x\\"" {1} 1 0 {0} /* /* c */ */ State: 1 0 1 {2} 1 0 State: 2 [(0|!1)&!(t&@a)] 2',
        acceptance="3 (Fin(!0) | Inf(1)) & Inf(2) | f",
        header="States: 4 Alias: @a !(0&1) x: 1 t\n",
    ).encode(),
    (EXAMPLES / "philosophers.pnml").read_bytes(),
    *(path.read_bytes() for path in sorted((ROOT / "tests" / "typed" / "inputs").glob("*.*ml"))),
    b"<property-set><property><id>x</id><formula><all-paths><next><is-fireable><transition>left0</transition>"
    b"</is-fireable></next></all-paths></formula></property></property-set>",
    b'G(2*eats0 - "fork1" != 1 U enabled(left0, done1)) | deadlock | waits2=1',
    b'des (0, 2, 2)\n(0, "a(1, 2)", 1)\n(1, b, 0)\n',
    b"% c\n[0,(1)]\nf(a,b), [0,(1)] -> q>\r\n,q>->q>\nq>",
    b'p & !"q"; (1); cycle{p && q; true}',
    b'always (x[1] > 3 -> FGa) U "b"=0',
    "□(a xor X[2]b) M ◊tt".encode(),
    b"never { T0: do :: atomic { p -> assert(x>1) } :: else -> break od; accept: if :: !q -> goto accept fi }",
    *(text.encode() for text in [*FACTS, *ERRORS, *(text for text, _ in COUNTS.values())]),
    b"bit p; active proctype P() provided (!p) { a: p = 1 } ltl { [](P@a U <>!p) } never { accept: do :: p od }",
]
NET = parse((EXAMPLES / "philosophers.pnml").read_text())
KNOWN = [parse(hoa("State: 0 {0} [0] 0 [!1] 1 State: 1 [t] 0")), parse(EVERYTHING)]


def parsers(data):
    """Any bytes give an automaton or an InputError; an automaton can be checked, written and read back."""
    text = data.decode("utf-8", "replace")
    for known in KNOWN:
        with suppress(InputError):
            word, _ = read_word(text, known)
            assert known.letters is None or read_word(word_text(word, ()), known)[0] == word
    try:
        automaton = read_one(decode(data, "fuzz"))
    except InputError:
        return
    if not automaton.is_built or automaton.num_states > 1000 or len(automaton.propositions) > 6:
        return
    quick = {"samples": 20, "effort": 0.001}
    try:
        written = to_hoa(automaton) if automaton.letters is None else to_ba(automaton)
        other = KNOWN[automaton.letters is not None]
        check_inclusion(automaton, other, **quick)
        check_inclusion(other, automaton, **quick)
    except InputError:
        return
    copy = parse(written)
    assert not check_inclusion(automaton, copy, **quick).refuted
    assert not check_inclusion(copy, automaton, **quick).refuted


def bulk(data):
    """The compiled decoders survive any text, and agree with the ordinary rules on what the grammar gives them."""
    text = data.decode("utf-8", "replace")
    plain_cubes(text, 3)
    is_decoded_as_parsed(text)
    with suppress(ValueError):
        lines = BaLines()
        lines.add_plain(text)
        lines.finish()
    with suppress(ValueError, BodyError):
        body = HoaBody(1, 10**8, "")
        body.add_plain(text.partition("--BODY--")[2] or text, 0)
        body.finish([(0, 0)], 0)
    for read in (lambda *x: list(read_hoa(*x)), lambda *x: [read_ba(*x)]):
        assert _reading(read, text, bulk=True) == _reading(read, text, bulk=False)


def _reading(read, text, bulk):
    try:
        automata = read(Source(text, "fuzz"), bulk)
    except InputError:
        return None
    return [
        (x.initial, x.edges, x.letters, x.propositions, x.mark_sets, x.warnings, list(x.state_names)[:50])
        for x in automata
    ], [{*label} for x in automata for label in x.labels if isinstance(label, tuple)]


def promela(data):
    """Any text gives a model or an InputError. The kernel then takes the steps that the cursor does."""
    with suppress(InputError, LimitError), time_limit(2), memory_budget(50):
        model = read_model(text_source(data.decode("utf-8", "replace"), "fuzz"))
        walk_together(model, ["_error", "_deadlock", "np_"], random.Random(0), 8)
        for each in list(model.properties.values())[2:]:
            result = check_inclusion(model, each, samples=5, effort=0.001, timeout=1, max_memory=50)
            assert "replay" not in (result.reason or "")


def certificates(data):
    """Any bytes are refused, or else are a certificate that shows nothing false."""
    with suppress(InputError):
        certificate = read_certificate(decode(data, "fuzz").text.splitlines(), "fuzz")
        for a, b in itertools.product(CERTIFIED, repeat=2):
            with suppress(InvalidCertificateError):
                if check_certificate(certificate, a, b) is None and certificate.question != "complement":
                    assert a is b or (a, b)[:: -1 if certificate.question == "universality" else 1] == CERTIFIED


def formulas(data):
    """Any text gives a formula or an InputError. A formula means what its text does, and what its automaton does."""
    text = data.decode("utf-8", "replace")
    try:
        formula = read_formula("ltl:" + text.replace("{", "("))
    except InputError:
        return
    parts = formula.formula.parts
    if len(parts) > 8 or any(max(part.first, part.last or 0) > 5 for part in parts):
        return
    again = read_formula("ltl:" + formula.formula.text(len(parts) - 1), formula.propositions)
    assert check_equivalence(formula, again, prover="builtin").proved
    assert check_inclusion(formula.whole, formula, prover="builtin").proved
    word = Lasso([formula.propositions[::2]], [formula.propositions[1:], ()])
    assert accepts(formula, word) == accepts(formula.whole, word)


def systems(data):
    """Any text gives an InputError, or a system or property that can be checked. A trace is a true one, or raises."""
    text = data.decode("utf-8", "replace")
    for a, b in [
        (NET, lambda: "ltl:" + text.replace("{", "(")),
        (NET, lambda: parse(text)),
        (None, lambda: "ltl:F false"),
    ]:
        with suppress(InputError):
            system = a or parse(text)
            system = system if isinstance(system, AnySystem) else Network([system])
            result = check_inclusion(system, b(), effort=0.002, samples=5, timeout=5)
            assert "replay" not in (result.reason or "")


TARGETS = {
    "promela": promela,
    "systems": systems,
    "parsers": parsers,
    "bulk": bulk,
    "certificates": certificates,
    "formulas": formulas,
}
