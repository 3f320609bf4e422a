"""The check without a prover: the searches, and a bounded share of the prover's methods, in order."""
