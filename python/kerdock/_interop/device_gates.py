"""Circuits in a device's own gates.

The core picks the direction of each two-qubit gate and the one-qubit Cliffords between them, and
Qiskit's transpiler translates those 24 Cliffords once for each basis.
"""

import functools
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from kerdock import _core
from kerdock._interop import frameworks
from kerdock._support.extras import require
from kerdock._synthesis import gates

# The core's kinds, the preferred first.
TWO_QUBIT_KINDS = {"cz": gates.KINDS["CZ"], "ecr": _core.ECR_KIND, "cx": gates.KINDS["CX"]}


def _translated(basis: frozenset[str]) -> list[list[Any]]:
    qiskit, count = require("qiskit"), gates.FIRST_TWO_QUBIT_KIND
    all_gates = [(name, [qubit]) for qubit, name in enumerate(gates.GATE_NAMES[:count])]
    circuit = frameworks.to_qiskit(_core.Circuit(count, gates.encode(count, all_gates[1:])))
    try:
        translated = qiskit.transpile(circuit, basis_gates=sorted(basis), optimization_level=1)
    except qiskit.QiskitError as error:
        raise ValueError(
            f"the one-qubit gates {sorted(basis)} do not make every Clifford"
        ) from error
    templates: list[list[Any]] = [[] for _ in range(count)]
    for instruction in translated.data:
        templates[translated.find_bit(instruction.qubits[0]).index].append(instruction)
    return templates


@functools.lru_cache(maxsize=16)
def _templates(basis: frozenset[str]) -> list[list[Any]]:
    def pulses(word: list[Any]) -> int:
        return sum(instruction.name != "rz" for instruction in word)

    # Qiskit counts gates, and so prefers x then sx to one sx between two free rotations.
    bases = [basis, basis - {"x"}] if {"rz", "sx", "x"} <= basis else [basis]
    words = [min(ways, key=pulses) for ways in zip(*map(_translated, bases), strict=True)]
    return words + [frameworks.qiskit_templates([name]) for name in ("cx", "cz", "swap", "ecr")]


class Translator:
    """`pairs` names the gate of each directed pair of our qubits, which stand on Qiskit's
    `wires`."""

    def __init__(
        self, basis: Collection[str], pairs: Mapping[tuple[int, int], str], wires: Sequence[Any]
    ) -> None:
        standard = require("qiskit.circuit.library").get_standard_gate_name_mapping()
        unitary = set(standard) - {"measure", "reset", "delay"}
        one_qubit = frozenset(
            name for name in basis if name in unitary and standard[name].num_qubits == 1
        )
        self._instructions = frameworks.Instructions(_templates(one_qubit), wires)
        self._kinds = {pair: TWO_QUBIT_KINDS[name] for pair, name in pairs.items()}

    def blocks(self, circuits: _core.CircuitList) -> list[Iterator[Any]]:
        """Qiskit's instructions for each circuit."""
        return list(map(self._instructions.of, _core.native_gates(circuits, self._kinds)))
