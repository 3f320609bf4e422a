"""The files of this folder, compiled as one module. Each may use those above it."""

include "sample_trie.pxi"
include "sampler.pxi"
