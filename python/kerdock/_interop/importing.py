"""Reads Stim's and Qiskit's circuits, judging each operation by what it does."""

from __future__ import annotations

import functools
import warnings
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop import unitaries
from kerdock._interop.frameworks import standard_gates
from kerdock._support import bits as _bits
from kerdock._support.arguments import comes_from, qubit_count, show
from kerdock._support.extras import require

MAX_OPERATIONS = 10**7
_ADVICE = "; shorten_program keeps whatever is not one"
_STIM_REMARKS = ("QUBIT_COORDS", "SHIFT_COORDS")


class Operation(NamedTuple):
    """One operation of a user's circuit, and our gates that do the same on qubits 0, 1, ..."""

    # Stim's name for it, or Qiskit's object.
    source: Any
    qubits: tuple[int, ...]
    codes: tuple[int, ...]
    # Stim's tag.
    tag: str = ""


class Program(NamedTuple):
    num_qubits: int
    operations: Iterable[Operation]

    def native(self) -> _core.Circuit:
        return _core.Circuit.joined(
            self.num_qubits, [(op.codes, op.qubits) for op in self.operations]
        )


def _shortest(tableau: _core.Tableau) -> tuple[int, ...]:
    if tableau == _core.Circuit(2, _gates.encode(2, [("SWAP", (0, 1))])).tableau():
        return (_gates.code("SWAP", (0, 1)),)
    return tuple(_gates.codes(_core.synthesize(tableau)))


def native_of_stim_tableau(tableau: Any) -> _core.Tableau:
    m = qubit_count(len(tableau), "the number of qubits")
    return _core.Tableau(
        m, b"".join(array.tobytes() for array in tableau.to_numpy(bit_packed=True))
    )


@functools.lru_cache(maxsize=1024)
def stim_codes(text: str) -> tuple[int, ...]:
    """For one gate on qubits 0, 1, ..."""
    name, *targets = text.split()
    if name in _gates.GATE_NAMES:
        return (_gates.code(name, range(len(targets))),)
    return _shortest(native_of_stim_tableau(require("stim").Circuit(text).to_tableau()))


def _stim_size(circuit: Any, depth: int = 0) -> int:
    """The number of targets once all is expanded, which is found without expanding."""
    if depth > 50:
        raise ValueError("the circuit nests REPEAT more than 50 deep")
    return sum(
        item.repeat_count * max(_stim_size(item.body_copy(), depth + 1), 1)
        if item.name == "REPEAT"
        else max(len(item.targets_copy()), 1)
        for item in circuit
    )


def stim_operation(name: str, group: list[Any]) -> Operation:
    """A unitary gate on one group of its targets."""
    qubits = tuple(dict.fromkeys(target.qubit_value for target in group))
    if group[0].pauli_type == "I":
        return Operation(name, qubits, stim_codes(" ".join([name, *map(str, range(len(qubits)))])))
    factors = (
        "!" * t.is_inverted_result_target + f"{t.pauli_type}{qubits.index(t.qubit_value)}"
        for t in group
    )
    text = f"{name} {'*'.join(factors)}"
    return Operation(text, qubits, stim_codes(text))


def _stim_operations(circuit: Any) -> Iterator[Operation]:
    stim = require("stim")
    for position, instruction in enumerate(circuit.flattened()):
        name, data = instruction.name, stim.gate_data(instruction.name)
        if name == "TICK":
            yield Operation(name, (), (), instruction.tag)
        if name == "TICK" or name in _STIM_REMARKS:
            continue
        where = f"cannot keep {name} (instruction {position}, counting from 0)"
        if not data.is_unitary:
            kind = (
                "a measurement"
                if data.produces_measurements
                else "noise"
                if data.is_noisy_gate
                else "not unitary"
            )
            raise ValueError(f"{where}: it is {kind}, and not a Clifford gate{_ADVICE}")
        for group in instruction.target_groups():
            if any(target.qubit_value is None for target in group):
                raise ValueError(f"{where}: it has a classical condition{_ADVICE}")
            yield stim_operation(name, group)._replace(tag=instruction.tag)


