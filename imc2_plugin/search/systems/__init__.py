"""Drives the kernel on a system: its coding, the monitors of B, the restarts and the samples."""
