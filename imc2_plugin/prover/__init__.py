"""The built-in prover: the drivers of its methods, their turns, and the writing of proofs."""
