"""Why an automaton accepts or rejects a word, in words that tell a user what to mend."""

from __future__ import annotations

from imc2_plugin.automata.acceptance import BUCHI, FALSE, TRUE, Atom, Condition, condition_text, occurring, substituted
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.complement import Complement
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.checker.replay import Replay, replayed
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.truth import Truth
from imc2_plugin.report.blame import blame
from imc2_plugin.report.letters import abridged, folded, glued, letter_name
from imc2_plugin.report.runs import Circle, accepting_run, circles, dead_ends, last_runs
from imc2_plugin.report.wording import counted

_MOST_PLACES = 3
_LONGEST_CONDITION = 200


def explanation(automaton: Automaton, word: Lasso) -> tuple[bool, str]:
    """Whether it accepts the word, and why."""
    if isinstance(automaton, Specification):
        truth = Truth(automaton.formula, word)
        return truth.accepted, blame(truth)
    if isinstance(automaton, Complement):
        replay = replayed(automaton.violations, word)
        return (
            not replay.accepted,
            f"the claim {'matches' if replay.accepted else 'does not match'}: {_by_runs(replay)}",
        )
    replay = replayed(automaton.whole, word)
    return replay.accepted, _by_runs(replay)


def _by_runs(replay: Replay) -> str:
    automaton = replay.automaton
    if replay.accepted:
        stem, cycle = (_states(automaton, states, " → ") for states in accepting_run(replay))
        return f"{stem} → ({cycle}), repeating the part in parentheses" if stem else f"({cycle}), repeated for ever"
    if places := circles(replay):
        parts = [f"in {_named(automaton, x.states)}, {_fault(automaton, x)}" for x in places[:_MOST_PLACES]]
        if len(places) > _MOST_PLACES:
            parts.append(f"in {counted(len(places) - _MOST_PLACES, 'other place')}")
        ends = [
            f"{_named(automaton, [state])} has no edge for {letter_name(letter)}"
            for state, letter in dead_ends(replay)[:_MOST_PLACES]
        ]
        return f"its runs circle {'; or '.join(parts)}" + (f". Others die: {'; '.join(ends)}" if ends else "")
    death = last_runs(replay)
    if not death.states:
        return "it has no initial state"
    where, letter = _states(automaton, death.states, ", "), letter_name(replay.word.letter(death.letters_read))
    runs = "run dies" if len(death.states) == 1 else "runs die"
    return f"its last {runs} in {where}, with no edge for letter {death.letters_read + 1:,} of the word, {letter}"


def _fault(automaton: Automaton, circle: Circle) -> str:
    if automaton.acceptance == BUCHI:
        return "where nothing is accepting: they miss Inf(0)"

    occurs = occurring(circle.mark_sets)

    def failing(atom: Atom) -> Condition:
        return TRUE if occurs(atom.colour) != atom.finite else atom

    missed = substituted(automaton.acceptance, failing)
    if missed is FALSE:
        return "but its condition is f, which no run meets"
    text = condition_text(missed)
    return f"where they miss {text if len(text) <= _LONGEST_CONDITION else text[:_LONGEST_CONDITION] + '…'}"


def _named(automaton: Automaton, states: list[int]) -> str:
    return f"state{'s' * (len(states) > 1)} {_states(automaton, states, ', ')}"


def _states(automaton: Automaton, states: list[int], separator: str) -> str:
    return abridged(folded([glued(automaton.state_name(state)) for state in states], separator), separator)
