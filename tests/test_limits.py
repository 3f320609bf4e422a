"""Large and hostile input: an answer or a clear refusal. Where memory is the point, under a 1 GB cap."""

import random
import subprocess
import sys

import pytest

from imc2_plugin import InputError, Lasso, accepts, check_inclusion, parse, to_ba, to_hoa
from tests.support import COMMAND, EVERYTHING, FIGURE1_A, always, hoa

capped = pytest.mark.skipif(sys.platform != "linux", reason="the cap is Linux's RLIMIT_AS")


def run_capped(*arguments, cap=10**9):
    import os
    import resource

    if "asan" in os.environ.get("LD_PRELOAD", ""):
        pytest.skip("AddressSanitizer needs terabytes of address space")
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap)),
    )


def pigeonhole(holes):
    def sits(pigeon, hole):
        return pigeon * holes + hole

    pigeons = range(holes + 1)
    somewhere = ["(" + "|".join(str(sits(p, h)) for h in range(holes)) + ")" for p in pigeons]
    alone = [f"(!{sits(p, h)}|!{sits(q, h)})" for h in range(holes) for p in pigeons for q in range(p)]
    return always("&".join(somewhere + alone), holes * (holes + 1))


REFUSED = {
    "states": hoa("", header="States: 2000000000\n"),
    "number": hoa("State: 0 [t] " + "9" * 5000),
    "propositions": "HOA: v1 AP: 2000000000 Acceptance: 0 t --BODY-- --END--",
    "sets": hoa("", acceptance="2000000000 t"),
    "label nesting": always("(" * 10**6 + "0" + ")" * 10**6, 1),
    "condition nesting": hoa("", acceptance="1 " + "(" * 10**6 + "t" + ")" * 10**6),
    "hard label": pigeonhole(24),
    "expansion": hoa(
        "State: 0 " + " ".join(f"[@big & {n}] 0" for n in range(3000)),
        [f"p{n}" for n in range(10_000)],
        header="Alias: @big (" + "&".join(map(str, range(10_000))) + ")\n",
    ),
}


@capped
@pytest.mark.parametrize("name", REFUSED)
def test_past_a_limit_the_refusal_is_clear(write, name):
    path = write("a.hoa", REFUSED[name])
    done = run_capped("check", path, path)
    assert done.returncode == 2
    assert "limit" in done.stderr or "too large" in done.stderr
    assert len(done.stderr) < 600


@capped
def test_large_state_numbers_allocate_nothing(write):
    text = hoa("State: 0 [0] 99999999 State: 99999999 {0} [t] 99999999", header="States: 100000000\n")
    done = run_capped("check", write("a.hoa", text), write("b.hoa", hoa("State: 0")))
    assert done.returncode == 1
    assert "0 → (99999999)" in done.stdout


@capped
def test_running_out_of_memory_is_an_error(write):
    path = write("a.ba", EVERYTHING)
    done = run_capped("check", path, path, "--strategy", "paper", "--max-visits", 2**40, "--stop-probability", 1e-12)
    assert (done.returncode, done.stdout, done.stderr) == (2, "", "imc2: error: out of memory\n")


@capped
@pytest.mark.parametrize("megabytes", range(60, 460, 50))
def test_decision_diagrams_never_abort_the_process(write, megabytes):
    path = write("a.hoa", pigeonhole(24))
    done = run_capped("check", path, path, "--json", cap=megabytes << 20)
    assert done.returncode == 2
    assert "out of memory" in done.stderr or "limit" in done.stderr


@capped
def test_decision_diagrams_give_their_memory_back(write):
    stream = write("stream.hoa", pigeonhole(4) * 200)
    done = run_capped("info", stream, "--json")
    assert (done.returncode, done.stdout.count('"empty": true')) == (0, 200)


def test_deep_nesting_below_the_limit():
    label = "".join(f"!({n % 3}&" for n in range(4000)) + "t" + ")" * 4000
    condition = "".join(f"Fin({n}) & (Inf({n + 1}) | " for n in range(0, 1000, 2)) + "f" + ")" * 500
    comment = "/*" * 50_000 + "*/" * 50_000
    automaton = parse(comment + hoa(f"State: 0 [{'!' * 100_000}{label}] 0 {{999}}", "pqr", f"1000 {condition}"))
    assert check_inclusion(parse(to_hoa(automaton)), parse(hoa("State: 0"))).refuted


def test_aliases_that_double_60_times():
    aliases = "Alias: @a0 0\n" + "".join(
        f"Alias: @a{n + 1} (@a{n} | {n + 1}) & (@a{n} | !{n + 1})\n" for n in range(60)
    )
    doubled, plain = parse(always("@a60", 61, aliases)), parse(always("0", 61))
    assert not check_inclusion(doubled, plain).refuted
    assert not check_inclusion(plain, parse(to_hoa(doubled))).refuted
    assert check_inclusion(parse(always("t", 61)), doubled).refuted


def test_a_long_chain_needs_no_stack():
    chain = parse("0\n" + "".join(f"a,{n}->{n + 1}\n" for n in range(200_000)) + "b,200000->0\n0\n")
    assert accepts(chain, Lasso("", "a" * 200_000 + "b"))
    word = check_inclusion(chain, FIGURE1_A).counterexample
    assert len(word.loop) == 200_001


def test_100_000_letters():
    lines = [f"l{n},s->s\n" for n in range(100_000)]
    full, short = parse("".join(lines) + "s"), parse("".join(lines[:77_777] + lines[77_778:]) + "s")
    assert check_inclusion(full, short).counterexample.word == "cycle{l77777}"
    with pytest.raises(InputError, match="too many for one proposition each"):
        to_hoa(full)


def test_40_pairs_of_streett_and_rabin():
    rng = random.Random(0)
    streett = "&".join(f"(Fin({2 * n})|Inf({2 * n + 1}))" for n in range(40))
    rabin = "|".join(f"Inf({2 * n})&Fin({2 * n + 1})" for n in range(40))
    body = " ".join(
        f"State: {state} "
        + " ".join(f"[{x}] {rng.randrange(30)} {{{rng.randrange(80)} {rng.randrange(80)}}}" for x in ("0", "!0"))
        for state in range(30)
    )
    a, b = (parse(hoa(body, "p", f"80 {condition}")) for condition in (streett, rabin))
    for word in (Lasso([], [{"p"} if rng.random() < 0.5 else () for _ in range(9)]) for _ in range(50)):
        assert accepts(a, word) != accepts(b, word)  # deterministic, and the conditions are dual
    assert check_inclusion(b, a).refuted
    assert not check_inclusion(a, a).refuted
    with pytest.raises(InputError, match="disjuncts"):
        to_ba(a)


def test_a_hard_condition_ends_in_a_message():
    """Each loop can be left out or taken, and the condition asks for an impossible seating of pigeons."""
    holes, pigeons = 11, range(12)
    somewhere = ["(" + "|".join(f"Inf({p * holes + h})" for h in range(holes)) + ")" for p in pigeons]
    alone = [f"(Fin({p * holes + h})|Fin({q * holes + h}))" for h in range(holes) for p in pigeons for q in range(p)]
    body = "State: 0 " + " ".join(f"[t] 0 {{{n}}}" for n in range(132))
    automaton = parse(hoa(body, (), "132 " + "&".join(somewhere + alone)), "hard.hoa")
    with pytest.raises(InputError, match=r"hard\.hoa: the acceptance condition is too hard"):
        check_inclusion(automaton, automaton)
