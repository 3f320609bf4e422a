"""A kind of system that the package does not have. Its file says `dial 6`: a hand that goes round six numbers."""

from imc2_plugin.engines.systems.kinds import KINDS, Kind
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.cursor import Cursor, ImpossibleError, Move

ACTIONS = ("tick", "reset")


class Dial(TransitionSystem):
    kind = title = "dial"

    def __init__(self, size, name):
        self._set_up(name, {f"at{number}": number for number in range(size)}, size=size)

    @property
    def vocabulary(self):
        return {f"at{number}": number for number in range(self.size)}

    @property
    def sizes(self):
        return {"number": self.size}

    def start(self, choice):
        return Hand(self, 0)

    def cursor(self, state):
        return Hand(self, state)


class Hand(Cursor):
    def __init__(self, dial, number):
        self.dial, self.number = dial, number

    @property
    def state(self):
        return self.number

    def choices(self):
        return iter(range(len(ACTIONS)))

    def take(self, choice):
        if choice not in (0, 1):
            raise ImpossibleError("a dial can only tick or be reset")
        action, letter, before = ACTIONS[choice], self.letter(), self.number
        self.number = (before + 1) % self.dial.size if action == "tick" else 0
        return Move(action, (action,), letter, (("hand", before, self.number),))

    def copy(self):
        return Hand(self.dial, self.number)

    def letter(self):
        return frozenset(name for name, number in self.dial.atoms.items() if number == self.number)

    def able(self, among=None):
        return set(ACTIONS)


def read(source):
    word, _, size = source.text.partition(" ")
    return [Dial(int(size), source.name)] if word == "dial" else None


KINDS["dial"] = Kind(read)