def parse_stim(text: str) -> Any:
    # Without a last line end, Stim reads an unclosed [ for ever.
    return require("stim").Circuit(text + "\n")


def of_stim(circuit: Any, at_least: int = 1, limit: int = MAX_OPERATIONS) -> Program:
    """Stim does not count idle qubits at the end, so the width is `at_least`."""
    if (size := _stim_size(circuit)) > limit:
        raise ValueError(
            f"the circuit is too long: it expands to {show(size)} targets, and the limit is {limit}"
        )
    width = qubit_count(max(circuit.num_qubits, at_least), "the number of qubits")
    return Program(width, _stim_operations(circuit))


@functools.cache
def _plain_stim_gates() -> list[tuple[str, int, tuple[int, ...]]]:
    known = [(name, 0, ()) for name in ("TICK", *_STIM_REMARKS)]
    gates = [data for data in require("stim").gate_data().values() if data.is_unitary]
    sizes = [
        (data.name, 1 + data.is_two_qubit_gate) for data in gates if not data.takes_pauli_targets
    ]
    return [
        *known,
        *((name, size, stim_codes(f"{name} 0" + " 1" * (size - 1))) for name, size in sizes),
    ]


def plain_stim(circuit: Any, width: int) -> _core.Circuit | None:
    """Read by the core, which is many times as quick, if it holds only gates on plain targets."""
    return _core.Circuit.from_stim(width, str(circuit), _plain_stim_gates())


def native_of_stim(circuit: Any, at_least: int = 1) -> _core.Circuit:
    width = qubit_count(max(circuit.num_qubits, at_least), "the number of qubits")
    if (native := plain_stim(circuit, width)) is None:
        program = of_stim(circuit, at_least)
        native = plain_stim(circuit.flattened(), width) or program.native()
    return native


def _commute(operator: Any) -> bool:
    """Whether all terms of an operator of Qiskit do, or of a list of them."""
    sums = operator if isinstance(operator, list) else [operator]
    convert = require("qiskit.quantum_info").SparsePauliOp
    sums = [own if hasattr(own, "paulis") else convert.from_sparse_observable(own) for own in sums]
    x, z = (
        np.vstack([getattr(own.paulis, part)[own.coeffs != 0] for own in sums]) for part in "xz"
    )
    crossings = _bits.product(x, z.T)
    return bool((crossings == crossings.T).all())


