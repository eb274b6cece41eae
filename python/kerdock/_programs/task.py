"""The settings for one body of a program, on that body's own qubits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from kerdock._interop.device import Device, Edge, Wires, edges_among, undirected
from kerdock._interop.program import Operation, Role
from kerdock._synthesis.coupling import Coupling
from kerdock._synthesis.options import Synthesis


class Task(NamedTuple):
    """What holds for one body of a program."""

    options: Synthesis
    keep_barriers: bool
    from_zero: bool
    # The gates in which new parts are written.
    device: Device
    # The device's qubit for each of the body's.
    wires: Wires
    # Those of the options' coupling map, if there is one.
    edges: set[Edge] | None
    # Each qubit's neighbours on the map of the whole program.
    neighbours: Mapping[int, Sequence[int]]
    # It gathers the rotations that were merged, as `rotations.merged` gives them, for the check.
    merges: dict[int, int]

    def among(self, wires: Wires) -> Task:
        """For a body on these qubits, numbered by their places."""
        task = self._replace(
            device=self.device.among(wires), wires=tuple(self.wires[wire] for wire in wires)
        )
        if self.edges is None:
            return task
        edges = undirected(edges_among(self.edges, wires))
        options = self.options._replace(coupling=Coupling(len(wires), tuple(sorted(edges))))
        return task._replace(options=options, edges=edges)

    def is_off_map(self, op: Operation) -> bool:
        """Whether it is a Clifford that has to be routed."""
        if self.edges is None or op.role is not Role.CLIFFORD or len(op.qubits) < 2:
            return False
        return op.qubits not in self.edges and op.qubits[::-1] not in self.edges

    def lacks(self, op: Operation) -> bool:
        """Whether it is a Clifford that the device cannot run as it is written."""
        if op.role is not Role.CLIFFORD or not self.device.letters:
            return False
        pairs, wires = self.device.pairs, op.within(self.wires).qubits
        if op.name in ("cx", "ecr") and op.qubits not in pairs and op.qubits[::-1] in pairs:
            return True
        return bool(self.device.fault(op.title, wires, op.params, op.unit))
