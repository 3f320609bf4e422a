"""The built-in prover against a naive procedure, Spot and the checker; then its limits."""

import importlib.util
import random
import re
import subprocess
import sys
from collections import Counter

import pluggy
import pytest

from benchmarks.random_automata import tabakov_vardi
from imc2_plugin import (
    Automaton,
    EquivalenceOracle,
    Lasso,
    Options,
    Query,
    accepts,
    add_precheck,
    check_complement,
    check_equivalence,
    check_inclusion,
    check_universality,
    load,
    parse,
    to_ba,
    verify,
)
from tests.naive_prover import LETTERS, near_miss
from tests.proving import COMPLETE, METHODS, judge, run, verdict
from tests.support import EVERYTHING, FIGURE1_A, FIGURE1_B, always, hard_pair, hoa

BUILTIN = {"prover": "builtin"}


@pytest.mark.parametrize("first", range(0, 600, 300))
def test_each_method_agrees_with_the_judges(first):
    spot = importlib.import_module("spot") if importlib.util.find_spec("spot") else None
    tally = Counter()
    for seed in range(first, first + 300):
        judge(seed, spot, tally)
    assert min(tally[method, True] for method in [*METHODS, "naive"]) > 30
    assert min(tally[method, False] for method in [*COMPLETE, "product", "naive"]) > 10
    assert tally["lookahead", True] > tally["simulation", True]


def over_letters(model):
    """A Büchi automaton with the same edges, and named letters."""
    transitions = [
        (source, f"l{number}", target)
        for source, edges in enumerate(model.edges)
        for label, target, _ in edges
        for number, letter in enumerate(LETTERS)
        if model.holds(label, letter)
    ]
    accepting = [state for state, edges in enumerate(model.edges) if any(0 in marks for _, _, marks in edges)]
    return Automaton.from_transitions(transitions[::-1], initial=model.initial, accepting=accepting)


def test_the_methods_agree_on_named_letters():
    seen = Counter()
    for seed in range(200):
        a, b = map(over_letters, near_miss(random.Random(seed)))
        (found,) = {verdict(a, b, method) for method in METHODS} - {None}
        seen[found] += 1
    assert min(seen[True], seen[False]) > 30


def widened(model, meaning_of_p, more_states=""):
    """The automaton over 60 propositions, with a formula in the place of p."""
    text = re.sub(r"\[[^\]]*\]", lambda label: label[0].replace("0", meaning_of_p), model.text)
    names = " ".join(f'"x{n}"' for n in range(58))
    text = re.sub(r"States: \d+\n", "", text).replace('AP: 2 "p" "q"', f'AP: 60 "p" "q" {names}')
    return parse(text.replace("--END--", f"{more_states}\n--END--"))


CLAUSES = "(" + "&".join(f"({n}|{n + 1})" for n in range(2, 60, 2)) + ")"
EVERY_LITERAL = "State: 99 " + " ".join(f"[{n}] 99 [!{n}] 99" for n in range(2, 60))


@pytest.mark.parametrize(("meaning_of_p", "more_states", "pairs"), [("0", EVERY_LITERAL, 60), (CLAUSES, "", 40)])
def test_labels_that_cannot_be_split_once_and_for_all(meaning_of_p, more_states, pairs):
    seen = Counter()
    for seed in range(pairs):
        models = near_miss(random.Random(seed), states=2)
        truth = verdict(*(parse(model.text) for model in models), "determinization")
        a, b = (widened(model, meaning_of_p, more_states) for model in models)
        for method in ("pruned and cut off", "product", "lookahead"):
            found = verdict(a, b, method, most_work=2_000_000)
            assert found in (truth, None)
            seen[found] += 1
    assert min(seen[True], seen[False]) > 5


def test_a_label_with_a_thousand_minimal_letters_gets_them_all():
    literals = [sign + str(n) for n in range(10) for sign in ("", "!")]
    body = "State: 0 {0} " + " ".join(f"[{x}] {n}" for n, x in enumerate(literals, 1))
    body += "".join(f" State: {n} [t] 0" for n in range(1, 21))
    b = parse(hoa(body, [f"p{n}" for n in range(10)]))
    assert verdict(parse(always("t", 10)), b, "determinization", most_work=10**8)


def test_a_word_that_only_the_bold_determinization_rejects_is_not_believed():
    """The run that enters first stays in state 1 and never accepts. Only a later one gets to state 2."""
    a = parse(hoa("State: 0 [!0&!1] 1 State: 1 [0&!1] 2 State: 2 [!0&!1] 2 [0&1] 0 {0}", acceptance="1 Fin(0)"))
    b = parse(hoa("State: 0 [t] 0 [!0] 1 [0] 2 State: 1 [!1] 1 [0&1] 2 State: 2 {0} [!0] 2 [0&1] 1"))
    assert verdict(a, b, "pruned")


def test_a_parity_of_100_propositions_is_not_listed(tmp_path):
    def parity(order):
        aliases = f"Alias: @a0 {order[0]}\n" + "".join(
            f"Alias: @a{n + 1} (@a{n} & !{p}) | (!@a{n} & {p})\n" for n, p in enumerate(order[1:])
        )
        return parse(always("@a99", 100, aliases))

    a, b = parity(range(100)), parity(range(99, -1, -1))
    assert check_equivalence(a, b, certificate=tmp_path / "proof").proved
    assert verify(tmp_path / "proof", a, b).proved


def test_letters_by_the_ten_thousand():
    lines = [f"l{n},{n % 3}->{(n + step) % 3}\n" for n in range(30_000) for step in (0, 1)]
    full, short = (parse("0\n" + "".join(part) + "0\n") for part in (lines, lines[:-1]))
    assert check_inclusion(short, full, **BUILTIN).proved
    assert run(full, short, "determinization").counterexample is not None


