"""A target that can only be asked about words."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from imc2_plugin.automata.alphabets import everything
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.explicit import over_letters
from imc2_plugin.automata.lasso import Lasso, Letter, LetterLike, as_letter, required_lasso, true_propositions
from imc2_plugin.contract.options import Options
from imc2_plugin.engines.automata.paper import draw_lassos
from imc2_plugin.engines.automata.prepared import graph_of
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError, quoted

# So many uniform words alternate with each pair of words that come from the hypothesis.
_UNIFORM_PER_TURN = 4


class BlackBox:
    def __init__(self, function: Callable[[Lasso], bool], alphabet: Iterable[LetterLike]) -> None:
        self.alphabet = tuple(dict.fromkeys(map(as_letter, alphabet)))
        if not self.alphabet:
            raise InputError("the alphabet of a black box needs at least one letter")
        valuations = (letter for letter in self.alphabet if not isinstance(letter, str))
        self.propositions = tuple(sorted(set().union(*valuations)))
        self._function = function
        self._answers: dict[Lasso, bool] = {}
        self._by_name = {str(index): letter for index, letter in enumerate(self.alphabet)}

    @property
    def queries(self) -> int:
        return len(self._answers)

    def accepts(self, word: Lasso) -> bool:
        word = required_lasso(word).normalized()
        if word not in self._answers:
            answer = self._function(word)
            if answer not in (True, False):
                raise InputError(f"the black box must answer True or False, but gave {answer!r}")
            self._answers[word] = bool(answer)
        return self._answers[word]

    def require_alphabet(self, hypothesis: Automaton) -> None:
        if foreign := [letter for letter in hypothesis.letters or () if letter not in self.alphabet]:
            raise InputError(f"the letter {quoted(foreign[0])} is not in the black box's alphabet", hypothesis.name)

    def test_words(self, hypothesis: Automaton, options: Options) -> Iterator[Lasso]:
        """`options.sample_count` words from a fixed distribution, and others that probe the hypothesis.

        Those are its own lassos, which it tends to accept, and each of them with one letter changed,
        which it tends to reject.
        """
        restricted = self._restricted(hypothesis)
        uniform = self._drawn(everything(restricted), options)
        own = iter(()) if graph_of(restricted).is_empty else self._drawn(restricted, options)
        rng = random.Random(options.seed)
        while turn := list(itertools.islice(uniform, _UNIFORM_PER_TURN)):
            checkpoint()
            yield from turn
            for word in itertools.islice(own, 1):
                letters = [*word.stem, *word.loop]
                letters[rng.randrange(len(letters))] = rng.choice(self.alphabet)
                yield from (word, Lasso(letters[: len(word.stem)], letters[len(word.stem) :]))

    def _drawn(self, automaton: Automaton, options: Options) -> Iterator[Lasso]:
        for word in draw_lassos(automaton, options):
            yield Lasso(*([self._by_name[str(name)] for name in part] for part in (word.stem, word.loop)))

    def _restricted(self, hypothesis: Automaton) -> Automaton:
        """The hypothesis over this alphabet, with each letter named by its index."""
        if hypothesis.letters is None:
            return over_letters(hypothesis, {name: true_propositions(x) for name, x in self._by_name.items()})
        names: dict[Letter, str] = {letter: name for name, letter in self._by_name.items()}
        used = [names[letter] for letter in hypothesis.letters]
        return replace(hypothesis, letters=tuple(dict.fromkeys([*used, *self._by_name])))