def permutation_swaps(pattern: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Swaps after which qubit k holds what qubit `pattern[k]` held."""
    wanted = list(map(int, pattern))
    held, places = list(range(len(wanted))), list(range(len(wanted)))
    for place, state in enumerate(wanted):
        if (other := places[state]) != place:
            held[other], places[held[place]] = held[place], other
            yield place, other


def _qiskit_refusal(operation: Any) -> str | None:
    if operation.name in ("measure", "reset", "initialize"):
        kind = "measurement" if operation.name == "measure" else "reset"
        return f"it is a {kind}, and not a Clifford gate"
    if comes_from(operation, "qiskit", "PauliEvolutionGate") and not _commute(operation.operator):
        return "its terms do not commute, so no circuit of its parts equals it"
    if (comes_from(operation, "qiskit", "ControlFlowOp") and operation.name != "box") or getattr(
        operation, "condition", None
    ):
        return "it has a classical condition or loop"
    if getattr(operation, "is_parameterized", bool)():
        return "it has a parameter without a value"
    if operation.num_clbits or operation.name in ("kraus", "quantum_channel"):
        return "it is noise or uses classical bits, and is not a Clifford gate"
    return None


class QiskitReader:
    def __init__(self, limit: int) -> None:
        self._left = limit
        self._known: dict[tuple[Any, ...], tuple[int, ...]] = {}

    def operations(self, circuit: Any) -> Iterator[Operation]:
        indices = {qubit: index for index, qubit in enumerate(circuit.qubits)}
        for position, instruction in enumerate(circuit.data):
            operation = instruction.operation
            qubits = tuple(indices[qubit] for qubit in instruction.qubits)
            try:
                codes = self.codes(operation)
            except ValueError as error:
                where = f"instruction {position}, counting from 0, on qubits {list(qubits)}"
                raise ValueError(
                    f"cannot keep {show(operation.name)} ({where}): "
                    f"{error}{_ADVICE * (_ADVICE not in str(error))}"
                ) from None
            yield Operation(operation, qubits, codes)

    def codes(self, operation: Any) -> tuple[int, ...]:
        self._left -= 1
        if self._left < 0:
            raise ValueError("the circuit is too long once its gates are expanded")
        if refusal := _qiskit_refusal(operation):
            raise ValueError(refusal)
        if comes_from(operation, "qiskit", "Barrier", "Delay") or not operation.num_qubits:
            return ()
        if not is_standard(operation):
            return self._composite(operation)
        key = operation.name, *map(float, operation.params)
        if key not in self._known:
            self._known[key] = _of_matrix(operation)
        return self._known[key]

    def _composite(self, operation: Any) -> tuple[int, ...]:
        if comes_from(operation, "qiskit", "Clifford"):
            return _shortest(native_of_qiskit_clifford(operation))
        if comes_from(operation, "qiskit", "PermutationGate"):
            return tuple(_gates.code("SWAP", pair) for pair in permutation_swaps(operation.pattern))
        if comes_from(operation, "qiskit", "BoxOp"):
            return tuple(
                _gates.codes(
                    Program(operation.num_qubits, self.operations(operation.body)).native()
                )
            )
        is_matrix = comes_from(operation, "qiskit", "UnitaryGate")
        if not is_matrix and getattr(operation, "definition", None) is not None:
            try:
                parts = Program(operation.num_qubits, self.operations(operation.definition))
                return tuple(_gates.codes(parts.native()))
            except ValueError:
                # Its parts need not be Cliffords for the whole to be one.
                if self._left < 0 or operation.num_qubits > unitaries.MAX_QUBITS:
                    raise
        return _of_matrix(operation)


def is_standard(operation: Any) -> bool:
    """Whether it is the Qiskit gate that its name says. A user's gate may borrow a name."""
    known = standard_gates().get(operation.name)
    return known is not None and getattr(operation, "base_class", None) is known.base_class


def _of_matrix(operation: Any) -> tuple[int, ...]:
    if operation.num_qubits > unitaries.MAX_QUBITS:
        raise ValueError(f"a gate given as a matrix may have at most {unitaries.MAX_QUBITS} qubits")
    try:
        matrix = require("qiskit.quantum_info").Operator(operation).data
    except require("qiskit").QiskitError:
        raise ValueError("it has no unitary matrix, so it is not a Clifford gate") from None
    tableau = unitaries.tableau_of_unitary(matrix)
    if tableau is None:
        raise ValueError("it is not a Clifford")
    return _shortest(tableau)


def native_of_qiskit_clifford(clifford: Any) -> _core.Tableau:
    m = qubit_count(clifford.num_qubits, "the number of qubits")
    blocks = clifford.destab_x, clifford.destab_z, clifford.stab_x, clifford.stab_z
    rows = np.vstack([*blocks, clifford.phase.reshape(2, m)])
    return _core.Tableau(m, np.packbits(rows, axis=1, bitorder="little").tobytes())


def of_qiskit(circuit: Any, limit: int = MAX_OPERATIONS) -> Program:
    """From a circuit, or from one gate."""
    if not comes_from(circuit, "qiskit", "QuantumCircuit"):
        gate, circuit = (
            circuit,
            require("qiskit").QuantumCircuit(circuit.num_qubits, circuit.num_clbits),
        )
        circuit.append(gate, circuit.qubits, circuit.clbits)
    width, layout = qubit_count(circuit.num_qubits, "the number of qubits"), circuit.layout
    if layout is not None and any(
        own != sorted(own)
        for own in (layout.initial_index_layout(), layout.final_index_layout(False))
    ):
        warnings.warn(
            "the circuit's layout permutes its qubits, and is ignored: the gates are read as they "
            "stand on the device's qubits. shorten_program keeps the layout.",
            stacklevel=4,
        )
    return Program(width, QiskitReader(limit).operations(circuit))


def is_qiskit_program(value: object) -> bool:
    return comes_from(value, "qiskit", "QuantumCircuit", "Instruction")
