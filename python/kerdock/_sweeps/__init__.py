"""Sweeps of gate complexity."""
