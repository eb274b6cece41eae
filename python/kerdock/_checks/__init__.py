"""Checks of the design by computation."""
