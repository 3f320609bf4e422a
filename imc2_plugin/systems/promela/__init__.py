"""Promela models as values: a compiled program, and the plain interpreter that is its meaning."""
