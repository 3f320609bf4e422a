"""Everything that prints or draws. Names from files are only ever treated as text."""
