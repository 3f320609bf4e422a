"""Facts about a net, from its state equation. Only `solver` imports HiGHS."""
