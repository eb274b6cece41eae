"""The one reader and the one writer of Cirq's objects."""
