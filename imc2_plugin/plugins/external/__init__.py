"""Other programs as provers: their adapters, child processes and conversions."""
