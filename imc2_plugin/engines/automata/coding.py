"""Letters as integers, and automata set up to read them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Protocol, TypeAlias

from imc2_plugin.automata.alphabets import alike, joint_propositions
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso, Letter, true_propositions
from imc2_plugin.checker.claims import FIRST_VERSION
from imc2_plugin.engines.automata.prepared import graph_of
from imc2_plugin.kernel.core import Graph, Judge, Letters, Membership, Meter, Stepper
from imc2_plugin.support.clock import checkpoint

CodedWord: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]


def plain_letter(letter: Letter) -> str | list[str]:
    """As a certificate has it."""
    return letter if isinstance(letter, str) else sorted(letter)


class Alphabet:
    """The alphabet of some automata that are `alike`, for words that the first of them can read.

    An explicit letter is its index in the first automaton. A valuation has one bit for each proposition.
    """

    def __init__(self, *automata: Automaton) -> None:
        letters = automata[0].letters
        self.explicit = letters is not None
        self.names = joint_propositions(*automata) if letters is None else letters
        self._numbers: dict[str, int] | None = None

    @property
    def _number(self) -> dict[str, int]:
        if self._numbers is None:
            self._numbers = dict(zip(self.names, range(len(self.names)), strict=True))
        return self._numbers

    def membership(self, automaton: Automaton, meter: Meter) -> Membership:
        return Membership(Stepper(graph_of(automaton), self.new_letters(), self.mapping(automaton), meter))

    def new_letters(self) -> Letters:
        return Letters(self.explicit, len(self.names))

    def mapping(self, automaton: Automaton) -> Sequence[int]:
        """For a `Stepper`: the label of each explicit letter (or -1), or the bit of each proposition."""
        own = automaton.propositions if automaton.letters is None else automaton.letters
        if own == self.names:
            return range(len(own))
        if automaton.letters is None:
            return self.bits(own)
        label = {letter: index for index, letter in enumerate(automaton.letters)}
        return [label.get(letter, -1) for letter in self.names]

    def bits(self, propositions: Iterable[str]) -> list[int]:
        return list(map(self._number.__getitem__, propositions))

    def encode(self, word: Lasso) -> CodedWord | None:
        """None if the word has a letter outside an explicit alphabet. Unknown propositions are dropped."""
        codes, number = {}, self._number
        for letter in {*word.stem, *word.loop}:
            true = true_propositions(letter)
            known = [number[name] for name in true if name in number]
            if self.explicit and not len(true) == len(known) == 1:
                return None
            codes[letter] = known[0] if self.explicit else sum(1 << bit for bit in known)
        return tuple(map(codes.__getitem__, word.stem)), tuple(map(codes.__getitem__, word.loop))

    def decode(self, word: CodedWord) -> Lasso:
        stem, loop = word
        letters = {code: self.letter(code) for code in {*stem, *loop}}
        return Lasso(map(letters.__getitem__, stem), map(letters.__getitem__, loop))

    def letter(self, code: int) -> Letter:
        if self.explicit:
            return self.names[code]
        checkpoint()
        return frozenset(compress(self.names, map("1".__eq__, reversed(f"{code:b}"))))


class CodedPair(Protocol):
    """The question L(a) ⊆ L(b) over one alphabet, as the sampler and the shrinker need it."""

    @property
    def a(self) -> Automaton: ...

    @property
    def b(self) -> Automaton: ...

    @property
    def alphabet(self) -> Alphabet: ...

    @property
    def graphs(self) -> Sequence[Graph]: ...

    def judges(self, meter: Meter) -> tuple[Judge, Judge]: ...

    def sampled(self, meter: Meter) -> tuple[Membership, Judge]: ...


class Pair:
    """A `CodedPair` of two automata."""

    least_version = FIRST_VERSION  # of a certificate that proves it
    found: CodedWord | None = None  # a counterexample that came to light while A was being built

    def __init__(self, a: Automaton, b: Automaton) -> None:
        self.a, self.b = alike(a.whole, b.whole)
        self.alphabet = Alphabet(self.a, self.b)
        self.graphs = graph_of(self.a), graph_of(self.b)
        self.mappings = self.alphabet.mapping(self.a), self.alphabet.mapping(self.b)

    def steppers(self, letters: Letters, meter: Meter) -> tuple[Stepper, Stepper]:
        """They share scratch space, so they belong to one thread."""
        (a, b), (of_a, of_b) = self.graphs, self.mappings
        return Stepper(a, letters, of_a, meter), Stepper(b, letters, of_b, meter)

    def memberships(self, meter: Meter) -> tuple[Membership, Membership]:
        a, b = self.steppers(self.alphabet.new_letters(), meter)
        return Membership(a), Membership(b)

    sampled = memberships

    def judges(self, meter: Meter) -> tuple[Judge, Judge]:
        return self.memberships(meter)
