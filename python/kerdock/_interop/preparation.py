"""A user's circuit that makes a state, as the reader of each library describes it."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from kerdock._interop.device import Wires
from kerdock._interop.program import Operation


class Preparation(NamedTuple):
    # One more than the highest number of a qubit.
    size: int
    # Also those in blocks. They have only their qubits, names and angles, and in every library
    # "measure", "reset" and "noise" are those names. A subcircuit that measures has its `parts`.
    operations: Sequence[Operation]
    # The number of bits that it has of its own.
    bits: int = 0
    # If it was transpiled, where each qubit of the user's circuit starts and where it ends.
    layout: tuple[Wires, Wires] | None = None
    # Its qubits in order, if they have names in place of numbers.
    labels: Sequence[Hashable] = ()
    # The same for equal circuits, where the library's results can carry it.
    digest: str = ""
    has_parameters: bool = False
    # Whether it says how many qubits it has, where Stim and Cirq know only those in use.
    is_sized: bool = False