def test_a_deterministic_b_needs_no_conversion(tmp_path):
    rng = random.Random(0)
    body = " ".join(
        f"State: {state} "
        + " ".join(f"[{x}] {rng.randrange(60)} {{{rng.randrange(80)} {rng.randrange(80)}}}" for x in ("0", "!0"))
        for state in range(60)
    )
    pairs = [f"(Fin({2 * n})|Inf({2 * n + 1}))" for n in range(40)]
    streett, weaker = (parse(hoa(body, "p", "80 " + "&".join(part))) for part in (pairs, pairs[1:]))
    rabin = parse(hoa(body, "p", "80 " + "|".join(f"Inf({2 * n})&Fin({2 * n + 1})" for n in range(40))))
    for check, a, b in [
        (check_inclusion, streett, weaker),
        (check_equivalence, rabin, rabin),
    ]:
        assert check(a, b, certificate=tmp_path / "proof", max_memory=20).proved
        assert verify(tmp_path / "proof", a, b).proved


def test_a_large_automaton_against_a_copy_with_more_edges():
    a = tabakov_vardi(5000, 2, 2.5, 0.3, random.Random(0))
    text = to_ba(a)
    first_edge = text.splitlines()[1]
    a, b = parse(text), parse(text.replace(first_edge, f"{first_edge}\nmore,{first_edge.partition(',')[2]}"))
    assert check_inclusion(a, b, max_memory=50, **BUILTIN).proved


def test_all_four_questions():
    often, rarely = "0\na,0->1\nb,0->0\na,1->1\nb,1->0\n1\n", "0\na,0->0\nb,0->0\nb,0->1\nb,1->1\n1\n"
    often, rarely, everything = map(parse, (often, rarely, EVERYTHING))
    results = [
        check_inclusion(often, everything, **BUILTIN),
        check_equivalence(rarely, rarely, **BUILTIN),
        check_universality(everything, **BUILTIN),
        check_complement(often, rarely, **BUILTIN),
    ]
    assert [(x.verdict, x.decided_by, x.samples) for x in results] == [
        (verdict, "builtin", 0) for verdict in ("included", "equivalent", "universal", "complement")
    ]
    assert check_equivalence(often, everything, **BUILTIN).counterexample.accepted_by == "b"
    assert check_complement(often, everything, **BUILTIN).counterexample.accepted_by == "both"


def test_a_word_of_the_prover_is_shrunk():
    result = check_inclusion(FIGURE1_A, FIGURE1_B, strategy="paper", max_visits=2, **BUILTIN)
    assert (result.decided_by, result.counterexample) == ("builtin", Lasso("a", "b"))


def test_past_its_memory_it_says_so_and_keeps_the_guarantee():
    result = check_inclusion(*hard_pair(), max_memory=1, effort=0.1, **BUILTIN)
    assert result.verdict == "unknown"
    assert "needs more memory than the 1 MB of max_memory" in result.reason
    assert result.guarantee.samples == result.samples == 3911


def test_it_obeys_the_timeout():
    assert check_inclusion(*hard_pair(), timeout=0.3, **BUILTIN).reason == "the time limit was reached"


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_it_obeys_ctrl_c(write):
    script = """import os, signal, sys, threading
from imc2_plugin.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1.5, os.kill, [os.getpid(), signal.SIGINT]).start()
sys.exit(main(sys.argv[1:]))"""
    files = [write(f"{side}.ba", to_ba(x)) for side, x in zip("ab", hard_pair(), strict=True)]
    assert subprocess.run([sys.executable, "-c", script, "check", *files, "--prover", "builtin"]).returncode == 130


def test_a_hard_proof_does_not_hold_up_the_other_direction():
    a, b = hard_pair()
    result = check_equivalence(a, b, timeout=60, **BUILTIN)
    assert result.counterexample.accepted_by == "b"


def test_the_result_does_not_depend_on_what_was_checked_before():
    def outcome(a, b):
        return check_inclusion(a, b, seed=3, **BUILTIN).to_dict() | {"seconds": 0}

    for seed in range(20):
        texts = [to_ba(tabakov_vardi(25, 2, 2.2, 0.4, random.Random(seed + n))) for n in (0, 100)]
        a, b = map(parse, texts)
        assert outcome(a, b) == outcome(a, b) == outcome(*map(parse, texts))


def test_it_serves_the_oracle():
    oracle = EquivalenceOracle(FIGURE1_A, **BUILTIN)
    assert accepts(FIGURE1_A, oracle.find_counterexample(FIGURE1_B))
    assert oracle.find_counterexample(FIGURE1_A) is None
    assert oracle.exact


def test_it_serves_a_hosts_own_manager():
    manager = pluggy.PluginManager("host")
    add_precheck(manager)
    a, b = load(FIGURE1_A), load(FIGURE1_B)
    assert manager.hook.imc2_prove(query=Query(b, a)).verdict == "included"
    assert manager.hook.imc2_prove(query=Query(a, b)).counterexample == Lasso("a", "b")
    assert manager.hook.imc2_prove(query=Query(a, b, Options(prover="theirs"))) is None


@pytest.mark.parametrize("hook", ["imc2_precheck", "imc2_prove"])
def test_a_host_gets_unknown_if_time_runs_out_while_the_automata_are_prepared(hook):
    manager = pluggy.PluginManager("host")
    add_precheck(manager)
    large = parse("".join(f"a,{n}->{(n + 1) % 300_000}\n" for n in range(300_000)))
    assert getattr(manager.hook, hook)(query=Query(large, large, Options(timeout=1e-6))).verdict == "unknown"
