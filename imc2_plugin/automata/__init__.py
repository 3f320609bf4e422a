"""Automata, labels, acceptance conditions and words: immutable values, with no input or output."""
