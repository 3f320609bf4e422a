"""Make needles, inclusions broken by one small change to B, and count how many each strategy finds.

The automata come from a manifest, each checked against a changed copy of itself, or else they are
Spot's translations of random formulas and random automata, with several kinds of acceptance. The built-in
prover decides which changes break the inclusion, with a word that is replayed. Those that it cannot decide in time are
counted and left out.
"""

from __future__ import annotations

import argparse
import csv
import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.output import publish, table
from benchmarks.peers import spot_verdict
from benchmarks.random_automata import CONDITIONS, tabakov_vardi, with_random_marks
from imc2_plugin import Automaton, check_inclusion, load, to_ba, to_hoa
from imc2_plugin.automata import labels
from imc2_plugin.automata.alphabets import binary
from imc2_plugin.automata.edges import EdgeTable

KINDS = ("drop", "redirect", "mark", "narrow")
MOST_EDGES = 12_000
SECONDS_TO_DECIDE = 1
SECONDS_FOR_SPOT = 0.5
SPOT_STYLES = (("Buchi", "SBAcc"), ("GeneralizedBuchi",), ("parity", "deterministic"), ("generic", "deterministic"))


def mutated(automaton: Automaton, kind: str, rng: random.Random) -> Automaton:
    rows = [list(automaton.edges.leaving(state)) for state in range(automaton.num_states)]
    places = [(state, index) for state, row in enumerate(rows) for index in range(len(row))]
    marked = [(state, index) for state, index in places if automaton.mark_sets[rows[state][index][2]]]
    state, index = rng.choice(marked if kind == "mark" and marked else places)
    label, target, marks = rows[state][index]
    if kind == "redirect":
        rows[state][index] = (label, rng.randrange(automaton.num_states), marks)
    elif kind == "mark":  # move the marks of one state to another
        other = rng.randrange(automaton.num_states)
        automaton = replace(automaton, mark_sets=(*automaton.mark_sets, frozenset()))
        rows[other] = [(x, to, marks) for x, to, _ in rows[other]]
        rows[state] = [(x, to, len(automaton.mark_sets) - 1) for x, to, _ in rows[state]]
    elif kind == "narrow" and automaton.propositions:
        narrower = labels.combine("&", [automaton.labels[label], ((rng.randrange(2 * len(automaton.propositions)),),)])
        rows[state][index] = (len(automaton.labels), target, marks)
        automaton = replace(automaton, labels=(*automaton.labels, narrower))
    else:
        del rows[state][index]
    return replace(automaton, edges=EdgeTable.from_rows(rows))


def from_manifest(manifest: Path, rng: random.Random) -> Iterator[tuple[str, Automaton]]:
    """Automata drawn evenly from the folders that the manifest's files lie in."""
    families: dict[str, list[str]] = {}
    with manifest.open(encoding="utf-8", newline="") as file:
        for name in sorted({row[side] for row in csv.DictReader(file, delimiter="\t") for side in "ab"}):
            families.setdefault(Path(name).parent.name, []).append(name)
    while True:
        for family, names in families.items():
            yield family, load(manifest.parent / rng.choice(names))


def synthetic(rng: random.Random) -> Iterator[tuple[str, Automaton]]:
    import spot

    for formula in spot.randltl(4, seed=rng.randrange(1 << 30), tree_size=(20, 32), ltl_priorities="xor=0,equiv=0"):
        yield "ltl", load(spot.translate(formula, "low", *rng.choice(SPOT_STYLES)))
        graph = tabakov_vardi(rng.randint(5, 30), 4, rng.uniform(1.0, 2.0), 0.2, rng)
        yield "random", with_random_marks(binary(graph, graph.letters or ()), *rng.choice(CONDITIONS), rng)


def generate(sources: Iterator[tuple[str, Automaton]], count: int, folder: Path, rng: random.Random) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rows, undecided = ["id\ta\tb\texpected"], 0
    while len(rows) <= count:
        family, automaton = next(sources)
        if not 8 <= automaton.num_edges <= MOST_EDGES:
            continue
        kind = rng.choice(KINDS if automaton.letters is None else KINDS[:-1])
        write, suffix = (to_hoa, "hoa") if automaton.letters is None else (to_ba, "ba")
        a, b = (folder / f"{len(rows)}.{side}.{suffix}" for side in "AB")
        a.write_text(write(automaton), encoding="utf-8")
        b.write_text(write(mutated(automaton, kind, rng)), encoding="utf-8")
        result = check_inclusion(a, b, prover="builtin", timeout=SECONDS_TO_DECIDE)
        undecided += result.verdict == "unknown"
        if result.refuted:
            rows.append(f"{family}/{len(rows)}-{kind}\t{a.name}\t{b.name}\tnot-included")
    (folder / "needles.tsv").write_text("\n".join([*rows, ""]), encoding="utf-8")
    print(f"{undecided} changes were left out, as the prover did not decide them")


def report(folder: Path) -> None:
    tally: dict[str, Counter[str]] = {}
    with (folder / "needles.tsv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            a, b = load(folder / row["a"]), load(folder / row["b"])
            paper, auto = check_inclusion(a, b, strategy="paper").refuted, check_inclusion(a, b).refuted
            for group in (row["id"].rpartition("-")[2], "all"):
                tally.setdefault(group, Counter()).update(needles=1, paper=paper, auto=auto)
            if not auto:
                theirs = spot_verdict(folder / row["a"], folder / row["b"], SECONDS_FOR_SPOT, forq_too=True)
                print(f"missed: {row['id']} (Spot, given {SECONDS_FOR_SPOT} s for each of its algorithms: {theirs})")
    columns = ("needles", "paper", "auto")
    rows = [[group, *(tally.get(group, Counter())[column] for column in columns)] for group in (*KINDS, "all")]
    publish(table(["change", "needles", "found by `paper`", "found by `auto`"], rows), folder, "table.md")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--manifest", type=Path, help="take the automata from this TSV's columns a and b")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("results/needles"))
    args = parser.parse_args()
    rng = random.Random(args.seed)
    generate(from_manifest(args.manifest, rng) if args.manifest else synthetic(rng), args.count, args.out, rng)
    report(args.out)


if __name__ == "__main__":
    main()
