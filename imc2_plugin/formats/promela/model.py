"""A model with its names, by which B can speak of it."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import dropwhile
from typing import Any, Self

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.quoting import STRING, unescape
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.formats.promela.expressions import Resolver
from imc2_plugin.formats.promela.lexemes import lexemes_of
from imc2_plugin.formats.promela.macros import Macro, Macros
from imc2_plugin.formats.promela.names import Names
from imc2_plugin.formats.promela.properties import OwnClaim, OwnFormula, OwnProperty
from imc2_plugin.formats.promela.syntax import Syntax
from imc2_plugin.formats.source import Includes, Source
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.promela.expressions import Builtin, Expression, may_fail
from imc2_plugin.systems.promela.model import PromelaModel, speak_of

_RELATIONS = {"=": "==", "≠": "!=", "≤": "<=", "≥": ">="}  # as a formula may spell them
_MOST_ALSO_WATCHED = 16
_FUNCTIONS = ("len", "empty", "nempty", "full", "nfull", "enabled", "pc_value")
# What can follow a name in a reference, a call or a poll. Brackets nest three deep.
_BRACKETS = r"\[(?:[^\[\]]|\[(?:[^\[\]]|\[[^\[\]]*+\])*+\])++\]"
_ARGUMENTS = r"\((?:[^()]|\((?:[^()]|\([^()]*+\))*+\))*+\)"
_REFERENCE = re.compile(
    rf"([a-zA-Z_]\w*+)(?:({_ARGUMENTS})|(?:{_BRACKETS}|[.@:][a-zA-Z_]\w*+|\s*+\?\??\s*+{_BRACKETS})*+)"
)


class WrittenModel(PromelaModel):
    properties: Mapping[str, OwnProperty]  # by their ids
    names: Names
    macros: dict[str, Macro]
    defines: Mapping[str, str]
    included: tuple[str, ...]
    text: str  # with its macros expanded

    @classmethod
    def of(cls, name: str, atoms: Mapping[str, Expression], **fields: object) -> Self:
        self = object.__new__(cls)
        self._set_up(name, atoms, **fields)
        return self

    @property
    def files(self) -> list[str]:
        return [self.name, *self.included]

    @property
    def vocabulary(self) -> Mapping[str, Any]:
        return dict.fromkeys([*self.names.visible(), *self.names.proctypes, *self.macros, "timeout", "deadlock"])

    def names_in(self, text: str) -> Collection[str]:
        """Each reference, call and poll is one name, so that a formula needs no quotes around P[1]:x or len(q)."""
        known, found = self.vocabulary, list[str]()
        for word in watched(re.finditer(r"\b[a-zA-Z_]\w*+", text)):
            operators = len(word[0]) - len(word[0].lstrip("XFG"))
            for start in range(word.start(), word.start() + min(operators, 4) + 1):
                if (match := _REFERENCE.match(text, start)) and self._is_reference(match[1], match[2], known):
                    found.append(match[0])
                    break
        return [*known, *found]

    def _is_reference(self, name: str, arguments: str | None, known: Collection[str]) -> bool:
        if arguments is None:
            return name in known
        return name in _FUNCTIONS or (name in self.macros and self.macros[name].parameters is not None)

    def observed(self, b: Automaton, fairness: Fairness) -> tuple[TransitionSystem, Automaton]:
        if not isinstance(b, OwnFormula | OwnClaim):
            return super().observed(b, fairness)
        if b.model != self.text:
            raise InputError(
                f"{quoted(b.name)} is a property of another model, or of this one with other defines", self.name
            )
        return self.observed_by(b.meanings).with_fields(also_watched=self._atoms_of_those_after(b)), b

    def for_checking_together(self, properties: Sequence[Automaton]) -> Self:
        invariants = [each for each in properties if isinstance(each, OwnFormula) and each.formula.is_invariant]
        return self.with_fields(companions={each: each.meanings for each in invariants}, shared_proofs={})

    def _atoms_of_those_after(self, b: Automaton) -> list[Expression]:
        """Not those that would let an assertion halt a run, or that could bring B a warning that is not its own."""
        later = [self.companions[each] for each in dropwhile(lambda each: each is not b, self.companions)][1:]
        atoms = [atom for meanings in later if not speak_of("_error", meanings.values()) for atom in meanings.values()]
        return [atom for atom in dict.fromkeys(atoms) if not may_fail(atom)][:_MOST_ALSO_WATCHED]

    def with_propositions_of(self, b: Automaton) -> Self:
        """A claim in a file of its own may bring macros along."""
        macros = self.macros | _macros_of(getattr(b, "source", None))
        return self.observed_by({name: self._meaning(name, macros, b.name) for name in watched(b.propositions)})

    def _meaning(self, name: str, macros: dict[str, Macro], source: str) -> Expression:
        if name == "deadlock" and self.names.variable(name) is None and name not in macros:
            return Builtin("_deadlock")
        text = re.sub(STRING, lambda found: unescape(found[0][1:-1]), name)
        try:
            written = [x._replace(text=_RELATIONS.get(x.text, x.text)) for x in lexemes_of(Source(text, source))]
            if not (lexemes := Macros(macros).expanded(written)):
                raise InputError("it is empty")
            resolver = Resolver(Syntax(lexemes, "expression", list(self.names.proctypes)), self.names.copy())
            meaning = resolver.of(resolver.syntax.tree, "property")
            resolver.finish()
        except InputError as error:
            raise InputError(f"{quoted(text)} is no expression of {self.name}: {error.cause}", source) from None
        if resolver.names.tracks_last_mover and not self.program.tracks_last_mover:
            raise InputError(f"only a property inside {self.name} can speak of _last, as that adds states", source)
        return meaning


def _macros_of(claim: object) -> dict[str, Macro]:
    if not isinstance(claim, Source) or "#" not in claim.text:
        return {}
    from imc2_plugin.formats.promela.preprocessor import Preprocessor

    return Preprocessor(claim._replace(includes=Includes({}))).run({}).macros.defined
