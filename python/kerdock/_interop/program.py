"""The one record of an operation, and a list of them."""

from __future__ import annotations

import cmath
import enum
import functools
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop.device import Wires
from kerdock._interop.device_gates import words_in
from kerdock._interop.standard import SHAPES, Letter, codes_of_matrix, matrix_of, on_pair
from kerdock._support import dense
from kerdock._support.arguments import Dense, show

MAX_NESTING = 50
WITHOUT_LAYOUT = "drop the layout with QuantumCircuit(*c.qregs, *c.cregs).compose(c)"
MAX_OPERATIONS = 10**7


class Role(enum.Enum):
    """What an operation is to shortening."""

    # It may be replaced.
    CLIFFORD = enum.auto()
    # Any other unitary. One with a tag or a label may mean anything, as to a noise model.
    GATE = enum.auto()
    RESET = enum.auto()
    # A barrier, a TICK or a delay.
    PAUSE = enum.auto()
    # A loop, branch or box.
    BLOCK = enum.auto()
    # A measurement, noise, or anything that we do not understand.
    OPAQUE = enum.auto()


class Operation(NamedTuple):
    qubits: Wires
    # What its library's writer needs to write it as it was; None for a gate of ours.
    source: object = None
    role: Role = Role.OPAQUE
    # If it is a Clifford, our gates that do the same on qubits 0, 1, ..., and the angle by which it
    # leads their standard spelling. A pause has no gates.
    codes: tuple[int, ...] | None = None
    phase: float = 0.0
    # Only on one or two qubits.
    matrix: Dense | None = None
    # Its standard name in Qiskit with its angles, or a delay's duration with its unit.
    name: str = ""
    params: tuple[float, ...] = ()
    unit: str = ""
    # Its name and its tag in Stim.
    stim: str = ""
    tag: str = ""
    # A standard gate's label, or any other operation's own name.
    label: str | None = None
    # Any other gate of Qiskit, as it is saved: in version 2 as QPY in base 64, and since as JSON.
    qpy: str = ""
    custom: str = ""
    # Why it is not a Clifford.
    fault: str = "it is not a Clifford"
    # The gates of its definition, if shortening should see them one by one.
    parts: tuple[Operation, ...] = ()
    blocks: tuple[Program, ...] = ()
    # The two-qubit gates and their depth in its definition, if it has one.
    cost: tuple[int, int] | None = None
    # The groups of its qubits that interact, by their places, unless it is one gate on them all.
    joins: tuple[Wires, ...] = ()
    # Whether its matrix commutes with Z on each qubit.
    is_diagonal: bool = False

    @property
    def title(self) -> str:
        return self.name or self.stim or str(self.label)

    @property
    def circuit(self) -> _core.Circuit:
        return _core.Circuit(len(self.qubits), _gates.to_bytes(self.codes or ()))

    def unitary(self, endian: str = "little") -> Dense:
        """The matrix of its `codes`, as `Clifford.to_unitary` gives it."""
        return dense.unitary(self.circuit.tableau(), endian)

    def on(self, qubits: Wires, source: object = None) -> Operation:
        """The same operation elsewhere. It runs for every gate, and is quicker than `_replace`."""
        return tuple.__new__(Operation, (qubits, source) + self[2:])  # noqa: RUF005

    def within(self, wires: Sequence[int] | Mapping[int, int]) -> Operation:
        """The same operation with each qubit q on ``wires[q]``."""
        return self.on(tuple(map(wires.__getitem__, self.qubits)), self.source)

    def fenced(self) -> Operation:
        """The same gate as one that stays, and that no other passes."""
        return self._replace(role=Role.GATE, matrix=None, parts=(), is_diagonal=False)


def places_of(groups: Iterable[Wires], qubits: Wires) -> tuple[Wires, ...]:
    places = {qubit: place for place, qubit in enumerate(qubits)}
    return tuple(tuple(map(places.__getitem__, group)) for group in groups)


@functools.lru_cache(maxsize=1024)
def spelled_matrix(size: int, codes: tuple[int, ...]) -> Dense:
    """The matrix of our gates on one or two qubits, in their standard spelling."""
    steps = ((words_in("qasm3")[kind], qubits) for kind, qubits in map(_gates.unpack, codes))
    return _product(size, ((matrix_of(*letter), at) for word, at in steps for letter in word))


def _product(size: int, factors: Iterable[tuple[Dense, Wires]]) -> Dense:
    product = np.eye(2 * size, dtype=complex)
    for matrix, qubits in factors:
        product = (on_pair(matrix, qubits) if size == 2 else matrix) @ product
    return product


