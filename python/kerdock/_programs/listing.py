"""A program's operations, in the form in which the core shortens them."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._synthesis.coupling import Coupling, edges_among
from kerdock._synthesis.options import Synthesis

# What an operation that is not a Clifford is to the core: one that no gate may pass, one that
# commutes with Z, and one that leaves its qubits in |0>.
FENCE, DIAGONAL, RESET = "fence", "diagonal", "reset"
MAX_NESTING = 50


class Item(NamedTuple):
    # Our gates that do the same on one or two qubits, or else one of the three sorts above.
    action: tuple[int, ...] | str
    qubits: tuple[int, ...]


@dataclasses.dataclass
class Tally:
    """The two-qubit gates and their depth, before and after. A loop's body counts once."""

    before: tuple[int, int] = (0, 0)
    after: tuple[int, int] = (0, 0)

    def add(self, before: Sequence[int], after: Sequence[int]) -> None:
        self.before = self.before[0] + before[0], self.before[1] + before[1]
        self.after = self.after[0] + after[0], self.after[1] + after[1]


class Task(NamedTuple):
    """What holds for one body of a program."""

    options: Synthesis
    keep_barriers: bool
    from_zero: bool
    tally: Tally
    nesting: int = 0

    def inside(self, qubits: Sequence[int]) -> Task:
        """For the body of a loop or branch on these qubits."""
        if self.nesting == MAX_NESTING:
            raise ValueError(f"the program nests blocks more than {MAX_NESTING} deep")
        coupling = self.options.coupling
        if coupling is not None:
            edges = (tuple(sorted(edge)) for edge in edges_among(coupling.edges, qubits))
            coupling = Coupling(len(qubits), tuple(sorted((a, b) for a, b in edges)))
        return self._replace(
            options=self.options._replace(coupling=coupling),
            from_zero=False,
            nesting=self.nesting + 1,
        )

    def shortened(
        self, width: int, items: Iterable[Item], local_costs: Sequence[int]
    ) -> tuple[list[int], list[list[int]]]:
        """For each item that stays its place, and for each new gate -1 less its code. With those
        come the costs before and after.

        `local_costs` says how many operations each kind of one-qubit gate takes when written out.
        """
        bodies: dict[tuple[int, ...], int] = {}
        operations = [
            (action if isinstance(action, str) else bodies.setdefault(action, len(bodies)), qubits)
            for action, qubits in items
        ]
        circuits = [_core.Circuit(2, _gates.to_bytes(codes)) for codes in bodies]
        found, costs = _core.shorten_program(
            width, circuits, operations, local_costs, self.from_zero, self.options
        )
        codes = (
            n if isinstance(n, int) else -1 - _gates.code(_gates.GATE_NAMES[n[0]], n[1])
            for n in found
        )
        return list(codes), costs
