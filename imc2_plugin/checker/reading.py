"""Reads a certificate. docs/certificates.md specifies the format.

Reading checks only the form: the types, and that each number refers to an item of the certificate.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Sized
from typing import Any, get_args

from imc2_plugin.automata.acceptance import Colour
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.checker.certificate import (
    FORMAT,
    Certificate,
    Goal,
    Macrostate,
    Node,
    Proof,
    Run,
    Slot,
    State,
    Subformula,
    SystemProof,
    TableauPair,
    TableauProof,
)
from imc2_plugin.checker.claims import (
    FIRST_VERSION,
    FOURTH_VERSION,
    VERSION_WITH_SYSTEMS,
    WALKS,
    Dualized,
    Question,
)
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.support.memory import Allowance

_LINE_BYTES, _CHARACTER_BYTES = 400, 10
_TOO_REPETITIVE = (
    f"repeated lines pass the limit: beyond {limits.CERTIFICATE_SPARE_LINES:,} lines, "
    f"one in {limits.CERTIFICATE_REPEATS} has to differ from all above it"
)


class _MalformedError(Exception):
    """Its message says what is wrong with the line in hand."""


def read_certificate(lines: Iterable[str], name: str) -> Certificate:
    reader = _Reader()
    try:
        for number, text in enumerate(lines, 1):
            checkpoint()
            reader.line = number
            reader.count(text)
            if text.strip():
                reader.take(text)
        return reader.finish()
    except _MalformedError as error:
        raise InputError(str(error), name, reader.line) from None


class _Reader:
    def __init__(self) -> None:
        self.line = 1
        self._question: Question | None = None
        self._word: Lasso | None = None
        self._proofs: dict[str, Proof | TableauProof] = {}
        self._version = FIRST_VERSION
        self._dualized: Dualized | None = None
        self._path: tuple[Any, list[Any], list[Any] | None] | None = None
        self._system_proof: SystemProof | None = None
        self._ended = False
        self._seen: set[int] = set()
        self._room = Allowance("reading the certificate")

    def count(self, text: str) -> None:
        """Repeated lines compress to nothing, so a tiny file could hold enough of them to keep us busy for minutes."""
        self._room.take(_LINE_BYTES + _CHARACTER_BYTES * len(text))
        self._seen.add(hash(text))
        most_lines = limits.CERTIFICATE_REPEATS * len(self._seen) + limits.CERTIFICATE_SPARE_LINES
        _require(self.line <= most_lines, _TOO_REPETITIVE)

    def take(self, text: str) -> None:
        _require(
            len(text) <= limits.CERTIFICATE_LINE,
            f"this line passes the limit of {limits.CERTIFICATE_LINE:,} characters",
        )
        _require(not self._ended, "there is text after the end of the certificate")
        try:
            item = json.loads(text)
        except (ValueError, RecursionError):
            item = None
        if self._question is None:
            self._open(item)
            return
        _require(type(item) is list and item, "this line is not a whole JSON list; the file may have been cut short")
        kind, *values = item
        _require(type(kind) is str and kind in _FIELDS, f"there is no kind of line {quoted(str(kind))}")
        _require(len(values) == _FIELDS[kind], f"a line of the kind {kind} has {_FIELDS[kind] + 1} entries")
        if kind in ("trace", "exhaustion", *_FACTS):
            is_about_system = self._word is None and not self._proofs and self._version >= VERSION_WITH_SYSTEMS
            _require(is_about_system, "a certificate about a system has version 3 or 4, and no lines about automata")
        elif kind != "end":
            is_about_system = bool(self._version == VERSION_WITH_SYSTEMS or self._path or self._system_proof)
            _require(not is_about_system, "a certificate about a system, as each of version 3 is, has no such line")
        if kind in _FACTS:
            self._fact_line(kind, values)
        else:
            getattr(self, f"_{kind}_line")(*values)

    def finish(self) -> Certificate:
        _require(self._question, "there is no certificate: the file is empty")
        _require(self._ended, 'the certificate is cut short: its last line is not ["end"]')
        for nodes in [proof.nodes for proof in self._proofs.values() if isinstance(proof, Proof)]:
            for node in watched(nodes):
                self.line = node.line
                last = max([0, *node.branches, *(target for _, _, target in node.arcs)])
                _require(last < len(nodes), f"the node {last} is not there")
        assert self._question is not None
        return Certificate(
            self._question, self._word, self._proofs, self._dualized, self._version, self._path, self._system_proof
        )

    def _open(self, item: Any) -> None:
        _require(type(item) is list and len(item) > 1 and item[0] == FORMAT, "this is not a certificate of imc2")
        self._version = _number(item[1])
        is_known = FIRST_VERSION <= self._version <= FOURTH_VERSION
        _require(is_known, f"this certificate has version {self._version}, and this imc2 reads 1 to 4")
        _require(len(item) == 3 and item[2] in get_args(Question), "the first line does not end in a known question")
        self._question = item[2]

    @property
    def _proof(self) -> Proof:
        proof = next(reversed(self._proofs.values()), None)
        if not isinstance(proof, Proof):
            raise _MalformedError("this line belongs in a proof, but none has begun")
        return proof

    @property
    def _tableau(self) -> TableauProof:
        proof = next(reversed(self._proofs.values()), None)
        if not isinstance(proof, TableauProof):
            raise _MalformedError("this line belongs in a tableau, but none has begun")
        return proof

    def _end_line(self) -> None:
        self._ended = True

    def _word_line(self, stem: Any, loop: Any) -> None:
        _require(self._word is None and not self._proofs, "a certificate has either one word or proofs")
        _require(loop != [], "the loop of a word needs a letter")
        self._word = Lasso(_each(_letter, stem), _each(_letter, loop))

    def _trace_line(self, start: Any, stem: Any, loop: Any) -> None:
        self._begin_about_system()
        self._path = start, _list(stem), None if loop is None else _list(loop)

    def _exhaustion_line(self, tracked: Any, reduction: Any) -> None:
        names = reduction
        if type(reduction) is bool:  # version 3 knew only the slice
            names = ["slice"] if reduction else []
        walks = [walk for walk in WALKS if list(walk) == names]
        _require(walks, "expected true, false or a list of reductions that go together")
        self._begin_about_system()
        self._system_proof = SystemProof(self.line, None if tracked is None else _list(tracked), walks[0])

    def _begin_about_system(self) -> None:
        is_first = self._path is None and self._system_proof is None
        _require(is_first and self._question == "inclusion", "a certificate of inclusion can have one trace or proof")

    def _fact_line(self, kind: str, values: list[Any]) -> None:
        if self._system_proof is None or self._system_proof.tracked is None:
            raise _MalformedError("this line belongs after an exhaustion that has a list of propositions")
        self._system_proof.facts.append((self.line, kind, values))

    def _dual_line(self, side: Any) -> None:
        is_first = self._word is None and not self._proofs and self._dualized is None
        _require(self._question == "complement" and is_first, "a dual belongs in line 2 of a certificate of complement")
        _require(side in get_args(Dualized), 'expected "a" or "b"')
        self._dualized = side

    def _proof_line(self, side: Any) -> None:
        self._begin(side, Proof(self.line))

    def _tableau_line(self, side: Any) -> None:
        _require(self._version != FIRST_VERSION, "a certificate of version 1 has no tableau")
        self._begin(side, TableauProof(self.line))

    def _begin(self, side: Any, proof: Proof | TableauProof) -> None:
        _require(self._word is None, "a certificate has either one word or proofs")
        _require(_string(side) not in self._proofs, "this claim has a proof already")
        self._proofs[side] = proof

    def _atom_line(self, name: Any) -> None:
        self._tableau.subformulas.append(Subformula("atom", _string(name), [], self.line))

    def _subformula_line(self, operator: Any, operands: Any) -> None:
        _require(_string(operator) in _OPERANDS, f"expected one of the operators {', '.join(_OPERANDS)}")
        numbers = self._subformulas(_list(operands, _OPERANDS[operator]))
        self._tableau.subformulas.append(Subformula(operator, "", numbers, self.line))

    def _pair_line(self, state: Any, formulas: Any) -> None:
        self._tableau.pairs.append(TableauPair(_state(state), self._subformulas(formulas), self.line))

    def _subformulas(self, numbers: Any) -> list[int]:
        known = self._tableau.subformulas
        return _each(lambda number: _index(number, known, "subformula"), numbers)

    def _letter_line(self, letter: Any) -> None:
        self._proof.letters.append(_letter(letter))

    def _marks_line(self, marks: Any) -> None:
        self._proof.marks.append(frozenset(_each(_number, marks)))

    def _goal_line(self, avoid: Any, visit: Any) -> None:
        self._proof.goals.append(Goal(tuple(_each(_colour, avoid)), tuple(_each(_colour, visit)), self.line))

    def _case_line(self, avoid: Any, visit: Any) -> None:
        self._proof.cases.append(Goal(tuple(_each(_colour, avoid)), tuple(_each(_colour, visit)), self.line))

    def _run_line(self, state: Any, goal: Any, progress: Any) -> None:
        proof = self._proof
        proof.runs.append(Run(_state(state), _index(goal, proof.goals, "goal"), _number(progress), self.line))

    def _macrostate_line(self, states: Any, slots: Any) -> None:
        proof = self._proof

        def runs(numbers: Any) -> frozenset[int]:
            return frozenset([_index(number, proof.runs, "run") for number in watched(_list(numbers))])

        _require(type(slots) is dict, "expected the slots, as a JSON object")
        read = {name: Slot(*map(runs, _list(slot, 2))) for name, slot in slots.items()}
        proof.macrostates.append(Macrostate(_each(_state, states), read, self.line))

    def _node_line(self, state: Any, macrostate: Any, arcs: Any, case: Any, branches: Any) -> None:
        proof = self._proof
        for arc in watched(_list(arcs)):
            letter, marks, target = _list(arc, 3)
            _index(letter, proof.letters, "letter")
            _index(marks, proof.marks, "set of marks")
            _number(target)
        _index(macrostate, proof.macrostates, "macrostate")
        if case is not None:
            _index(case, proof.cases, "case")
        if state is None and self._version != FIRST_VERSION:
            _require(case is None and branches == [], "a node with no state has no case and no branch")
        else:
            _state(state)
        proof.nodes.append(Node(state, macrostate, arcs, case, _each(_number, branches), self.line))


# For each kind of line, the number of its entries after the first.
_FACTS = {"sum": 1, "trap": 1, "ranking": 1, "never": 4, "invariant": 1}
_FIELDS = _FACTS | {
    "end": 0,
    "word": 2,
    "trace": 3,
    "exhaustion": 2,
    "dual": 1,
    "proof": 1,
    "letter": 1,
    "marks": 1,
    "goal": 2,
    "case": 2,
    "run": 3,
    "macrostate": 2,
    "node": 5,
    "tableau": 1,
    "atom": 1,
    "subformula": 2,
    "pair": 2,
}
# For each operator, the number of its operands, or None for any.
_OPERANDS = {"true": 0, "!": 1, "X": 1, "U": 2, "YS": 2, "&": None}


def _require(condition: object, cause: str) -> None:
    if not condition:
        raise _MalformedError(cause)


def _list(value: Any, length: int | None = None) -> list[Any]:
    if type(value) is not list or length not in (None, len(value)):
        raise _MalformedError("expected a list" if length is None else f"expected a list of {length} entries")
    return value


def _each(read: Callable[[Any], Any], values: Any) -> list[Any]:
    return list(map(read, watched(_list(values))))


def _number(value: Any) -> int:
    if type(value) is not int or not 0 <= value < 1 << 31:
        raise _MalformedError("expected a whole number from 0 to 2^31 - 1")
    return value


def _index(value: Any, items: Sized, kind: str) -> int:
    if type(value) is not int or not 0 <= value < len(items):
        raise _MalformedError(f"no line above has given the {kind} {_number(value)}")
    return value


def _string(value: Any) -> str:
    _require(type(value) is str, "expected a string")
    return str(value)


def _state(value: Any) -> State:
    return value if type(value) is str else _number(value)


def _letter(value: Any) -> Letter:
    return value if type(value) is str else frozenset(_each(_string, value))


def _colour(value: Any) -> Colour:
    _require(re.fullmatch("!?[0-9]{1,9}", _string(value)), 'expected a colour, such as "0" or "!0"')
    return Colour(int(value.lstrip("!")), value[0] == "!")
