"""The engine for two automata, and what the other engines share with it: letters, the sampler and the shrinker."""
