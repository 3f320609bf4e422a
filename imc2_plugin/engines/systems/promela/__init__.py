"""A Promela model as the kernel wants it."""
