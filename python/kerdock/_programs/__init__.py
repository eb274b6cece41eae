"""Shortens the Clifford parts of circuits that hold anything."""
