"""Cross-check LTL translators against Spot's, and each against itself on the negated formula."""

from __future__ import annotations

import argparse
import itertools
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import spot

from imc2_plugin import Automaton, InputError, Result, check_complement, check_equivalence, load, parse

KNOWN_TRANSLATORS = ("spin -f %s", "lbt")


class Translator(NamedTuple):
    """A command. %f, %s and %l in it stand for the formula in Spot's, Spin's and LBT's syntax.

    With none of them, the formula goes to standard input in LBT's syntax.
    """

    command: str
    seconds: float

    def translate(self, formula: Any) -> Automaton | None:
        """None if the translator is too slow or refuses the formula, which says nothing of its correctness."""
        plain = spot.unabbreviate(formula, "MW^")
        spellings = {"%f": str(formula), "%s": plain.to_str("spin", parenth=True), "%l": plain.to_str("lbt")}
        words = shlex.split(self.command)
        arguments = [spellings.get(word, word) for word in words]
        feed = spellings["%l"] + "\n" if arguments == words else ""
        try:
            done = subprocess.run(arguments, input=feed, capture_output=True, text=True, timeout=self.seconds)
        except subprocess.TimeoutExpired:
            return None
        return parse(done.stdout, words[0]) if done.returncode == 0 else None


def faults(formula: Any, translators: list[Translator], skipped: list[str], prover: str | None) -> Iterator[str]:
    # Spin and lbt accept only simple names, so the propositions become p0, p1, …
    renaming = spot.relabeling_map()
    simple = spot.relabel(formula, spot.Pnn, renaming)
    legend = ", ".join(f"{new} is {old}" for new, old in renaming.items() if new != old)
    reference, negation = (load(spot.translate(f)) for f in (simple, spot.formula.Not(simple)))

    def described(name: str, what: str, result: Result) -> Iterator[str]:
        if result.refuted:
            word = result.counterexample
            sides = {
                "a": "only it accepts",
                "b": "only Spot's accepts",
                "both": "both accept",
                "neither": "both reject",
            }
            evidence = f"{sides[word.accepted_by]} {word.word}" if word else "the prover gave no word"
            yield f"{name}: on {formula}, its automaton {what}: {evidence}" + (f" (where {legend})" if legend else "")

    yield from described("spot", "and its negation's clash", check_complement(reference, negation, prover=prover))
    for translator in translators:
        name = translator.command
        try:
            positive, negative = translator.translate(simple), translator.translate(spot.formula.Not(simple))
        except InputError as error:
            yield f"{name}: on {formula}, its output cannot be read: {error.cause}"
            continue
        if positive is None:
            skipped.append(name)
            continue
        yield from described(name, "differs from Spot's", check_equivalence(positive, reference, prover=prover))
        if negative is not None:
            yield from described(name, "and its negation's clash", check_complement(positive, negative, prover=prover))


def read_formulas(path: Path) -> Iterator[Any]:
    for number, line in enumerate(path.read_text(encoding="utf-8-sig").splitlines(), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            try:
                yield spot.formula(line)
            except SyntaxError:
                raise InputError(f"this is not an LTL formula: {line!r}", str(path), number) from None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--formulas", type=Path, help="a file with one formula a line (default: random ones)")
    parser.add_argument("--random", type=int, default=20, metavar="N", help="so many random formulas (default: 20)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--translator", action="append", default=[], metavar="COMMAND", help="one more to check")
    parser.add_argument("--timeout", type=float, default=2.0, help="seconds for one translation (default: 2)")
    parser.add_argument("--prover", help="decide what sampling leaves open")
    args = parser.parse_args()
    installed = [command for command in KNOWN_TRANSLATORS if shutil.which(command.split()[0])]
    translators = [Translator(command, args.timeout) for command in installed + args.translator]
    # Debian's spin has no X.
    random = spot.randltl(3, seed=args.seed, tree_size=(6, 10), ltl_priorities="X=0,U=4,true=0,false=0")
    found, skipped = 0, list[str]()
    try:
        formulas = list(read_formulas(args.formulas) if args.formulas else itertools.islice(random, args.random))
        for formula in formulas:
            for fault in faults(formula, translators, skipped, args.prover):
                found += 1
                print(fault, flush=True)
    except (OSError, ValueError) as error:
        parser.exit(2, f"error: {error}\n")
    for translator in translators:
        print(f"{translator.command}: {len(formulas) - skipped.count(translator.command)} formulas translated")
    print(f"{len(formulas)} formulas, {found} faults")
    if silent := [t.command for t in translators if formulas and skipped.count(t.command) == len(formulas)]:
        parser.exit(2, f"error: {silent[0]} failed or took too long on every formula\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
