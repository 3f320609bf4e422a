"""The one representation of an ω-automaton."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

from imc2_plugin.automata.acceptance import BUCHI, Condition, condition_text
from imc2_plugin.automata.actions import letters_by_action
from imc2_plugin.automata.edges import INTEGER_BYTES, Edge, EdgeTable
from imc2_plugin.automata.labels import Label, minterm
from imc2_plugin.automata.lasso import Lasso, Letter, LetterLike, as_letter, true_propositions
from imc2_plugin.support.errors import InputError, quoted, some_of
from imc2_plugin.support.upcalls import Displayable, Labels

if TYPE_CHECKING:
    from imc2_plugin.automata.transition import Transition

BUCHI_MARKS: tuple[frozenset[int], ...] = (frozenset(), frozenset({0}))
DEAD_STATE = "[dead]"  # where a written BA file sends the letters that no edge reads


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Automaton(Displayable):
    """A nondeterministic ω-automaton with marks on its edges.

    Get one from `load`, `parse` or `Automaton.from_transitions`. The public attributes are `name`,
    `num_states`, `num_edges`, `propositions`, `letters`, `warnings`, `initial_states` and
    `acceptance_condition`, with the methods `edges_from` and `state_name`; the others are its storage.
    """

    initial: tuple[int, ...]
    edges: EdgeTable
    # An edge's label indexes `letters` if the automaton has them (BA), and otherwise `labels` (HOA).
    letters: tuple[str, ...] | None = None
    propositions: tuple[str, ...] = ()
    labels: tuple[Label, ...] = ()
    mark_sets: tuple[frozenset[int], ...] = BUCHI_MARKS
    acceptance: Condition = BUCHI
    num_sets: int = 1
    accepting_ends: frozenset[int] = frozenset()  # with no edge to carry their mark; in a network they can rest
    state_names: Sequence[str] | None = None
    name: str = "<automaton>"
    warnings: tuple[str, ...] = ()

    kind: ClassVar[str] = "automaton"  # as `Query.kind` gives it
    title: ClassVar[str] = ""  # what a report calls it, unless its sizes say enough
    is_built: ClassVar[bool] = True  # whether it stores states and edges
    if_several: ClassVar[str] = (
        "this is a stream of several automata where one is expected; imc2 batch pairs two streams"
    )
    has_counts: ClassVar[bool] = False  # whether a formula about it compares numbers
    has_actions: ClassVar[bool] = False  # whether its format says that letters are actions with data
    for_kernel: ClassVar[Any] = None  # an instance gets what an engine has made of it, which no copy shares

    @classmethod
    def from_transitions(
        cls,
        transitions: Iterable[tuple[Hashable, LetterLike, Hashable]],
        *,
        initial: Iterable[Hashable],
        accepting: Iterable[Hashable],
        letters: Iterable[str] | None = None,
        propositions: Iterable[str] | None = None,
        name: str = "<automaton>",
    ) -> Automaton:
        """A Büchi automaton from (source, letter, target) triples. States are any hashable values.

        Letters are strings; `letters` may fix the alphabet. Given `propositions`, each letter is
        instead the collection of those that are true in it, or a formula such as "p & !q".
        """
        if letters is not None and propositions is not None:
            raise InputError("give letters or propositions, not both")
        states = {state: number for number, state in enumerate(dict.fromkeys(_collection(initial, "initial")))}
        starts = tuple(states.values())
        final = set(_collection(accepting, "accepting"))
        declared = None if letters is None else tuple(dict.fromkeys(letters))
        alphabet: dict[Letter, int] = {letter: number for number, letter in enumerate(declared or ())}
        rows: dict[int, list[Edge]] = {}
        for source, letter, target in map(_triple, _collection(transitions, "transitions", "triples")):
            row = rows.setdefault(states.setdefault(source, len(states)), [])
            label = alphabet.setdefault(as_letter(letter), len(alphabet))
            row.append((label, states.setdefault(target, len(states)), source in final))
        return cls(
            initial=starts,
            edges=EdgeTable.from_rows(rows.get(state, ()) for state in range(len(states))),
            accepting_ends=frozenset([states[state] for state in final & states.keys()]).difference(rows),
            state_names=tuple(map(str, states)),
            name=name,
            **(_named(alphabet, declared) if propositions is None else _valuations(alphabet, propositions)),
        )

    @property
    def num_states(self) -> int:
        """How many states it has, reachable or not."""
        return len(self.edges.first) // INTEGER_BYTES - 1

    @property
    def num_edges(self) -> int:
        """How many edges it has. One edge can stand for many letters."""
        return len(self.edges.targets) // INTEGER_BYTES

    @property
    def initial_states(self) -> tuple[int, ...]:
        """States are the numbers from 0 to `num_states` - 1."""
        return self.initial

    @property
    def acceptance_condition(self) -> str:
        """In HOA's syntax, such as "Fin(0) & Inf(1)"."""
        return condition_text(self.acceptance)

    def edges_from(self, state: int) -> list[Transition]:
        """The edges that leave a state. The marks of the state are on each of them."""
        from imc2_plugin.automata.transition import Transition

        self._require_state(state)
        labels = self.labels if self.letters is None else self.letters
        return [
            Transition(state, target, self.mark_sets[marks], labels[label], self.propositions)
            for label, target, marks in self.edges.leaving(state)
        ]

    def _require_state(self, state: int) -> None:
        if not isinstance(state, int) or not 0 <= state < self.num_states:
            raise InputError(f"a state is a number from 0 to {self.num_states - 1}, not {state!r}", self.name)

    def state_name(self, state: int) -> str:
        """Its name in the file, or else its number there."""
        self._require_state(state)
        return str(state) if self.state_names is None else self.state_names[state]

    # The rest is not public. Formulas and systems answer each in their own way.

    @property
    def whole(self) -> Automaton:
        """An automaton with this language that stores its states and edges. It can be costly to make."""
        return self

    @property
    def sizes(self) -> dict[str, int]:
        """How many it has of each of its parts, which are named in the singular."""
        return {"state": self.num_states, "edge": self.num_edges}

    @property
    def files(self) -> list[str]:
        """Those that it may have been read from, and that no output may replace."""
        return [self.name]

    def with_fields(self, **fields: Any) -> Self:
        return replace(self, **fields)

    def for_checking_together(self, properties: Sequence[Automaton]) -> Self:
        """Itself, as A in a check of each of these in turn. A model then lets them share what they can."""
        return self

    def negated(self) -> Automaton | None:
        """Its complement, if that costs nothing."""
        return None

    @property
    def known_names(self) -> Collection[str]:
        """Those by which the other side of a question can speak of it."""
        return self.propositions if self.letters is None else (*self.letters, *self.actions)

    def names_in(self, text: str) -> Collection[str]:
        """Its `known_names`; and if those have no end, the ones that this text of a formula has."""
        return self.known_names

    @property
    def own_names(self) -> Collection[str]:
        """Those that are mere names to the other side, even if they look like comparisons."""
        return self.known_names

    @property
    def actions(self) -> dict[str, list[str]]:
        """The letters that an action stands for. In a BA file, a name that is a letter stands only for that."""
        found, letters = letters_by_action(self.letters or ()), set(self.letters or ())
        if self.has_actions:
            return {name: [name, *others] if name in letters else others for name, others in found.items()}
        return {name: others for name, others in found.items() if name not in letters}

    def warnings_about_names(self, names: Collection[str]) -> tuple[str, ...]:
        """For those of the other side's names that could mean two things here."""
        found = {} if self.has_actions else letters_by_action(self.letters or ())
        return tuple(
            f"{quoted(name)} is read as just that letter of {self.name}, and not also as {some_of(found[name])}"
            for name in names
            if name in found and name in (self.letters or ())
        )

    def beside(self, other: Automaton) -> Automaton:
        """As it is read when the other side of a question has these names. That matters only where text was unclear."""
        return self

    def over_alphabet_of(self, other: Automaton) -> Automaton:
        """Only a formula takes its alphabet from the other side."""
        return self

    def as_conclusion(self) -> Automaton:
        """As the B of an inclusion, which a word with an impossible letter must not refute."""
        return self

    def is_over_alphabet(self, word: Lasso) -> bool:
        """False if it is a formula, and knows one of the letters to be impossible."""
        return True

    @property
    def as_read(self) -> tuple[str, ...]:
        """For a report: how its text was read, if there was a choice."""
        return ()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "for_kernel"}

    def __repr__(self) -> str:
        return f"<Automaton {self.name!r}: {self.num_states} states, {self.num_edges} edges>"


