"""What every layer may use: errors, limits, the clock, progress and child processes."""
