"""The other libraries, each set up as favourably as its interface allows."""

from collections.abc import Callable, Iterable, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import kerdock as kd
import paulimer
import stim
from measure import Work
from qiskit import transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Clifford
from qiskit.synthesis import synth_clifford_depth_lnn
from qiskit.transpiler import CouplingMap, generate_preset_pass_manager

_BASIS = ["cx", "rz", "sx", "x"]


class Side(NamedTuple):
    """Work to time, the items that it makes, and the circuits that its last run made."""

    work: Work
    items: int
    circuits: list[Any]


def side(make: Callable[[Any], Any], inputs: Sequence[Any]) -> Side:
    circuits: list[Any] = []

    def work() -> None:
        circuits[:] = map(make, inputs)

    return Side(work, len(inputs), circuits)


def stim_random(m: int) -> tuple[Work, int]:
    """Stim samples the whole Clifford group, which is larger than the design."""
    count = max(1, 2**18 // m**2)
    return lambda: [stim.Tableau.random(m) for _ in range(count)], count


def synthesis(operations: Iterable[Any]) -> Side:
    """Qiskit's default is optimal up to three qubits, and greedy above, which gives the fewest
    gates of its methods."""
    return side(Clifford.to_circuit, [operation.to_qiskit() for operation in operations])


def depth_lnn(cliffords: list[Any]) -> Side:
    return side(synth_clifford_depth_lnn, cliffords)


def cx_count(circuit: Any) -> int:
    """Also of the gates within gates."""
    return transpile(circuit, basis_gates=_BASIS, optimization_level=0).count_ops().get("cx", 0)


def mean_cx_count(side: Side) -> float:
    return fmean(map(cx_count, side.circuits))


def transpiled(cliffords: list[Any], edges: Iterable[tuple[int, int]]) -> Side:
    """At level 3, which may leave the qubits permuted."""
    graph = CouplingMap(list(edges))
    graph.make_symmetric()
    manager = generate_preset_pass_manager(
        3, basis_gates=_BASIS, coupling_map=graph, seed_transpiler=1
    )
    return side(lambda clifford: manager.run(clifford.to_circuit()), cliffords)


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


def qiskit_circuits(cliffords: Iterable[kd.Clifford]) -> list[kd.Circuit]:
    return [from_qiskit(clifford.to_qiskit().to_circuit()) for clifford in cliffords]


def stim_circuit(clifford: kd.Clifford) -> kd.Circuit:
    gates = [
        (instruction.name, [target.value for target in group])
        for instruction in clifford.to_stim().to_circuit("elimination")
        for group in instruction.target_groups()
    ]
    return kd.Circuit(clifford.num_qubits, gates)


def noisy_line(m: int) -> Any:
    return GenericBackendV2(
        m, ["cz", "rz", "sx", "x"], coupling_map=CouplingMap.from_line(m), seed=1
    )


def stim_from_numpy(clifford: kd.Clifford, count: int) -> tuple[Work, int]:
    a, b, c, d, xs, zs = clifford.to_numpy(bit_packed=True)
    make = stim.Tableau.from_numpy
    return lambda: [
        make(x2x=a, x2z=b, z2x=c, z2z=d, x_signs=xs, z_signs=zs) for _ in range(count)
    ], count
