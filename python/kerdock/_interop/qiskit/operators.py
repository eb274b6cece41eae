"""Reads Qiskit's Paulis, channels, matrices and states."""

import numbers
from typing import Any

import numpy as np

from kerdock._support import bits as _bits
from kerdock._support.arguments import Dense, comes_from
from kerdock._support.extras import require

# The number of qubits, the X bits, the Z bits, and the power of i.
PauliBits = tuple[int, int, int, int]


def read_terms(value: Any) -> tuple[list[PauliBits], Any] | None:
    """The Paulis and coefficients of a Pauli, a list or a sum; None for anything else."""
    if not comes_from(value, "qiskit", "BasePauli", "SparsePauliOp", "SparseObservable"):
        return None
    convert = require("qiskit.quantum_info").SparsePauliOp
    if comes_from(value, "qiskit", "SparseObservable"):
        value = convert.from_sparse_observable(value)
    paulis = getattr(value, "paulis", value)
    xs, zs = (_bits.pack(np.atleast_2d(half)) for half in (paulis.x, paulis.z))
    # Qiskit's phase counts factors of -i.
    rows = zip(xs, zs, (-np.atleast_1d(paulis.phase) % 4).tolist(), strict=True)
    n, number = paulis.num_qubits, int.from_bytes
    terms = [(n, number(x, "little"), number(z, "little"), phase) for x, z, phase in rows]
    return terms, getattr(value, "coeffs", np.ones(len(terms)))


def is_matrix(value: object) -> bool:
    return comes_from(value, "qiskit", "Operator", "DensityMatrix")


def is_dense(value: Any) -> bool:
    """Whether it holds amplitudes or a matrix's entries, and not Paulis."""
    first = (
        value[0]
        if isinstance(value, list | tuple | np.ndarray) and np.iterable(value) and len(value)
        else None
    )
    return (
        is_matrix(value)
        or comes_from(value, "qiskit", "Statevector")
        or isinstance(first, numbers.Number)
    )


def read_channel(value: Any) -> tuple[tuple[int, ...], Any] | None:
    """A channel's dimensions, and what makes its Pauli transfer matrix; None for anything else."""
    value = value.to_quantumchannel() if hasattr(value, "to_quantumchannel") else value
    if not comes_from(value, "qiskit", "QuantumChannel", "Operator"):
        return None
    return tuple(value.dim), lambda: require("qiskit.quantum_info").PTM(value).data


def operation_of_state(value: Any) -> Any:
    """The Clifford of a StabilizerState. Anything else comes back as it is."""
    return value.clifford if comes_from(value, "qiskit", "StabilizerState") else value


def is_circuit_on(value: Any, num_qubits: int) -> bool:
    return comes_from(value, "qiskit", "QuantumCircuit") and value.num_qubits == num_qubits


def read_vector(value: Any) -> Dense | None:
    """The amplitudes of a Statevector, or of what a circuit makes; None for anything else."""
    if not comes_from(value, "qiskit", "Statevector", "QuantumCircuit"):
        return None
    try:
        return np.asarray(require("qiskit.quantum_info").Statevector(value).data)
    except (require("qiskit").QiskitError, TypeError) as error:
        raise ValueError(f"the circuit does not make one pure state: {error}") from None
