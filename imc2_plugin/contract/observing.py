"""Sets a system beside a property: each proposition of B gets its meaning in the system."""

from __future__ import annotations

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.spelling import as_valuations
from imc2_plugin.checker.claims import Question
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.net import Net


def observed(a: Automaton, b: Automaton, question: Question, is_fair: bool) -> tuple[TransitionSystem, Automaton]:
    """One of the two is a system. The first that is returned has exactly the alphabet that the second needs."""
    if isinstance(b, TransitionSystem) or not isinstance(a, TransitionSystem) or question != "inclusion":
        system = b if isinstance(b, TransitionSystem) else a
        cause = "a system can only be A, in the question of inclusion; imc2 convert makes an automaton of a small one"
        raise InputError(cause, system.name)
    a = a.under_fairness() if is_fair else a
    if b.letters is not None and a.letters is not None:
        return a, b
    if (b := as_valuations(b).beside(a)).letters is not None:
        raise InputError(f"this automaton reads letters, but {a.name} has propositions; give it in HOA", b.name)
    if isinstance(a, Net):
        from imc2_plugin.formats.nets.atoms import observed_net

        return observed_net(a, b), b
    vocabulary = a.vocabulary
    for name in b.propositions:
        if name not in vocabulary:
            what = "proposition" if a.letters is None else "letter or component.state"
            raise a.stranger(name, what, vocabulary, b.name)
        if vocabulary[name] is None:
            raise InputError(f"{quoted(name)} has two meanings in {a.name}; rename a letter or a state", b.name)
    view = a.observed_by({name: vocabulary[name] for name in b.propositions})
    return view.with_fields(warnings=a.warnings + a.warnings_about_names(b.propositions)), b
