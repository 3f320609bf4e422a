"""The engine for a question whose A is a system. `kinds` has the table of all kinds of system."""