def _collection(items: Iterable[Any], role: str, of: str = "states") -> Iterable[Any]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise InputError(f"{role} is a collection of {of}: write [{items!r}]")
    return items


def _triple(transition: Any) -> tuple[Hashable, LetterLike, Hashable]:
    try:
        source, letter, target = transition
        hash((source, target))
    except (TypeError, ValueError):
        raise InputError(f"a transition is (source, letter, target) with hashable states, not {transition!r}") from None
    return source, letter, target


def _named(alphabet: Iterable[Letter], declared: tuple[str, ...] | None) -> dict[str, Any]:
    names = []
    for letter in alphabet:
        if not isinstance(letter, str):
            raise InputError(f"the letter {letter!r} is not a string; for sets of propositions, give propositions=")
        names.append(letter)
    if declared is not None and len(names) > len(declared):
        raise InputError(f"the letter {quoted(names[len(declared)])} is not among the letters given")
    return {"letters": tuple(names)}


def _valuations(alphabet: Collection[Letter], propositions: Iterable[str]) -> dict[str, Any]:
    """A name alone says that no other proposition holds. If one string is plainly a formula, though, all are."""
    number = {name: index for index, name in enumerate(dict.fromkeys(propositions))}
    has_formulas = any(isinstance(letter, str) and letter not in number for letter in alphabet)
    labels: list[Label] = []
    for letter in alphabet:
        if has_formulas and isinstance(letter, str):
            labels.append(((2 * number[letter] + 1,),) if letter in number else Labels.read(letter, tuple(number)))
            continue
        true = true_propositions(letter)
        if unknown := true - number.keys():
            raise InputError(f"{quoted(min(unknown))} is not among the propositions given")
        labels.append((minterm({number[name] for name in true}, len(number)),))
    return {"propositions": tuple(number), "labels": tuple(labels)}
