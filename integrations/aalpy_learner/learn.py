"""Learn the language of a HOA or BA automaton with AALpy, and write it as a Büchi automaton."""

from __future__ import annotations

import argparse
import itertools
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from aalpy.base import SUL, Oracle
from aalpy.learning_algs import run_KV, run_Lstar

from imc2_plugin import Automaton, EquivalenceOracle, InputError, Lasso, PluginError, load, to_ba, to_hoa
from integrations.aalpy_learner.dollar import DOLLAR, Dfa, Word, buchi_transitions, is_accepting, malformed_word
from integrations.letters import Alphabet


class DollarLanguage(SUL):  # type: ignore[misc]
    """The finite words u$v for which the target accepts uv^ω."""

    def __init__(self, oracle: EquivalenceOracle, alphabet: Alphabet) -> None:
        super().__init__()
        self._oracle = oracle
        self._letters = alphabet.letters
        self._read: list[int] = []

    def contains(self, word: Sequence[int]) -> bool:
        if word.count(DOLLAR) != 1 or word[-1] == DOLLAR:
            return False
        letters, cut = [self._letters[letter] for letter in word], word.index(DOLLAR)
        return self._oracle.accepts(Lasso(letters[:cut], letters[cut + 1 :]))

    def pre(self) -> None:
        self._read = []

    def post(self) -> None:
        """AALpy calls this after each word; there is nothing to release."""

    def step(self, letter: int | None) -> bool:
        if letter is not None:
            self._read.append(letter)
        return self.contains(self._read)


class DollarOracle(Oracle):  # type: ignore[misc]
    def __init__(self, oracle: EquivalenceOracle, alphabet: Alphabet, say: Callable[[str], object]) -> None:
        super().__init__([*range(len(alphabet.letters)), DOLLAR], DollarLanguage(oracle, alphabet))
        self._language: DollarLanguage = self.sul
        self._oracle = oracle
        self._letters = alphabet
        self._say = say
        self.learned: Automaton | None = None

    def find_cex(self, hypothesis: Any) -> Word | None:
        dfa = self._as_dfa(hypothesis)
        if (malformed := malformed_word(dfa)) is not None:
            return malformed
        transitions = list(buchi_transitions(dfa))
        self.learned = self._letters.automaton(transitions, 0, (q for q, _, _ in transitions if is_accepting(q)))
        word = self._oracle.find_counterexample(self.learned)
        outcome = "no counterexample" if word is None else f"only the {word.accepted_by} accepts {word.word}"
        self._say(f"round {self._oracle.rounds}: DFA of {len(dfa.moves)} states; {outcome}")
        if word is None:
            return None
        # The DFA may be right on this spelling of the word, but then it is wrong on another.
        in_target = word.accepted_by == "target"
        return next(w for w in _spellings(*self._letters.numbered(word)) if (dfa.run(w) in dfa.accepting) != in_target)

    def _as_dfa(self, hypothesis: Any) -> Dfa:
        states = dict.fromkeys([hypothesis.initial_state, *hypothesis.states])
        number = {state: n for n, state in enumerate(states)}
        moves = [[number[state.transitions[letter]] for letter in self.alphabet] for state in states]
        return Dfa(moves, frozenset(n for state, n in number.items() if state.is_accepting))


def _spellings(stem: Word, loop: Word) -> Iterator[Word]:
    """Every u$v for one word in normal form, the shorter ones first."""
    for bound in itertools.count(1):
        for repeats, shift in itertools.product(range(1, bound + 1), range(len(loop))):
            yield (*stem, *loop * (bound - repeats), *loop[:shift], DOLLAR, *(loop[shift:] + loop[:shift]) * repeats)


def learn(
    oracle: EquivalenceOracle, alphabet: Alphabet, algorithm: str = "kv", say: Callable[[str], object] = print
) -> Automaton:
    teacher = DollarOracle(oracle, alphabet, say)
    run = run_KV if algorithm == "kv" else run_Lstar
    run(teacher.alphabet, teacher.sul, teacher, "dfa", print_level=0, cache_and_non_det_check=False)
    assert teacher.learned is not None
    return teacher.learned


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", help="a HOA or BA file")
    parser.add_argument("--out", type=Path, required=True, help="where to write the result, in the target's format")
    parser.add_argument("--algorithm", choices=["kv", "lstar"], default="kv")
    parser.add_argument("--prover", help="make the learning exact")
    parser.add_argument("--black-box", action="store_true", help="show the oracle only the target's answers")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    try:
        target = load(args.target)
        alphabet = Alphabet.of(target)
        if args.black_box:
            answers = EquivalenceOracle(target).accepts
            oracle = EquivalenceOracle(answers, alphabet.letters, seed=args.seed, prover=args.prover)
        else:
            oracle = EquivalenceOracle(target, seed=args.seed, prover=args.prover)
        learned = learn(oracle, alphabet, args.algorithm)
        args.out.write_text(to_hoa(learned) if target.letters is None else to_ba(learned), encoding="utf-8")
    except (InputError, PluginError, OSError) as error:
        parser.exit(2, f"error: {error}\n")
    print(f"wrote {args.out}: {learned.num_states} states after {oracle.queries} membership queries")
    print("proved equivalent" if oracle.exact else "not proved: it passed the samples")
    return 0


if __name__ == "__main__":
    sys.exit(main())
