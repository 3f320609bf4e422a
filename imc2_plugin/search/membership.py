"""Whether an automaton accepts a word, by the kernel."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.clock import checkpoint
from imc2_plugin.automata.errors import InputError, quoted
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.kernel.base import Meter
from imc2_plugin.kernel.membership import Membership
from imc2_plugin.search.coding import Alphabet

# A learner asks about many words, so scratch space is kept. A thread takes its own out of the list.
_spare: WeakKeyDictionary[Automaton, list[tuple[Alphabet, Membership]]] = WeakKeyDictionary()


def is_accepted(automaton: Automaton, word: Lasso) -> bool:
    if not isinstance(word, Lasso):
        raise InputError(f"expected a Lasso, but got {type(word).__name__}")
    if automaton.letters is None:
        for letter in (*word.stem, *word.loop):
            if isinstance(letter, str) and letter not in automaton.propositions:
                raise InputError(f"the letter {quoted(letter)} is not a proposition", automaton.name)
    spare = _spare.setdefault(automaton, [])
    try:
        alphabet, membership = spare.pop()
    except IndexError:
        alphabet = Alphabet(automaton)
        (membership,) = alphabet.memberships([automaton], Meter(checkpoint))
    coded = alphabet.encode(word)
    verdict = coded is not None and membership.accepts(*coded)
    spare.append((alphabet, membership))  # not after an exception, which may leave it in any state
    return verdict
