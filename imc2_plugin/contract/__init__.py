"""The values that cross the hooks: options, queries, answers and results."""
