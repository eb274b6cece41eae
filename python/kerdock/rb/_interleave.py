"""The gate of an interleaved experiment."""

from typing import Any

from kerdock import _core
from kerdock._algebra.circuit import Circuit
from kerdock._algebra.clifford import as_clifford
from kerdock._algebra.frameworks import standard_words
from kerdock._algebra.gates import GATE_NAMES
from kerdock._designs.element import Element
from kerdock._logical.code import StabilizerCode
from kerdock._support.arguments import comes_from


def _unsupported(name: str) -> ValueError:
    return ValueError(
        f"cannot keep {name} gate for gate: a circuit may hold one-qubit Cliffords, CX, CZ and "
        "SWAP. To have it synthesised, pass its Clifford or tableau"
    )


def _gates_of_stim(circuit: Any) -> list[tuple[str, list[int]]]:
    gates = []
    for instruction in circuit.flattened():
        if instruction.name in ("TICK", "QUBIT_COORDS"):
            continue
        groups = instruction.target_groups()
        if instruction.name not in GATE_NAMES or not all(
            t.is_qubit_target for g in groups for t in g
        ):
            raise _unsupported(instruction.name)
        gates += [(instruction.name, [target.value for target in group]) for group in groups]
    return gates


def _gates_of_qiskit(circuit: Any) -> list[tuple[str, list[int]]]:
    names = {words[0]: name for name, words in standard_words().items() if len(words) == 1}
    names["sxdg"] = "SQRT_X_DAG"
    gates = []
    for instruction in circuit.data:
        name = instruction.operation.name
        if name in names:
            gates.append((names[name], [circuit.find_bit(q).index for q in instruction.qubits]))
        elif name != "barrier":
            raise _unsupported(name)
    return gates


def _as_circuit(gate: Any, m: int) -> Circuit | None:
    if comes_from(gate, "stim", "Circuit"):
        # Stim's circuits do not count idle qubits at the end.
        return Circuit(max(m, gate.num_qubits), _gates_of_stim(gate))
    if comes_from(gate, "qiskit", "QuantumCircuit"):
        return Circuit(gate.num_qubits, _gates_of_qiskit(gate))
    return gate if isinstance(gate, Circuit) else None


def interleaved_block(
    gate: Any, m: int, code: StabilizerCode | None, free_swaps: bool
) -> tuple[Circuit, _core.Tableau]:
    """The block to run, and its action on the design's m qubits."""
    circuit = _as_circuit(gate, m)
    clifford = as_clifford("interleave", gate if circuit is None else circuit)
    if code is not None and circuit is not None and circuit.num_qubits == code.n:
        action = code._native.logical_action(clifford._native)
        if action is None:
            raise ValueError("the interleaved circuit does not keep the code space, signs included")
        if free_swaps:
            raise ValueError(
                "free_swaps would move the code from under a physical interleaved circuit"
            )
        return circuit, action
    if clifford.num_qubits != m:
        physical = f", or be a circuit on the code's {code.n}" if code else ""
        raise ValueError(f"interleave must act on {m} qubits{physical}; got {clifford.num_qubits}")
    operation = gate if isinstance(gate, Element) else clifford
    if code is not None:
        return code.lift(operation, free_swaps=free_swaps), clifford._native
    # Its swaps are paid for, since it may not move its qubits.
    return operation.circuit() if circuit is None else circuit, clifford._native
