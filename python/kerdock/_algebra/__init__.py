"""Paulis, fields, Cliffords, circuits and the options of synthesis."""
