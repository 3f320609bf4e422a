"""Proves properties of systems: by exhausting the product, and by facts from the state equation that prune it."""
