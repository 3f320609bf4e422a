"""Many inclusions at once: manifests, workers, and a results file that survives a crash."""
