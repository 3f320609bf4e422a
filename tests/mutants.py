"""Shows that the tests have teeth: breaks one rule of the prover or the checker at a time, and expects a failure.

python -m tests.mutants [TEXT]   works on a copy of the project, and takes only the mutants whose name has the text.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import ROOT

PROVING, FORMULAS, CHECKER = "imc2_plugin/kernel/proving/", "imc2_plugin/kernel/formulas/", "imc2_plugin/checker/"
SYSTEMS, FACTS = "imc2_plugin/kernel/systems/", CHECKER + "systems/facts.py"
PROMELA = "imc2_plugin/systems/promela/"
SIMPLIFYING, NET_WALK = PROMELA + "simplifying/", CHECKER + "systems/net_stubborn.py"
PEBBLES = PROVING + "pebble_game.pxi"
LONGEST_SECONDS = 600
# For each mutant: a file, a text in it, and what takes its place.
MUTANTS = {
    "a stem is dropped for any smaller set": (
        "imc2_plugin/kernel/core/antichain.pxi",
        "        if kept.signature & ~self.signature or kept.size > largest or kept.key != key:",
        "        if self.exhaustive and kept.size < largest and kept.key == key:\n            return True\n"
        "        if kept.signature & ~self.signature or kept.size > largest or kept.key != key:",
    ),
    "only the first letter of a cover is followed": (
        PROVING + "letter_cover.pxi",
        "self.lists.push_back(self.found.size())",
        "self.lists.push_back(min(self.found.size(), <size_t>1))",
    ),
    "a local cover looks at one state only": (
        PROVING + "letter_cover.pxi",
        "for i in range(states.size()):",
        "for i in range(min(states.size(), <size_t>1)):",
    ),
    "a split that was cut short is used": (
        PROVING + "letter_cover.pxi",
        "if not self.minimal.split(label, self.labels, work, self.found) and",
        "if not self.minimal.split(label, self.labels, work, self.found) and self.found.empty() and",
    ),
    "lost positions cut the product off": (
        PROVING + "fair_simulation.pxi",
        "if self.game.is_spoilers[node] and self.game.status[node] == SAFE:",
        "if self.game.is_spoilers[node]:",
    ),
    "a win after an announcement cuts the product off": (
        PROVING + "fair_simulation.pxi",
        "if self.spoiler.announced_goal(position.place) == NO_GOAL:",
        "if True:",
    ),
    "Spoiler cannot announce his first goal": (
        PROVING + "spoiler.pxi",
        "range(1, self.form.choice_at(state).size())",
        "range(2, self.form.choice_at(state).size())",
    ),
    "direct simulation ignores acceptance": (
        PROVING + "direct_simulation.pxi",
        "if not accepting or self.a.edges[self.taken[i]].flags & GAINS:",
        "if True:",
    ),
    "direct simulation by matrices ignores acceptance": (
        PROVING + "direct_simulation.pxi",
        "accepting = edge.flags & GAINS != 0,",
        "accepting = 0,",
    ),
    "a bold word of the opening is believed": (
        "imc2_plugin/engines/automata/opening.py",
        "elif word and self.is_bold and",
        "elif False and",
    ),
    "a state is pruned for one in a worse place": (
        PROVING + "safra_forests.pxi",
        " and self.rank[other] <= self.rank[state])",
        ")",
    ),
    "a state is pruned for one in an earlier SCC": (
        PROVING + "safra_forests.pxi",
        "or self.graph.scc[other] < scc",
        "or self.graph.scc[other] != scc",
    ),
    "every SCC counts as weak": (
        PROVING + "buchi_form.pxi",
        "if self.graph.edges[i].flags & (INSIDE | GAINS) == INSIDE:",
        "if False:",
    ),
    "every edge counts as saturated": (
        PROVING + "buchi_form.pxi",
        "scc[state] != scc[self.edges[i].target]",
        "state != self.edges[i].target",
    ),
    "any even priority removes an arc": (
        PROVING + "bad_cycles.pxi",
        "self.events[j + 1] == self.least[self.events[j]] and ",
        "",
    ),
    "a pebble is good on any edge": (PEBBLES, "self.good if edge.flags & GAINS else 0", "self.good"),
    "the pebbles answer one letter": (PEBBLES, "return self.letter == self.letters.size() or not left", "return True"),
    "the pebbles stop before they are sure": (PEBBLES, "GAINING and self.covers_winning():", "GAINING and is_stable:"),
    "one pebble of a winning position is enough": (PEBBLES, "if row[word] & members[word]:", "if row[word]:"),
    "the checker skips the cycles of the pebbles": (
        CHECKER + "proofs.py",
        "        self._forbid_cycles(anywhere, [])\n",
        "",
    ),
    "the checker lets the pebbles return to A": (
        CHECKER + "proofs.py",
        "if node.state is None and any(",
        "if False and any(",
    ),
    "the checker asks the pebbles for no letter": (
        CHECKER + "obligations.py",
        "return list(edges.values())",
        "return []",
    ),
    "a bold word is believed": (
        "imc2_plugin/engines/automata/portfolio.py",
        "elif word and is_bold and",
        "elif False and",
    ),
    "the checker skips the step rule": (CHECKER + "proofs.py", "if missing := ", "if missing := edges == [] and "),
    "the checker skips the cover rule": (CHECKER + "proofs.py", "if not is_covered and", "if not options and"),
    "the checker takes kept for reset": (CHECKER + "proofs.py", "after.runs <= good and", "after.runs <= reached and"),
    "the checker trusts goals": (CHECKER + "proofs.py", "        self._goal_rule()\n", ""),
    "the checker trusts any start": (CHECKER + "proofs.py", " and is_initial[node.macrostate]", ""),
    "the checker takes a slot that breaks for one that lasts": (
        CHECKER + "proofs.py",
        "everywhere = frozenset.intersection(",
        "everywhere = frozenset.union(",
    ),
    "a formula loses a term that asks for no more": (
        FORMULAS + "terms.pxi",
        "            if not only_old:  #",
        "            if not only_old or not only_new:  #",
    ),
    "a formula forgets a literal too early": (
        FORMULAS + "terms.pxi",
        "self.counted[word] |= (bits & self.even[word]) << 1 | (bits >> 1) & self.even[word]",
        "pass",
    ),
    "a formula forgets the letters that acceptance depends on": (
        "imc2_plugin/logic/acceptance.py",
        "[*self.conditions, *labels",
        "[*labels",
    ),
    "a formula loses an arc that could avoid a colour": (
        FORMULAS + "symbolic_cycles.pxi",
        "if colour < self.first_condition:",
        "if True:",
    ),
    "the checker of formulas skips the closure rule": (
        CHECKER + "tableaux.py",
        "elif target in self._obligations.useful:",
        "elif False:",
    ),
    "the checker of formulas drops an arc that could avoid a colour": (
        CHECKER + "tableaux.py",
        "if is_satisfiable(self._table, list(members(guard))) else",
        "if False else",
    ),
    "a system's loop need not return": (CHECKER + "systems/traces.py", "if cursor.state != state:", "if False:"),
    "a system's loop may be unfair": (
        CHECKER + "systems/traces.py",
        "if fairness is not None and (neglected",
        "if False and (neglected",
    ),
    "a system's component need not accept": (CHECKER + "systems/traces.py", "    if rejecting:\n", "    if False:\n"),
    "a system's deadlock is taken on trust": (CHECKER + "systems/traces.py", "and cursor.able():", "and False:"),
    "any stem of a system is a violation": (
        CHECKER + "systems/traces.py",
        "if path.loop is None and not",
        "if False and not",
    ),
    "the store takes a hash for a state": (
        SYSTEMS + "state_store.pxi",
        "self.berths[i].hash == hash and self.is_at(self.berths[i].at, words, length)",
        "self.berths[i].hash == hash",
    ),
    "the store forgets a block": (SYSTEMS + "state_store.pxi", "self.is_stale[block] = False", "pass"),
    "the exhaustive search takes one start": (
        SYSTEMS + "exhaustive_search.pxi",
        "if self.starts_done == self.steps.starts:",
        "if self.starts_done == min(1, self.steps.starts):",
    ),
    "the exhaustive search trusts partial steps": (
        SYSTEMS + "exhaustive_search.pxi",
        "not (self.is_full or self.steps.is_partial)",
        "not self.is_full",
    ),
    "the exhaustive search takes one move": (
        SYSTEMS + "exhaustive_search.pxi",
        "if here.moves_tried >= expansion.count:",
        "if True:",
    ),
    "the exhaustive search serves no duty on the way back": (
        SYSTEMS + "exhaustive_search.pxi",
        "needs_step = self.steps.has_duties",
        "needs_step = False",
    ),
    "the walk of a system ignores deadlocks": (CHECKER + "systems/product.py", "(is_stuck and", "(False and"),
    "the walk of a system is always fair": (
        CHECKER + "systems/product.py",
        "set() if self._fairness is None else here.able()",
        "here.able()",
    ),
    "a slice cannot idle": (
        "imc2_plugin/systems/slicing.py",
        "(system.atoms).with_fields(idles=True)",
        "(system.atoms)",
    ),
    "a slice ignores who feeds it": ("imc2_plugin/systems/slicing.py", "pending += changers[place]", "pass"),
    "stubborn sets ignore what B sees": (PROMELA + "footprints.py", "does & self._minded_by_atoms", "False"),
    "stubborn sets ignore labels": (PROMELA + "footprints.py", "step.passes_seen_node or ", ""),
    "stubborn sets ignore offspring": (PROMELA + "footprints.py", "own | self._deeds_of_offspring(ahead)", "own"),
    "stubborn sets ignore who comes to listen": (PROMELA + "footprints.py", "watched(step.awaited)", "()"),
    "stubborn sets ignore an answer": (PROMELA + "footprints.py", "following += receives", "pass"),
    "stubborn sets ignore a blocked send": (
        PROMELA + "footprints.py",
        "if_blocked |= deeds.of_channel",
        "deeds.of_channel",
    ),
    "stubborn sets ignore a blocked death": (PROMELA + "footprints.py", "if_blocked |= deeds.of(", "deeds.of("),
    "stubborn sets ignore a random receive": (PROMELA + "footprints.py", "if pattern.is_anywhere", "if False"),
    "stubborn sets ignore an else": (PROMELA + "accesses.py", " or isinstance(x.statement, Else)", ""),
    "stubborn sets ignore an escape": (PROMELA + "accesses.py", "any(x.escape or ", "any("),
    "stubborn sets ignore a sorted send": (PROMELA + "accesses.py", "if is_sorted else", "if False else"),
    "stubborn sets trust a changing index": (
        PROMELA + "targets.py",
        "needed & viewpoint.changing",
        "viewpoint.pid < 0 < needed",
    ),
    "stubborn sets trust a changing global": (
        PROMELA + "targets.py",
        "if extent(part) & self._changing_globals",
        "if False",
    ),
    "stubborn sets ignore the channels of the dead": (
        PROMELA + "deeds.py",
        "first + len(process.proctype.buffers)",
        "first",
    ),
    "stubborn sets ignore the youngest": (PROMELA + "deeds.py", " | self.of([Use.DIE], youngest)", ""),
    "stubborn sets of the checker ignore loops": (
        CHECKER + "systems/stubborn.py",
        "self._chosen[target] = None",
        "pass",
    ),
    "stubborn sets of the checker ignore errors": (
        CHECKER + "systems/stubborn.py",
        "any(map(self.system.is_halted, targets))",
        "False",
    ),
    "stubborn sets of a net ignore who could disable": (NET_WALK, "return threats + ", "return "),
    "stubborn sets of a net ignore who could be disabled": (NET_WALK, "else _Role.NEEDS", "else _Role.IS_INHIBITED"),
    "stubborn sets of a net ignore an inhibitor": (
        NET_WALK,
        "(place, _Role.LOWERS) for place, weight",
        "(place, _Role.RAISES) for place, weight",
    ),
    "stubborn sets of a net ignore what B sees": (
        "imc2_plugin/systems/net_footprints.py",
        "if any(changes.values())",
        "if False",
    ),
    "stubborn sets of a net in the kernel ignore rivals": (
        SYSTEMS + "net_stubborn_sets.pxi",
        "            self.pull_in_rivals(transition)\n",
        "",
    ),
    "a simplified model drops an index": (
        SIMPLIFYING + "relevance.py",
        "[value] if place is None else [value, place]",
        "[value]",
    ),
    "a simplified model drops a divisor": (PROMELA + "expressions.py", 'symbol in ("/", "%") and (', "False and ("),
    "a simplified model drops a polled field": (SIMPLIFYING + "relevance.py", "[field for field, _ in values])", "[])"),
    "a simplified model drops a received field": (
        SIMPLIFYING + "relevance.py",
        "[field for field, _ in places])",
        "[])",
    ),
    "a simplified model drops a sorting field": (SIMPLIFYING + "relevance.py", "range(len(values)))", "[])"),
    "a simplified model drops a remote variable": (
        SIMPLIFYING + "relevance.py",
        "self._add(self._cells, other, cells_of(place))",
        "pass",
    ),
    "a simplified model loses a channel in a message": (
        SIMPLIFYING + "channel_flow.py",
        "_ANY if value is None",
        "0 if value is None",
    ),
    "a simplified model loses a channel in a parameter": (
        SIMPLIFYING + "channel_flow.py",
        "if isinstance(run, Run)",
        "if False",
    ),
    "a simplified model overwrites a whole array": (SIMPLIFYING + "dead_variables.py", "0 if place.indices else ", ""),
    "a simplified model forgets a remote variable": (
        SIMPLIFYING + "dead_variables.py",
        "mortal[proctype] &= ~cells",
        "pass",
    ),
    "a simplified model passes a label": (SIMPLIFYING + "merging.py", "transition.source in self._seen_nodes or ", ""),
    "a simplified model hurries to a label": (
        SIMPLIFYING + "merging.py",
        " or transition.target in self._seen_nodes",
        "",
    ),
    "a simplified model hurries to listen": (SIMPLIFYING + "merging.py", " or has_impatient_sender(program)", ""),
    "a simplified model hurries to listen under fairness": (SIMPLIFYING + "merging.py", "self._is_fair or ", ""),
    "a simplified model reads a shared variable": (
        SIMPLIFYING + "merging.py",
        "cells_of(part) & self._changing",
        "False",
    ),
    "a simplified model enters a public sequence": (
        SIMPLIFYING + "merging.py",
        "public += holding.pop(node, ())",
        "pass",
    ),
    "a simplified model may halt": (CHECKER + "systems/product.py", "if system.must_not_halt and", "if False and"),
    "a symmetric model uses its pids": (SIMPLIFYING + "symmetry.py", 'Builtin("_pid") in parts_of(statement)', "False"),
    "a symmetric model counts its dead": (SIMPLIFYING + "symmetry.py", " or _notices_deaths(program, parts)", ""),
    "a sliced model drops a writer": (PROMELA + "slicing.py", "if use == Use.READ:", "if False:"),
    "a sliced model drops a thief": (PROMELA + "slicing.py", "elif use in CHANNEL_USES:", "elif False:"),
    "a sliced model has a timeout": (PROMELA + "slicing.py", " | influence.waiting_for_timeout()", ""),
    "a sliced model hides a death": (PROMELA + "slicing.py", "if sees_death else", "if False else"),
    "a sliced model does not idle": (PROMELA + "slicing.py", ".with_fields(idles=True)", ""),
    "a sliced model trusts an index": (PROMELA + "ranges.py", "Interval(0, length - 1)", "ANY_VALUE"),
    "a sliced model trusts a divisor": (PROMELA + "ranges.py", "self._may_halt |= may_divide_by_zero", "pass"),
    "a sliced model trusts an atomic loop": (PROMELA + "ranges.py", " or node in self._spinning", ""),
    "a sliced model trusts a d_step": (PROMELA + "ranges.py", "may_block or ", ""),
    "a sliced model trusts a message": (PROMELA + "ranges.py", "fields not in (None, len(buffer.fields)) or ", ""),
    "a sliced model does not wrap round": (PROMELA + "intervals.py", "else values_of(scalar)", "else ZERO"),
    "a model by its text never waits at a guard": (PROMELA + "waiting.py", "Assign | Assert | Print | Else", "object"),
    "a slice of a network drops who can refuse": (
        "imc2_plugin/systems/slicing.py",
        "if letter not in ready[other]",
        "if False",
    ),
    "a sweep takes a hash for a state": (SYSTEMS + "shard.pxi", "return differences == 0", "return True"),
    "a sweep does not note a field": (
        SYSTEMS + "promela_evaluation.pxi",
        "pattern.end if self.is_noting else",
        "pattern.first if self.is_noting else",
    ),
    "a sweep ignores loops": ("imc2_plugin/engines/systems/sweeping.py", "        if suspects:", "        if False:"),
    "stubborn sets ignore loops": (
        SYSTEMS + "exhaustive_search.pxi",
        "[low].scope = CLOSES_A_LOOP",
        "[low].scope = STUBBORN_STEPS",
    ),
    "stubborn sets ignore errors": (SYSTEMS + "exhaustive_search.pxi", "().scope = HALTS", "().scope = STUBBORN_STEPS"),
    "a sum may be raised": (FACTS, "None if sums.raisers(total) else sums.initially(total)", "sums.initially(total)"),
    "a sum may start at its bound": (FACTS, "start is not None and start < ", "start is not None and start <= "),
    "a sum may have a negative factor": (FACTS, "factor <= 0 or ", ""),
    "a sum is rounded too far": (CHECKER + "systems/sums.py", "(start - bound) % spacing", "spacing - 1"),
    "a sum leaves out an unfed transition too soon": (
        CHECKER + "systems/sums.py",
        "fed.append(follower)",
        "pass",
    ),
    "a fact may leave a case open": (
        FACTS,
        "                return True\n        return False\n",
        "                break\n        return True\n",
    ),
    "an invariant may leave a way to break it open": (
        FACTS,
        "return all(self._is_closed_by",
        "return any(self._is_closed_by",
    ),
    "an invariant takes xor for its opposite": (
        CHECKER + "systems/invariants.py",
        'operator == "xor"',
        'operator != "xor"',
    ),
    "a fact has only one side of a split": (FACTS, "for side in (item.negated(), item):", "for side in (item, item):"),
    "a fact takes after for before": (FACTS, " - self.sums.changes(item.sum).get(transition, 0)", ""),
    "a fact about a step holds for all letters": (FACTS, "if _implies(now, before) and ", "if "),
    "a trap may start empty": (FACTS, "sums.initially(sum_) > 0 and ", ""),
    "a trap may be emptied": (FACTS, "effect.get(place, 0) > 0 for", "effect.get(place, 0) >= 0 for"),
    "a ranking may be negative": (FACTS, "fact.sum not in self.sums.positive or ", ""),
    "a ranking may be raised": (FACTS, " if not rises & steps]", "]"),
    "the abstraction ignores deadlocks": (CHECKER + "systems/abstraction.py", "_keeping_to(stutter, arcs), ", ""),
    "the checker lets runs take avoided colours": (CHECKER + "runs.py", "for colour in avoid)", "for colour in ())"),
}


def is_caught(copy, name, path, old, new):
    original = (copy / path).read_text()
    assert original.count(old) == 1, f"{path} has changed"
    (copy / path).write_text(original.replace(old, new))
    build = [sys.executable, "setup.py", "build_ext", "--inplace"]
    subprocess.run(build, cwd=copy, check=True, capture_output=True)
    is_about_formulas = any(part in path for part in ("formulas", "logic", "tableau"))
    tests = ["tests/checker" if path.startswith(CHECKER) else "tests/logic" if is_about_formulas else "tests/prover"]
    if "pebble" in name:
        tests = ["tests/prover/test_pebbles.py"]
    elif "of a net" in name or "invariant" in name:
        tests = ["tests/systems/test_proofs.py"]
    elif " model " in name or "a sweep" in name:
        tests = ["tests/promela/test_simplifying.py", "tests/systems/test_sweep.py"]
    elif "stubborn" in name:
        tests = ["tests/promela/test_reduction.py"]
    elif "systems" in path:
        tests = ["tests/checker/test_traces.py", "tests/checker/test_system_proofs.py", "tests/systems/test_proofs.py"]
    try:
        pytest = [sys.executable, "-m", "pytest", "-x", *tests]
        code = subprocess.run(pytest, cwd=copy, capture_output=True, timeout=LONGEST_SECONDS).returncode
    except subprocess.TimeoutExpired:  # a test that never ends has noticed too
        code = 1
    (copy / path).write_text(original)
    return code == 1


if __name__ == "__main__":
    survivors = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copytree(ROOT, Path(folder, "copy"), ignore=shutil.ignore_patterns(".*", "results")))
        (copy / "imc2_plugin" / "grammars").symlink_to("../grammars")
        for name, mutation in MUTANTS.items():
            if "".join(sys.argv[1:]) in name:
                caught = is_caught(copy, name, *mutation)
                survivors += not caught
                print("caught  " if caught else "SURVIVED", name, flush=True)
    sys.exit(survivors > 0)
