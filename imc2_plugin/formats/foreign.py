"""Recognizes text that is no automaton.

Nearly any text is a BA file with no transitions, and an empty language is included in every other. So what
a failed tool leaves behind has to be told from the few lines in which RABIT and ROLL write the empty language.
"""

from __future__ import annotations

import re

_FORMATS = {
    r'(?>\s++|/\*.*?\*/|//[^\n]*+)*+(?:strict\s++)?(?:di)?graph\b\s*+(?:"[^"]*+"|\w*+)\s*+\{': "a DOT picture",
    r"\s*+(?:<\?xml[^>]*+>\s*+)?<[sS]tructure\b": "a GOAL file, which GOAL can save as HOA or BA",
    r"\s*+<(?:\?xml|!DOCTYPE|html|svg)": "an XML or HTML document",
    r'\s*+\[?\s*+\{\s*+"[^"\n]*+"\s*+:': "JSON",
    r"version https://git-lfs": "a Git LFS pointer, whose content git lfs pull fetches",
    r"(?>\s++|#[^\n]*+)*+@[A-Z]{3}[\w-]*+\s++[%#]": "an automaton in Mata's or the VTF format",
    r"(?>\s++|/\*.*?\*/|//[^\n]*+)*+INFO\s*+\{": "a specification in TLSF, from which syfco -f ltl makes a formula",
    r"(?>\s++|--[^\n]*+)*+MODULE\s++\w++\s*+(?:\(|[A-Z]{3}|--)": "a model in the language of SMV",
    r"\s*+Ops\s.*?\sAutomaton\s": "an automaton in the Timbuk format",
    r"\s*+(?:REALIZABLE\s++)?a[ai]g \d++ \d": "an AIGER circuit",
    r"\s*+UNREALIZABLE\b": "a synthesis tool's answer UNREALIZABLE, which means that there is no controller",
    r"(?:.*?\n)??Traceback \(most recent call last\)": "a Python traceback",
}
_FAILURE = (
    r"(?i)(?:error|exception|warning|usage)\s*+[:\]]|exception in thread|segmentation fault|core dumped|bad_alloc"
    r"|out of memory|command not found|no such file|permission denied|terminate called|panicked at|timed out"
    r"|^(?:killed|aborted|terminated|bus error|stack overflow)\b"
)
# These could name a state, but not the only ones of an automaton.
_ANSWER = r"(?i)\W*+(?:\w*(?:error|exception)|(?:un)?(?:realizable|sat|known)|fail(?:ed|ure)?|time-?out|null|none)\W*+"
_TEMPORAL_FORMULA = r"[FGX]{2,}+[a-z]\d*+\Z|[FGX]++[ (!]|.*(?:<>|\[\]|->|\s[URWM]\s)"
_SHORT_FORMULA = r"(?:true|false)\Z|[FGX][a-z]\d*+\Z|.*[&|!]"  # or a name such as Go or (0|1)
_SENTENCE = r"(?:[^\W\d]++[,:]? ){2,}+.*[.!?]\Z"

_BRACKETED_NUMBERS = r"(?:\[[a-zA-Z]?\d[\d ,|]*+\])++"
_SHORT_NAME = r"(?:\[[\w ,|]++\])++|[a-z\d_]\w*+|[A-Z][\d_]\w*+|[A-Z]"
_ANY_NAME = r"(?:\[[^\[\]]++\]|\([^()]++\)|[\w.'{}#$@+-])++|[\d ]++"
_OTHER_SUFFIXES = r"(?i)\.(?:hoaf?|ltl|psl|tlsf|never|pml|lbtt?|dstar|dra|mata|vtf|log|err)(?:\.gz)?\Z"


def foreign_format(opening: str) -> str | None:
    """What a text is, if its opening shows a format that is not read."""
    return next((kind for pattern, kind in _FORMATS.items() if re.match(pattern, opening, re.DOTALL)), None)


def looks_like_a_formula(path: str) -> bool:
    is_formula = re.match(rf"{_TEMPORAL_FORMULA}|{_SHORT_FORMULA}|.*(?:[□◇◊→¬∧∨]|\b(?:always|eventually|until) )", path)
    return bool(is_formula) and not re.search(r"\.[a-z]{2,5}\Z", path)


def failure_message(line: str) -> str | None:
    """What a line is, if a failing program wrote it."""
    return "a message from a program that failed" if re.search(_FAILURE, line) else None


def no_state(name: str, file_name: str, is_alone: bool) -> str | None:
    """What a name is, if it cannot pass for a state of an automaton that reads nothing. The file's name breaks ties.

    A name that is alone in its file is how `to_ba` has written the empty language, whatever the state was called.
    """
    if re.fullmatch(_BRACKETED_NUMBERS, name):
        return None
    if kind := failure_message(name):
        return kind
    if re.fullmatch(_ANSWER, name):
        return "a program's answer in place of an automaton"
    is_ba, is_other = re.search(r"(?i)\.ba(?:\.gz)?\Z", file_name), re.search(_OTHER_SUFFIXES, file_name)
    if is_alone and not is_other and not re.match(_TEMPORAL_FORMULA + "|" + _SENTENCE, name):
        return None
    if re.match(_TEMPORAL_FORMULA + "|" + _SHORT_FORMULA, name):
        return "a formula, which is given as ltl:FORMULA in the place of the file"
    is_state = re.fullmatch(_ANY_NAME, name) if is_ba else not is_other and re.fullmatch(_SHORT_NAME, name)
    return None if is_state else "plain text"
