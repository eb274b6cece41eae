"""The other libraries, each set up as favourably as its interface allows."""

import functools
from collections.abc import Iterable
from typing import Any

import kerdock as kd
import paulimer
import stim
from measure import best_time
from qiskit.synthesis import synth_clifford_greedy


@functools.cache
def stim_random_seconds(m: int) -> float:
    """Stim samples the whole Clifford group, which is larger than the design."""
    count = max(1, 2**19 // m**2)
    return best_time(lambda: [stim.Tableau.random(m) for _ in range(count)], count)


@functools.cache
def greedy_seconds(m: int) -> float:
    cliffords = [c.to_qiskit() for c in kd.random_cliffords(m, max(1, 2**15 // m**2), seed=0)]
    return best_time(lambda: list(map(synth_clifford_greedy, cliffords)), len(cliffords))


def as_paulimer(tableau: stim.Tableau) -> Any:
    images = [o for q in range(len(tableau)) for o in (tableau.x_output(q), tableau.z_output(q))]
    return paulimer.CliffordUnitary.from_preimages(
        [paulimer.DensePauli(str(image).replace("_", "I")) for image in images]
    )


def from_qiskit(circuit: Any) -> kd.Circuit:
    gates = [
        ({"sdg": "S_DAG"}.get(gate.name, gate.name.upper()), map(circuit.find_bit, gate.qubits))
        for gate in circuit.data
    ]
    return kd.Circuit(
        circuit.num_qubits, [(name, [bit.index for bit in bits]) for name, bits in gates]
    )


def greedy_circuits(cliffords: Iterable[kd.Clifford]) -> list[kd.Circuit]:
    return [from_qiskit(synth_clifford_greedy(clifford.to_qiskit())) for clifford in cliffords]


def stim_circuit(clifford: kd.Clifford) -> kd.Circuit:
    gates = [
        (instruction.name, [target.value for target in group])
        for instruction in clifford.to_stim().to_circuit("elimination")
        for group in instruction.target_groups()
    ]
    return kd.Circuit(clifford.num_qubits, gates)
