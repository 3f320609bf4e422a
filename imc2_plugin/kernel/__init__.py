"""The hot loops, in Cython: integers in, integers out, without recursion and without the GIL."""
