"""Learn the language of a HOA or BA automaton with ROLL, by answering the questions of its play mode."""

from __future__ import annotations

import argparse
import os
import re
import string
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from imc2_plugin import Automaton, EquivalenceOracle, InputError, Lasso, PluginError, load, to_ba, to_hoa
from integrations.letters import Alphabet

NAMES = string.ascii_lowercase


def play(
    prompts: Iterable[str],
    send: Callable[[str], object],
    oracle: EquivalenceOracle,
    alphabet: Alphabet,
    say: Callable[[str], object] = print,
) -> Automaton:
    """Answer ROLL's output line by line. It loses any input that is sent before its prompt."""
    if not 1 <= len(alphabet.letters) <= len(NAMES):
        raise InputError(f"ROLL takes 1 to {len(NAMES)} letters, and the target has {len(alphabet.letters)}")
    lines, recent = iter(prompts), deque[str](maxlen=5)
    replies = deque([str(len(alphabet.letters)), *NAMES[: len(alphabet.letters)]])
    for line in lines:
        recent.append(line.strip())
        if query := re.match(r"Is w-word \((.*), (.*)\) in", line):
            stem, loop = ([alphabet.letters[NAMES.index(c)] for c in part if c in NAMES] for part in query.groups())
            send(str(int(oracle.accepts(Lasso(stem, loop)))))
        elif line.lower().startswith("please input"):
            send(replies.popleft())
        elif line.startswith("Is following automaton"):
            hypothesis = _read_dot(lines, alphabet)
            word = oracle.find_counterexample(hypothesis)
            outcome = "no counterexample" if word is None else f"only the {word.accepted_by} accepts {word.word}"
            say(f"round {oracle.rounds}: {hypothesis.num_states} states; {outcome}")
            send(str(int(word is None)))
            if word is None:
                return hypothesis
            replies += ["".join(NAMES[letter] for letter in part) for part in alphabet.numbered(word)]
        elif line.startswith("Illegal input"):
            break
    raise RuntimeError("ROLL stopped: " + " | ".join(recent))


def _read_dot(lines: Iterator[str], alphabet: Alphabet) -> Automaton:
    transitions, accepting, initial = [], [], ""
    for line in iter(lambda: next(lines, "}").strip(), "}"):
        if edge := re.match(r'(\d+) -> (\d+) \[label="([a-z]?)"', line):
            if edge[3]:
                transitions.append((edge[1], NAMES.index(edge[3]), edge[2]))
            else:
                initial = edge[2]
        elif "doublecircle" in line:
            accepting.append(line.split()[0])
    return alphabet.automaton(transitions, initial, accepting)


def learn(
    jar: str,
    oracle: EquivalenceOracle,
    alphabet: Alphabet,
    algorithm: str = "periodic",
    say: Callable[[str], object] = print,
) -> Automaton:
    command = ["java", "-jar", jar, "play", f"-{algorithm}"]
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as roll:
        try:
            return play(roll.stdout or (), lambda text: print(text, file=roll.stdin, flush=True), oracle, alphabet, say)
        finally:
            roll.kill()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", help="a HOA or BA file with at most 26 letters")
    parser.add_argument("--out", type=Path, required=True, help="where to write the result, in the target's format")
    parser.add_argument("--jar", default=os.environ.get("IMC2_ROLL"), help="ROLL.jar (default: IMC2_ROLL)")
    parser.add_argument("--algorithm", choices=["periodic", "syntactic", "recurrent", "ldollar"], default="periodic")
    parser.add_argument("--prover", help="make the learning exact")
    args = parser.parse_args()
    if not args.jar:
        parser.error("name ROLL.jar with --jar; it is built from github.com/iscas-tis/roll-library")
    try:
        target = load(args.target)
        oracle = EquivalenceOracle(target, prover=args.prover)
        learned = learn(args.jar, oracle, Alphabet.of(target), args.algorithm)
        args.out.write_text(to_hoa(learned) if target.letters is None else to_ba(learned), encoding="utf-8")
    except (InputError, PluginError, OSError, RuntimeError) as error:
        parser.exit(2, f"error: {error}\n")
    print(f"wrote {args.out}: {learned.num_states} states, {'proved' if oracle.exact else 'not proved'} equivalent")
    return 0


if __name__ == "__main__":
    sys.exit(main())
