"""The child process of the Spot prover: python spot_child.py A.hoa B.hoa complement|forq

Its last line is "word null" if L(A) ⊆ L(B), and otherwise "word [stem, loop]", in which a letter lists
the numbers of its true propositions p0, p1, … It imports nothing of the package, to start quickly.
"""

from __future__ import annotations

import json
import sys
from typing import Any


def main() -> None:
    import spot

    a, b = (spot.automaton(path) for path in sys.argv[1:3])
    if sys.argv[3] == "forq":
        word = spot.difference_word_forq(*(x if x.acc().is_buchi() else x.postprocess("Buchi", "low") for x in (a, b)))
    else:
        word = a.intersecting_word(spot.complement(b))
    parts = None if word is None else [[_true_propositions(x) for x in part] for part in (word.prefix, word.cycle)]
    print("word", json.dumps(parts))


def _true_propositions(letter: Any) -> list[int]:
    import buddy
    import spot

    cube = str(spot.bdd_to_formula(buddy.bdd_satone(letter)))
    return [int(literal[1:]) for literal in cube.split(" & ") if literal.startswith("p")]


if __name__ == "__main__":
    main()
