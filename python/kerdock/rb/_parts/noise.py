"""The noise under which sequences are simulated."""

import dataclasses

from kerdock._support.arguments import probability
from kerdock._support.value import PickledFields


@dataclasses.dataclass(frozen=True)
class Noise(PickledFields):
    """Depolarising probabilities for `simulate`, as Stim defines them.

    Parameters
    ----------
    one_qubit : float, default 0
        The probability after each one-qubit gate.
    two_qubit : float, default 0
        The probability after each two-qubit gate.
    per_element : float, default 0
        The probability on each qubit after each block.
    measure : float, default 0
        The probability that a measured bit is flipped, in a syndrome round too.
    """

    one_qubit: float = 0
    two_qubit: float = 0
    per_element: float = 0
    measure: float = 0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, probability(name, value))
