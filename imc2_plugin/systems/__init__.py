"""Concurrent systems as values, each with its plain step: nets, networks of automata and Python models."""
