"""Whether an automaton accepts a word, by the kernel."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.engines.automata.coding import Alphabet
from imc2_plugin.kernel.core import Membership, Meter
from imc2_plugin.support.clock import checkpoint

# A learner asks about many words, so scratch space is kept. A thread takes its own out of the list.
_spare: WeakKeyDictionary[Automaton, list[tuple[Alphabet, Membership]]] = WeakKeyDictionary()


def is_accepted(automaton: Automaton, word: Lasso) -> bool:
    spare = _spare.setdefault(automaton, [])
    try:
        alphabet, membership = spare.pop()
    except IndexError:
        alphabet = Alphabet(automaton)
        membership = alphabet.membership(automaton, Meter(checkpoint))
    coded = alphabet.encode(word)
    verdict = coded is not None and membership.accepts(*coded)
    spare.append((alphabet, membership))  # not after an exception, which may leave it in any state
    return verdict
