"""The one reader and the one writer of Qiskit's objects."""
