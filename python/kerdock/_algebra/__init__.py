"""Paulis, fields and dense matrices."""