def of_matrix(matrix: Dense) -> Operation:
    """The gate with this matrix, on qubit 0 or on 0 and 1."""
    qubits = tuple(range(len(matrix) // 2))
    is_diagonal = not (np.abs(matrix - np.diag(matrix.diagonal())) > 1e-12).any()
    if (codes := codes_of_matrix(matrix)) is None:
        return Operation(qubits, None, Role.GATE, matrix=matrix, is_diagonal=is_diagonal)
    spelled = spelled_matrix(len(qubits), codes)
    phase = cmath.phase(np.vdot(spelled, matrix))
    # An angle with six decimals is a Clifford, but a tiny rotation was meant, as in a Fourier
    # transform.
    is_tiny = not codes and np.abs(matrix - cmath.exp(1j * phase) * spelled).max() > 1e-12
    role = Role.GATE if is_tiny else Role.CLIFFORD
    return Operation(qubits, None, role, codes, phase, matrix, is_diagonal=is_diagonal)


@functools.lru_cache(maxsize=4096)
def standard(name: str, angles: tuple[float, ...] = ()) -> Operation:
    assert len(angles) == SHAPES[name][1]
    return of_matrix(matrix_of(name, angles))._replace(name=name, params=angles)


def circuit_of(operations: Iterable[Operation], width: int) -> _core.Circuit:
    return _core.Circuit.joined(width, [(op.codes, op.qubits) for op in operations if op.codes])


def composite(size: int, parts: Sequence[Operation], phase: float = 0.0) -> Operation:
    """The gate with this definition. A part without qubits may add to the global `phase`."""
    phase += sum(part.phase for part in parts if not part.qubits)
    parts = [part for part in parts if part.qubits or part.codes is None]
    gates = [part for part in parts if part.role is not Role.PAUSE]
    factors = [(part.matrix, part.qubits) for part in gates if part.matrix is not None]
    whole = Operation(tuple(range(size)), None, Role.GATE)
    if size <= 2 and len(factors) == len(parts):
        whole = of_matrix(cmath.exp(1j * phase) * _product(size, factors))
    elif all(part.role is Role.CLIFFORD for part in gates):
        whole = whole._replace(role=Role.CLIFFORD, phase=phase, parts=tuple(parts))
    if all(part.codes is not None for part in parts):
        codes = tuple(_gates.codes(circuit_of(parts, size)))
        if whole.matrix is not None:
            phase = cmath.phase(np.vdot(spelled_matrix(size, codes), whole.matrix))
        whole = whole._replace(codes=codes, phase=phase)
    return whole._replace(cost=cost_of(parts))


@functools.lru_cache(maxsize=1024)
def _cost_in_cx(codes: tuple[int, ...]) -> tuple[int, int]:
    entangling, swaps, _ = _core.Circuit(_core.MAX_QUBITS, _gates.to_bytes(codes)).cost()
    return entangling + 3 * swaps, int(entangling + swaps > 0)


def cost_of(operations: Iterable[Operation]) -> tuple[int, int]:
    """The gates on two or more qubits, and their depth.

    A Clifford counts as its CX, and any other gate as one. A loop's body counts once.
    """
    total, clocks = 0, defaultdict[int, int](int)
    for op in operations:
        if op.blocks:
            gates, depth = map(sum, zip(*(cost_of(b.operations) for b in op.blocks), strict=True))
        elif len(op.qubits) < 2 or op.role not in (Role.CLIFFORD, Role.GATE):
            continue
        else:
            gates, depth = op.cost or ((1, 1) if op.codes is None else _cost_in_cx(op.codes))
        if gates:
            total += gates
            start = max(map(clocks.__getitem__, op.qubits), default=0)
            clocks.update(dict.fromkeys(op.qubits, start + depth))
    return total, max(clocks.values(), default=0)


class NotCliffordError(ValueError):
    """Its argument is the cause, without the advice that its text adds."""

    def __str__(self) -> str:
        return f"{self.args[0]}; shorten_program keeps whatever is not one"


def refusal(op: Operation, where: str) -> str:
    return f"cannot keep {op.stim or show(op.title)} ({where}): {op.fault}"


class Program(NamedTuple):
    num_qubits: int
    operations: Sequence[Operation]
    # "stim", "qasm2", or "qasm3", which Qiskit's circuits count as.
    language: str = "qasm3"
    source: object = None
    # What its writer must add to the global phase of its source.
    phase: float = 0.0
    # For a block, the qubit outside for each of its own. Empty if they are the same.
    wires: Wires = ()
    # Whether it was compiled for a device, whose other pairs may not interact.
    is_placed: bool = False
    # Whether it must stay as it is, with all its blocks.
    is_fixed: bool = False
    # Whether that is only because it is a box whose timing is kept.
    is_timed: bool = False
    # A gate of ours, as operations on qubits 0, 1, ... that its writer can write.
    spell: Callable[[Letter], Sequence[Operation]] = lambda letter: [standard(*letter)]

    def walk(self) -> Iterable[Operation]:
        """Every operation, also of blocks, on the qubits outside."""
        for op in self.operations:
            inner = (found for block in op.blocks for found in block.walk())
            for found in (op, *inner) if op.blocks else (op,):
                yield found.within(self.wires) if self.wires else found
