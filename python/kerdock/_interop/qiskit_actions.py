"""What each of Qiskit's operations does, with its global phase."""

from __future__ import annotations

import cmath
import functools
import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from kerdock import _core
from kerdock._algebra.dense import Dense
from kerdock._interop import frameworks
from kerdock._interop import gates as _gates
from kerdock._interop.importing import MAX_OPERATIONS, QiskitReader, is_standard
from kerdock._interop.unitaries import one_qubit_kind
from kerdock._support.arguments import comes_from
from kerdock._support.extras import require


class Action(NamedTuple):
    """Of an operation on one or two qubits."""

    matrix: Dense
    # If it is a Clifford: our gates, and the angle by which it leads their standard spelling.
    codes: tuple[int, ...] | None = None
    phase: float = 0.0

    @property
    def is_diagonal(self) -> bool:
        return not (np.abs(self.matrix - np.diag(self.matrix.diagonal())) > 1e-12).any()


@functools.lru_cache(maxsize=4096)
def spelled_matrix(size: int, codes: tuple[int, ...]) -> Dense:
    circuit = frameworks.to_qiskit(_core.Circuit(size, _gates.to_bytes(codes)))
    matrix: Dense = require("qiskit.quantum_info").Operator(circuit).data
    return matrix


def with_codes(matrix: Dense, codes: tuple[int, ...] | None) -> Action:
    if codes is None:
        return Action(matrix)
    spelled = spelled_matrix(len(matrix) // 2, codes)
    phase = cmath.phase(np.vdot(spelled, matrix))
    # An angle with six decimals is a Clifford, but a tiny rotation was meant, as in a Fourier
    # transform.
    is_idle = np.allclose(spelled, spelled[0, 0] * np.eye(len(matrix)))
    if is_idle and np.abs(matrix - cmath.exp(1j * phase) * spelled).max() > 1e-12:
        return Action(matrix)
    return Action(matrix, codes, phase)


def of_matrix(matrix: Dense) -> Action:
    """For one qubit. The code of a gate on qubit 0 is its kind."""
    kind = one_qubit_kind(matrix)
    return with_codes(matrix, None if kind is None else (kind,))


class Actions:
    def __init__(self) -> None:
        self.reader = QiskitReader(MAX_OPERATIONS)
        self._known: dict[tuple[Any, ...], Action | None] = {}

    def of(self, operation: Any) -> Action | None:
        """None unless it is a unitary on one or two qubits, whose parameters have values."""
        if not 1 <= operation.num_qubits <= 2 or getattr(operation, "condition", None):
            return None
        if not is_standard(operation) or operation.is_parameterized():
            return self._found(operation)
        key = operation.name, *operation.params
        if key not in self._known:
            self._known[key] = self._found(operation)
        return self._known[key]

    def _found(self, operation: Any) -> Action | None:
        if (
            not comes_from(operation, "qiskit", "Gate", "Clifford")
            or getattr(operation, "is_parameterized", bool)()
        ):
            return None
        source = (
            operation.to_circuit() if comes_from(operation, "qiskit", "Clifford") else operation
        )
        try:
            matrix = require("qiskit.quantum_info").Operator(source).data
        except (require("qiskit").QiskitError, TypeError):
            return None
        if operation.num_qubits == 1:
            return of_matrix(matrix)
        try:
            return with_codes(matrix, self.reader.codes(operation))
        except ValueError:
            return Action(matrix)


class Skeleton:
    """The Cliffords of a circuit without all else, which is enough to compare global phases."""

    def __init__(self, num_qubits: int) -> None:
        self._wires, self._used, self.size = list(range(num_qubits)), set[int](), num_qubits
        self._parts: list[tuple[tuple[int, ...], list[int]]] = []
        self._phases: list[float] = []

    def add(self, action: Action, qubits: Iterable[int]) -> None:
        wires = [self._wires[qubit] for qubit in qubits]
        self._parts.append((action.codes or (), wires))
        self._phases.append(action.phase)
        self._used.update(wires)

    def reset(self, qubit: int) -> None:
        """It goes on as a new qubit in |0>."""
        if self._wires[qubit] in self._used:
            self._wires[qubit], self.size = self.size, self.size + 1

    def phase_over(self, other: Skeleton) -> float:
        """For one that takes |0…0> to the same state."""
        own, others = (
            _core.Circuit.joined(max(self.size, other.size), each._parts) for each in (self, other)
        )
        return (
            math.fsum(self._phases)
            - math.fsum(other._phases)
            + math.pi / 4 * own.phase_over(others)
        )

    @staticmethod
    def of(circuit: Any, actions: Actions) -> Skeleton:
        """For a Qiskit circuit of Cliffords on one or two qubits."""
        skeleton, places = (
            Skeleton(circuit.num_qubits),
            {qubit: place for place, qubit in enumerate(circuit.qubits)},
        )
        skeleton._phases.append(float(circuit.global_phase))
        for instruction in circuit.data:
            action = actions.of(instruction.operation)
            assert action is not None
            skeleton.add(action, map(places.__getitem__, instruction.qubits))
        return skeleton
