"""A user's own Qiskit gate as plain values, which any version of Qiskit can be given again."""

from __future__ import annotations

import numbers
from typing import Any

import numpy as np

from kerdock._interop.qiskit.reader import definition_of, is_standard, standard_gates
from kerdock._support.arguments import comes_from
from kerdock._support.extras import require


def described(operation: Any) -> dict[str, Any]:
    """A standard gate is its name and angles. Any other also has its parts, or else its matrix."""
    label, angles = getattr(operation, "label", None), getattr(operation, "params", [])
    entry = {"name": operation.name, "size": operation.num_qubits, "label": label}
    entry["angles"] = [float(angle) for angle in angles if isinstance(angle, numbers.Real)]
    if comes_from(operation, "qiskit", "Delay"):
        return entry | {"unit": operation.unit}
    if is_standard(operation) or comes_from(operation, "qiskit", "Barrier"):
        return entry
    if (definition := definition_of(operation)) is None:
        matrix = require("qiskit.quantum_info").Operator(operation).data
        return entry | {"matrix": [matrix.real.tolist(), matrix.imag.tolist()]}
    parts = [
        [described(part.operation), [definition.find_bit(qubit).index for qubit in part.qubits]]
        for part in definition.data
    ]
    return entry | {"parts": parts, "phase": float(definition.global_phase)}


def rebuilt(entry: dict[str, Any]) -> Any:
    tools = require("qiskit.circuit")
    name, size, label = entry["name"], entry["size"], entry["label"]
    if "unit" in entry:
        return tools.Delay(entry["angles"][0], entry["unit"])
    if "matrix" not in entry and "parts" not in entry:
        if name == "barrier":
            return tools.Barrier(size, label)
        return standard_gates()[name].base_class(*entry["angles"], label=label)
    definition = tools.QuantumCircuit(size, global_phase=entry.get("phase", 0))
    if "matrix" in entry:
        real, imaginary = np.array(entry["matrix"])
        unitary = require("qiskit.circuit.library").UnitaryGate(real + 1j * imaginary, label=label)
        if name == "unitary":
            return unitary
        definition.append(unitary, range(size))
    for part, qubits in entry.get("parts", ()):
        definition.append(rebuilt(part), qubits)
    if all(isinstance(part.operation, tools.Gate) for part in definition.data):
        gate = tools.Gate(name, size, entry["angles"], label=label)
    else:
        gate = tools.Instruction(name, size, 0, entry["angles"], label=label)
    gate.definition = definition
    return gate
