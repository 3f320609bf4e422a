"""An equivalence oracle for automata learning."""
