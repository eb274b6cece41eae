"""The whole Clifford group."""

from typing import Any

from kerdock._circuits.clifford import Clifford
from kerdock._designs.batch import Batch, random_cliffords
from kerdock._support.arguments import qubit_count
from kerdock._support.seeds import Seed
from kerdock._support.value import Value


class CliffordGroup(Value):
    """All Cliffords on m qubits, a 3-design that can stand wherever a `KerdockDesign` does.

    Parameters
    ----------
    m : int
        The number of qubits.

    Examples
    --------
    >>> kd.CliffordGroup(2).size
    11520
    """

    __slots__ = ("_m",)

    def __init__(self, m: int) -> None:
        self._m = qubit_count(m)

    @property
    def m(self) -> int:
        """The number of qubits."""
        return self._m

    @property
    def size(self) -> int:
        """The number of Cliffords up to a global phase, Paulis included."""
        order = 1
        for j in range(1, self._m + 1):
            order = (order << 2 * j) - order
        return order << self._m * (self._m + 2)

    def sample(self, n: int, *, seed: Seed = None, start: int = 0) -> Batch[Clifford]:
        """Draws exactly uniform Cliffords, the same as `random_cliffords` does.

        Parameters
        ----------
        n : int
            The number of Cliffords.
        seed : int or numpy.random.Generator, optional
            What fixes the random choices. By default they come from fresh entropy.
        start : int, default 0
            The position in the seed's stream of the first item.

        Returns
        -------
        Batch[Clifford]
            Items `start` to ``start + n - 1`` of the seed's stream, which are made on demand.
        """
        return random_cliffords(self._m, n, seed=seed, start=start)

    def _key(self) -> int:
        return self._m

    def _state(self) -> tuple[Any, ...]:
        return (self._m,)

    def __repr__(self) -> str:
        return f"kerdock.CliffordGroup({self._m})"
