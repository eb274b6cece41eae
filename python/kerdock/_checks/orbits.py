"""Whether a group is a design, from its orbits on the Pauli graph."""

from collections.abc import Iterable
from typing import Any

from kerdock import _core
from kerdock._circuits.clifford import Clifford
from kerdock._designs.batch import Batch, as_batch
from kerdock._designs.design import KerdockDesign
from kerdock._designs.element import Element
from kerdock._support.arguments import flag, listed
from kerdock._support.memory import require_memory
from kerdock._support.progress import progress_bar
from kerdock._support.value import Value

MAX_GENERATORS = 100_000


def check_orbit_size(m: int, pairs: bool, generators: int = 1) -> int:
    """The number of points to visit, if that is within the limits."""
    what, most = ("pair", _core.MAX_PAIR_QUBITS) if pairs else ("vertex", _core.MAX_VERTEX_QUBITS)
    if m > most:
        raise ValueError(f"{what} orbits are limited to m = {most} (2^32 points), got m = {m}")
    points = 1 << (4 if pairs else 2) * m
    require_memory(points // 3 + 8192 * generators, f"the {what} orbits at m = {m}")
    return points


class DesignCheck(Value):
    """The orbits of a group on the Pauli graph. Those on pairs are found when first asked for."""

    __slots__ = ("_generators", "_pair_orbits", "_progress", "_vertex_orbits")

    def __init__(self, generators: Batch[Any], progress: bool) -> None:
        self._generators, self._progress = generators, progress
        self._pair_orbits: list[int] | None = None
        points = check_orbit_size(generators.num_qubits, False, len(generators))
        with progress_bar(progress, points, "vertex orbits") as report:
            self._vertex_orbits = _core.vertex_orbits(generators._native(), report)

    def _pairs(self) -> list[int]:
        if self._pair_orbits is None:
            points = check_orbit_size(self._generators.num_qubits, True, len(self._generators))
            with progress_bar(self._progress, points, "pair orbits") as report:
                self._pair_orbits = _core.pair_orbits(self._generators._native(), report)
        return self._pair_orbits

    @property
    def vertex_orbits(self) -> int:
        """The number of orbits on the Paulis other than the identity."""
        return self._vertex_orbits

    @property
    def edge_orbits(self) -> int:
        """The number of orbits on ordered pairs of different Paulis that commute."""
        return self._pairs()[0]

    @property
    def non_edge_orbits(self) -> int:
        """The number of orbits on ordered pairs that anticommute."""
        return self._pairs()[1]

    @property
    def is_2_design(self) -> bool:
        """Whether the group is transitive on vertices, and so a unitary 2-design."""
        return self._vertex_orbits == 1

    @property
    def is_3_design(self) -> bool:
        """Whether it is transitive on edges and on non-edges too, and so a 3-design."""
        # One qubit has no edges, and so no orbit on them.
        return self.is_2_design and self.edge_orbits <= 1 and self.non_edge_orbits == 1

    def _key(self) -> Batch[Any]:
        return self._generators

    def _state(self) -> tuple[Any, ...]:
        return self._generators, self._progress, self._vertex_orbits, self._pair_orbits

    @classmethod
    def _restore(cls, *state: Any) -> "DesignCheck":
        check = object.__new__(DesignCheck)
        check._generators, check._progress, check._vertex_orbits, check._pair_orbits = state
        return check

    def __repr__(self) -> str:
        m = self._generators.num_qubits
        return f"<design check on {m} qubits: vertex_orbits={self._vertex_orbits}>"


def check_design(
    generators: Iterable[Clifford | Element] | KerdockDesign, *, progress: bool = False
) -> DesignCheck:
    """Counts the orbits of the group that these generate with the Paulis.

    Vertex orbits go up to m = 16 and pair orbits up to m = 8.

    Parameters
    ----------
    generators : iterable of Clifford or Element or KerdockDesign
        Operations that generate the group, or a design, which stands for its generators.
    progress : bool, default False
        Whether to show a progress bar on standard error.

    Returns
    -------
    DesignCheck
        The numbers of orbits, and what follows from them.

    Raises
    ------
    ValueError
        If there are no generators, or too many qubits.

    Examples
    --------
    >>> check = kd.check_design(kd.KerdockDesign(3).generators())
    >>> check.is_2_design, check.is_3_design, check.edge_orbits
    (True, False, 9)
    """
    if isinstance(generators, KerdockDesign):
        generators = generators.generators()
    items = listed("generators", generators, "Cliffords or design elements", MAX_GENERATORS)
    if not items:
        raise ValueError("generators is empty; for the Paulis alone, pass [Clifford.identity(m)]")
    return DesignCheck(as_batch("generators", items), flag("progress", progress))
