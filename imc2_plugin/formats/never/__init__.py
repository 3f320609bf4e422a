"""Spin's never claims."""
