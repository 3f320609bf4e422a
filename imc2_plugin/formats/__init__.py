"""Text to automata and words, and back."""
