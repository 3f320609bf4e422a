"""The plugin manager, and a check from start to end."""
