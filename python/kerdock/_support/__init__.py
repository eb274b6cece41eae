"""Plumbing that knows nothing of quantum operations."""
