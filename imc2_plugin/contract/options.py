"""The options of a check, and the sample size that follows from them."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, Literal, TypedDict, get_args

from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.support.errors import InputError

Strategy = Literal["auto", "paper", "guided"]
DeadEnds = Literal["repeat"] | None
Defines = Mapping[str, str | int]
_MOST_SAMPLES = 1 << 62
_MOST_THREADS = 256


class OptionValues(TypedDict, total=False):
    """The fields of `Options`, as keyword arguments."""

    strategy: Strategy
    epsilon: float
    delta: float
    samples: int | None
    max_visits: int | None
    stop_probability: float
    effort: float
    seed: int
    timeout: float | None
    threads: int
    prover: str | None
    prover_path: str | os.PathLike[str] | None
    max_memory: float
    fairness: Fairness
    dead_ends: DeadEnds
    defines: Defines | None


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to check. Each field is also a keyword argument of the checks, and most are flags of the command."""

    strategy: Strategy = "auto"
    epsilon: float = 0.001
    delta: float = 0.02
    samples: int | None = None
    max_visits: int | None = None
    stop_probability: float = 0.5
    effort: float = 1.0
    seed: int = 0
    timeout: float | None = None
    threads: int = 1
    prover: str | None = None
    prover_path: str | os.PathLike[str] | None = None
    max_memory: float = 2048
    fairness: Fairness = None
    dead_ends: DeadEnds = None
    defines: Defines | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        for name, (is_valid, meaning) in _RULES.items():
            value = getattr(self, name)
            if value is not getattr(Options, name) and not is_valid(value):
                raise InputError(f"{name} must be {meaning}, not {value!r}")
        if self.samples is None and math.log(self.delta) / math.log1p(-self.epsilon) > _MOST_SAMPLES:
            raise InputError(f"epsilon {self.epsilon!r} is so small that the samples cannot be counted")
        if self.prover_path is not None and self.prover in (None, "auto"):
            raise InputError("prover_path needs the name of a prover, to say what the file is")
        if self.defines is not None:  # as a stored batch has them
            texts = {name: str(int(x)) if isinstance(x, int) else x for name, x in self.defines.items()}
            vars(self)["defines"] = texts or None

    @classmethod
    def from_keywords(cls, values: Any) -> Options:
        if not values:
            return _DEFAULTS
        if unknown := values.keys() - _RULES.keys():
            raise InputError(f"there is no option {min(unknown)!r}; the options are {', '.join(_RULES)}")
        try:
            return _remembered(**values)
        except TypeError:  # a value that cannot be hashed
            return cls(**values)

    @cached_property
    def sample_count(self) -> int:
        """The paper's M, unless `samples` overrides it."""
        return self.samples or sample_size(self.epsilon, self.delta)


def sample_size(epsilon: float, delta: float) -> int:
    """The least M for which (1 − ε)^M ≤ δ."""
    return math.ceil(math.log(delta) / math.log1p(-epsilon))


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _whole(low: int, high: int) -> Callable[[Any], bool]:
    return lambda value: _is_number(value) and isinstance(value, int) and low <= value <= high


def _are_defines(value: Any) -> bool:
    return isinstance(value, Mapping) and all(
        isinstance(name, str) and re.fullmatch(_MACRO, name) and isinstance(text, str | int) and str(text).isprintable()
        for name, text in value.items()
    )


_MACRO = r"(?a)[a-zA-Z_]\w*+(?:\([\w ,]*+\))?"
_PROBABILITY = (lambda value: _is_number(value) and 0 < value < 1, "a number strictly between 0 and 1")
_POSITIVE = (lambda value: _is_number(value) and 0 < value <= 1e9, "a number above 0 and at most 1e9")
_RULES: dict[str, tuple[Callable[[Any], bool], str]] = {
    "strategy": (lambda value: value in get_args(Strategy), "auto, paper or guided"),
    "epsilon": _PROBABILITY,
    "delta": _PROBABILITY,
    "samples": (_whole(1, _MOST_SAMPLES), "a whole number from 1 to 2^62"),
    "max_visits": (_whole(2, _MOST_SAMPLES), "a whole number from 2 to 2^62"),
    "stop_probability": _PROBABILITY,
    "effort": _POSITIVE,
    "seed": (_whole(0, (1 << 64) - 1), "a whole number from 0 to 2^64 - 1"),
    "timeout": _POSITIVE,
    "threads": (_whole(1, _MOST_THREADS), f"a whole number from 1 to {_MOST_THREADS}"),
    "prover": (lambda value: isinstance(value, str), "the name of a prover"),
    "prover_path": (lambda value: isinstance(value, str | os.PathLike), "a path"),
    "max_memory": _POSITIVE,
    "fairness": (lambda value: value in ("weak", "strong"), "weak or strong"),
    "dead_ends": (lambda value: value == "repeat", "repeat"),
    "defines": (_are_defines, "names of macros, each with a number or one line of text"),
}
_DEFAULTS = Options()
_remembered = lru_cache(maxsize=16, typed=True)(Options)  # a host makes thousands of calls with the same ones
