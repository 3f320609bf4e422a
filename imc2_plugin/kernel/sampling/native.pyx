"""The files of this folder, compiled as one module. Each may use those above it."""

include "sample_trie.pxi"
include "shared_membership.pxi"
include "sampler.pxi"
