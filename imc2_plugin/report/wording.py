"""What a result says, in plain words. Terminals and notebooks both use these sentences."""

from __future__ import annotations

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.checker.claims import Question, Side
from imc2_plugin.contract.answer import Guarantee
from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import Counterexample, Result

QUESTIONS: dict[Question, str] = {
    "inclusion": "Does B accept every word that A accepts?",
    "equivalence": "Do A and B accept the same words?",
    "universality": "Does A accept every word?",
    "complement": "Does B accept exactly the words that A rejects?",
}
_QUERIES = {
    "EF": "Can A reach a marking that satisfies B?",
    "AG": "Does every marking that A can reach satisfy B?",
}
_SIDES: dict[Side, str] = {
    "a": "A accepts this word and B rejects it",
    "b": "B accepts this word and A rejects it",
    "both": "A and B both accept this word",
    "neither": "A and B both reject this word",
}
_SEARCHES = {
    "guided": "the guided search",
    "paper": "the paper's sampler",
    "emptiness": "an emptiness check",
    "builtin": "the built-in prover",
}
TRACE_CLAIM = "A can take these steps, and they violate B"
LONGEST_LABEL = 40


def sides(query: Query) -> dict[str, Automaton]:
    """The automata that the user gave, as a report calls them."""
    return {"A": query.a} if query.question == "universality" else {"A": query.a, "B": query.b}


def is_about_a_query(result: Result) -> bool:
    return result.quantifier in _QUERIES


def question(result: Result) -> str:
    return _QUERIES.get(str(result.quantifier), QUESTIONS[result.question])


def headline(result: Result) -> str:
    if is_about_a_query(result) and result.holds is not None:
        return str(result.holds).upper()
    if result.verdict == "no-counterexample":
        return "NO SUCH MARKING FOUND" if result.quantifier == "EF" else "NO COUNTEREXAMPLE FOUND"
    return result.verdict.replace("-", " ").upper()


def claim(question: Question, word: Counterexample) -> str:
    return "A rejects this word" if question == "universality" else _SIDES[word.accepted_by]


def certainty(result: Result) -> str:
    if result.trace is not None and is_about_a_query(result):
        return f"This is certain: these steps lead to a marking that does{'' if result.holds else ' not'}."
    if result.trace is not None:
        return f"This is certain: {TRACE_CLAIM}."
    if result.counterexample is not None:
        return f"This is certain: {claim(result.question, result.counterexample)}."
    if result.decided_by == "emptiness":
        return "This is certain: there is no word that could be a counterexample."
    if result.refuted:
        return f"This rests on {result.decided_by} alone: it gave no word that could be replayed."
    if result.proved:
        return f"This is certain: {_decider(result)} proved it."
    if result.verdict == "unknown":
        return f"Nothing is certain: {result.reason}. {advice(result.reason)}"
    return "This is not a proof. For one, add --prove."


def advice(reason: str | None) -> str:
    """What to try after `unknown`."""
    causes = {"time limit": "a longer --timeout", "max_memory": "a higher --max-memory", "out of memory": "more memory"}
    remedies = [remedy for cause, remedy in causes.items() if cause in (reason or "")]
    return f"Try {' and '.join(remedies) or 'another --prover: imc2 plugins lists them'}."


def statement(guarantee: Guarantee) -> str:
    return (
        f"If a counterexample had a probability of ε = {guarantee.epsilon:.3g} or more under the sampling "
        f"distribution (K = {guarantee.max_visits:,}, p⊥ = {guarantee.stop_probability:g}), these "
        f"{guarantee.samples:,} samples would have found one with probability at least 1 − δ, where "
        f"δ = {guarantee.delta:g}. Rarer counterexamples may exist."
    )


def provenance(result: Result) -> str:
    seconds = f"{1000 * result.seconds:.1f} ms" if result.seconds < 1 else f"{result.seconds:.1f} s"
    details = f"{seconds}, {counted(result.samples, 'sample')}, seed {result.seed}"
    if result.decided_by is None:
        return f"Searched for {details}."
    replayed = ", and replayed" if result.counterexample is not None or result.trace is not None else ""
    return f"Decided by {_decider(result)}{replayed} ({details})."


def _decider(result: Result) -> str:
    return " and ".join(_SEARCHES.get(name, name) for name in str(result.decided_by).split(", "))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def size(automaton: Automaton) -> str:
    parts = ", ".join(counted(count, part) for part, count in automaton.sizes.items())
    return ": ".join(filter(None, [automaton.title and f"a {automaton.title}", parts]))


def clipped(text: str, most: int = LONGEST_LABEL) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
