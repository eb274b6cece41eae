"""Reads Qiskit's Paulis, channels, matrices and states."""

import itertools
import numbers
from typing import Any

import numpy as np

from kerdock._interop.qiskit.reader import MAX_DEPTH, read_layout
from kerdock._support import bits as _bits
from kerdock._support.arguments import Dense, comes_from
from kerdock._support.extras import require

_MOST_SIMULATED = 20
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


def read_density_matrix(value: object) -> Dense | None:
    """None if it is none. Any other matrix of Qiskit's would pass for a stack of vectors."""
    if isinstance(value, np.ndarray):
        return None
    if comes_from(value, "qiskit", "DensityMatrix"):
        return np.asarray(value)
    items = value if isinstance(value, list | tuple) else [value]
    if any(comes_from(item, "qiskit", "BaseOperator", "DensityMatrix") for item in items[:1]):
        raise TypeError("states must be vectors or one DensityMatrix, got other matrices")
    return None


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


def _unplaced(circuit: Any) -> tuple[Any, int]:
    """A transpiled circuit with each qubit at the number that it had before, and their count.

    The device's other qubits follow them if they are used, and are otherwise left out.
    """
    if (layout := read_layout(circuit)) is None:
        return circuit, circuit.num_qubits
    steps = [step for step in circuit.data if step.operation.name not in ("barrier", "delay")]
    ends = [circuit.qubits[index] for index in layout[1]]
    qubits = list(dict.fromkeys([*ends, *(qubit for step in steps for qubit in step.qubits)]))
    unplaced = require("qiskit").QuantumCircuit(qubits, circuit.clbits)
    for step in steps:
        unplaced.append(step)
    return unplaced, len(ends)


def operation_of_state(value: Any) -> Any:
    """The Clifford of a StabilizerState, or a circuit after its layout. All else comes back."""
    if comes_from(value, "qiskit", "StabilizerState"):
        return value.clifford
    if not comes_from(value, "qiskit", "QuantumCircuit"):
        return value
    circuit, size = _unplaced(value)
    if circuit.num_qubits > size:
        raise ValueError("the state was routed through other qubits; pass it before transpiling")
    return circuit


def _check_is_pure(circuit: Any, used: set[Any], depth: int = 0) -> None:
    """Qiskit would simulate a reset by drawing one outcome. `used` are no longer fresh."""
    for step in circuit.data:
        operation, touched = step.operation, [qubit in used for qubit in step.qubits]
        if operation.name == "reset" or (operation.name == "initialize" and any(touched)):
            raise ValueError(
                f"a target must make one pure state, and its {operation.name} may not; leave that "
                "out, or pass the state's vector"
            )
        is_open = operation.name != "initialize" and not comes_from(operation, "qiskit", "Gate")
        if is_open and depth < MAX_DEPTH and (inner := getattr(operation, "definition", None)):
            _check_is_pure(inner, set(itertools.compress(inner.qubits, touched)), depth + 1)
        used.update(step.qubits if operation.name != "barrier" else ())


def read_vector(value: Any, num_qubits: int) -> Dense | None:
    """The amplitudes of a Statevector, or of what a circuit makes; None for anything else."""
    if comes_from(value, "qiskit", "Statevector"):
        return np.asarray(value.data)
    if not comes_from(value, "qiskit", "QuantumCircuit"):
        return None
    circuit, size = _unplaced(value)
    if size != num_qubits:
        raise ValueError(f"expected a target on {num_qubits} qubits, got {size}")
    if circuit.num_qubits > _MOST_SIMULATED:
        raise ValueError("the target was routed through many qubits; pass it before transpiling")
    _check_is_pure(circuit, set())
    try:
        # Routing leaves the device's other qubits in their zero state.
        return np.asarray(require("qiskit.quantum_info").Statevector(circuit).data[: 1 << size])
    except (require("qiskit").QiskitError, TypeError) as error:
        raise ValueError(f"the circuit does not make one pure state: {error}") from None
