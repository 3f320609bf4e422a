"""All the mutants."""

from tests.mutants import of_automata, of_promela, of_systems, of_the_checker

MUTANTS_OF_THE_CHECKER = of_the_checker.MUTANTS
ALL_MUTANTS = [*MUTANTS_OF_THE_CHECKER, *of_automata.MUTANTS, *of_systems.MUTANTS, *of_promela.MUTANTS]
