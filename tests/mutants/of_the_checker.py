"""The mutants of the checker. Each names one test, so that `.ci/run` can afford them all."""

from tests.mutants.trial import caught_by

CHECKER = "imc2_plugin/checker/"
OF_SYSTEMS = "imc2_plugin/checker/systems/"

MUTANTS = [
    *caught_by(
        ["tests/prover/test_pebbles.py::test_a_node_with_no_state_has_to_answer_every_letter_and_to_accept"],
        {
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
        },
    ),
    *caught_by(
        ["tests/checker/test_certificates.py::test_the_content_decides"],
        {
            "the checker skips the step rule": (
                CHECKER + "proofs.py",
                "if missing := ",
                "if missing := edges == [] and ",
            ),
        },
    ),
    *caught_by(
        ["tests/checker/test_false_proofs.py"],
        {
            "the checker skips the cover rule": (CHECKER + "proofs.py", "if not is_covered and", "if not options and"),
            "the checker takes kept for reset": (
                CHECKER + "proofs.py",
                "after.runs <= good and",
                "after.runs <= reached and",
            ),
            "the checker trusts goals": (CHECKER + "proofs.py", "        self._goal_rule()\n", ""),
            "the checker takes a slot that breaks for one that lasts": (
                CHECKER + "proofs.py",
                "everywhere = frozenset.intersection(",
                "everywhere = frozenset.union(",
            ),
            "the checker lets runs take avoided colours": (
                CHECKER + "runs.py",
                "for colour in avoid)",
                "for colour in ())",
            ),
        },
    ),
    *caught_by(
        ["tests/checker/test_certificates.py::test_a_proof_has_to_start_in_initial_states"],
        {
            "the checker trusts any start": (CHECKER + "proofs.py", " and is_initial[node.macrostate]", ""),
        },
    ),
    *caught_by(
        ["tests/checker/test_tableaux.py::test_a_proof_is_of_no_use_for_a_false_claim"],
        {
            "the checker of formulas skips the closure rule": (
                CHECKER + "tableaux.py",
                "elif target in self._obligations.useful:",
                "elif False:",
            ),
        },
    ),
    *caught_by(
        ["tests/checker/test_tableaux.py::test_a_cycle_counts_if_some_of_its_letters_keep_to_the_fairness"],
        {
            "the checker of formulas drops an arc that could avoid a colour": (
                CHECKER + "tableaux.py",
                "if is_satisfiable(self._table, list(members(guard))) else",
                "if False else",
            ),
        },
    ),
    *caught_by(
        ["tests/checker/test_traces.py::test_a_false_trace_shows_nothing"],
        {
            "a system's loop need not return": (OF_SYSTEMS + "traces.py", "if cursor.state != state:", "if False:"),
            "a system's loop may be unfair": (
                OF_SYSTEMS + "traces.py",
                "if fairness is not None and (neglected",
                "if False and (neglected",
            ),
            "a system's component need not accept": (
                OF_SYSTEMS + "traces.py",
                "    if rejecting:\n",
                "    if False:\n",
            ),
            "a system's deadlock is taken on trust": (OF_SYSTEMS + "traces.py", "and cursor.able():", "and False:"),
            "any stem of a system is a violation": (
                OF_SYSTEMS + "traces.py",
                "if path.loop is None and not",
                "if False and not",
            ),
        },
    ),
    *caught_by(
        ["tests/systems/test_proofs.py::test_exhaustion_agrees_with_the_unfolded_automaton"],
        {
            "the walk of a system ignores deadlocks": (OF_SYSTEMS + "product.py", "(is_stuck and", "(False and"),
        },
    ),
    *caught_by(
        ["tests/checker/test_system_proofs.py::test_the_walk_assumes_fairness_only_if_it_is_told_to"],
        {
            "the walk of a system is always fair": (
                OF_SYSTEMS + "product.py",
                "set() if self._fairness is None else here.able()",
                "here.able()",
            ),
        },
    ),
    *caught_by(
        ["tests/promela/test_reduction.py::test_a_false_certificate_is_refused"],
        {
            "stubborn sets of the checker ignore loops": (
                OF_SYSTEMS + "stubborn.py",
                "self._chosen[target] = None",
                "pass",
            ),
        },
    ),
    *caught_by(
        ["tests/promela/test_reduction.py::test_a_violation_that_needs_one_order_is_kept"],
        {
            "stubborn sets of the checker ignore errors": (
                OF_SYSTEMS + "stubborn.py",
                "any(map(self.system.is_halted, targets))",
                "False",
            ),
        },
    ),
    *caught_by(
        ["tests/systems/test_proofs.py::test_stubborn_sets_keep_the_verdicts_of_nets_and_networks"],
        {
            "stubborn sets of a net ignore who could disable": (
                OF_SYSTEMS + "net_stubborn.py",
                "return threats + ",
                "return ",
            ),
            "stubborn sets of a net ignore who could be disabled": (
                OF_SYSTEMS + "net_stubborn.py",
                "else _Role.NEEDS",
                "else _Role.IS_INHIBITED",
            ),
        },
    ),
    *caught_by(
        ["tests/systems/test_proofs.py::test_stubborn_sets_wait_for_an_inhibitor_to_go"],
        {
            "stubborn sets of a net ignore an inhibitor": (
                OF_SYSTEMS + "net_stubborn.py",
                "(place, _Role.LOWERS) for place, weight",
                "(place, _Role.RAISES) for place, weight",
            ),
        },
    ),
    *caught_by(
        ["tests/promela/test_simplifying.py::test_no_reduction_lets_the_checker_accept_it"],
        {
            "a simplified model may halt": (OF_SYSTEMS + "product.py", "if system.must_not_halt and", "if False and"),
        },
    ),
    *caught_by(
        ["tests/checker/test_system_proofs.py::test_a_false_fact_shows_nothing"],
        {
            "a sum may be raised": (
                OF_SYSTEMS + "facts.py",
                "None if sums.raisers(total) else sums.initially(total)",
                "sums.initially(total)",
            ),
            "a sum may start at its bound": (
                OF_SYSTEMS + "facts.py",
                "start is not None and start < ",
                "start is not None and start <= ",
            ),
            "a fact may leave a case open": (
                OF_SYSTEMS + "facts.py",
                "                return True\n        return False\n",
                "                break\n        return True\n",
            ),
            "a fact has only one side of a split": (
                OF_SYSTEMS + "facts.py",
                "for side in (item.negated(), item):",
                "for side in (item, item):",
            ),
            "a fact takes after for before": (
                OF_SYSTEMS + "facts.py",
                " - self.sums.changes(item.sum).get(transition, 0)",
                "",
            ),
            "a trap may start empty": (OF_SYSTEMS + "facts.py", "sums.initially(sum_) > 0 and ", ""),
            "a trap may be emptied": (
                OF_SYSTEMS + "facts.py",
                "effect.get(place, 0) > 0 for",
                "effect.get(place, 0) >= 0 for",
            ),
            "a ranking may be negative": (OF_SYSTEMS + "facts.py", "fact.sum not in self.sums.positive or ", ""),
        },
    ),
    *caught_by(
        ["tests/checker/test_system_proofs.py::test_a_negative_factor_cannot_turn_a_bound_round"],
        {
            "a sum may have a negative factor": (OF_SYSTEMS + "facts.py", "factor <= 0 or ", ""),
        },
    ),
    *caught_by(
        ["tests/systems/test_proofs.py::test_the_state_equation_agrees_with_the_unfolded_automaton"],
        {
            "a sum is rounded too far": (OF_SYSTEMS + "sums.py", "(start - bound) % spacing", "spacing - 1"),
            "a fact about a step holds for all letters": (
                OF_SYSTEMS + "facts.py",
                "if _implies(now, before) and ",
                "if ",
            ),
            "a ranking may be raised": (OF_SYSTEMS + "facts.py", " if not rises & steps]", "]"),
            "the abstraction ignores deadlocks": (OF_SYSTEMS + "abstraction.py", "_keeping_to(stutter, arcs), ", ""),
        },
    ),
    *caught_by(
        ["tests/checker/test_system_proofs.py::test_an_abstraction_with_the_letters_of_a_ba_file"],
        {
            "a sum leaves out an unfed transition too soon": (OF_SYSTEMS + "sums.py", "fed.append(follower)", "pass"),
        },
    ),
    *caught_by(
        ["tests/systems/test_proofs.py::test_cases_are_split_only_against_true_invariants"],
        {
            "an invariant may leave a way to break it open": (
                OF_SYSTEMS + "facts.py",
                "return all(self._is_closed_by",
                "return any(self._is_closed_by",
            ),
            "an invariant takes xor for its opposite": (
                OF_SYSTEMS + "invariants.py",
                'operator == "xor"',
                'operator != "xor"',
            ),
        },
    ),
]
