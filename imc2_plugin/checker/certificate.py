"""A certificate as data. docs/certificates.md says what each part means."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from imc2_plugin.automata.acceptance import Colour
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.checker.claims import Dualized, Question, Walk

FORMAT = "imc2-certificate"

State: TypeAlias = int | str  # its number or its name


class Goal(NamedTuple):
    avoid: tuple[Colour, ...]
    visit: tuple[Colour, ...]
    line: int


class Run(NamedTuple):
    state: State
    goal: int
    progress: int
    line: int


class Slot(NamedTuple):
    """Some runs, and those of them that have taken an accepting edge since the slot was last reset."""

    runs: frozenset[int]
    good: frozenset[int]


class Macrostate(NamedTuple):
    states: list[State]
    slots: dict[str, Slot]
    line: int


class Node(NamedTuple):
    state: State | None  # None for a node that speaks of all words
    macrostate: int
    arcs: list[list[int]]  # letter, marks, node
    case: int | None
    branches: list[int]
    line: int


@dataclass
class Proof:
    line: int
    letters: list[Letter] = field(default_factory=list)
    marks: list[frozenset[int]] = field(default_factory=list)
    goals: list[Goal] = field(default_factory=list)
    cases: list[Goal] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    macrostates: list[Macrostate] = field(default_factory=list)
    nodes: list[Node] = field(default_factory=list)


class Subformula(NamedTuple):
    operator: str
    name: str  # of an atom
    operands: list[int]
    line: int


class TableauPair(NamedTuple):
    state: State
    formulas: list[int]
    line: int


@dataclass
class TableauProof:
    line: int
    subformulas: list[Subformula] = field(default_factory=list)
    pairs: list[TableauPair] = field(default_factory=list)


@dataclass
class SystemProof:
    """The lines of its facts are kept as they are, each with its number, since only the system can tell their form."""

    line: int
    tracked: list[Any] | None  # None if it rests on no fact
    walk: Walk
    facts: list[tuple[int, str, list[Any]]] = field(default_factory=list)


class Certificate(NamedTuple):
    """It has a word, or proofs by the sides of the question's claims. About a system it has a trace, or one proof."""

    question: Question
    word: Lasso | None
    proofs: dict[str, Proof | TableauProof]
    dualized: Dualized | None
    version: int
    path: tuple[Any, list[Any], list[Any] | None] | None  # the start, stem and loop of a trace
    system_proof: SystemProof | None
