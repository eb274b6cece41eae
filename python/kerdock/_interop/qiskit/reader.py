"""Reads Qiskit's circuits, judging each operation by what it does."""

from __future__ import annotations

import functools
import math
import numbers
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from kerdock import _core
from kerdock._interop.device import Wires
from kerdock._interop.program import (
    MAX_NESTING,
    WITHOUT_LAYOUT,
    NotCliffordError,
    Operation,
    Program,
    Role,
    composite,
    of_matrix,
    refusal,
)
from kerdock._interop.standard import codes_of_matrix, codes_of_tableau
from kerdock._support import bits as _bits
from kerdock._support.arguments import comes_from, qubit_count
from kerdock._support.extras import require

MAX_MATRIX_QUBITS = 8
# The limits of one gate's definition: its depth, the definitions in it, and its gates.
MAX_DEPTH, MAX_DEFINITIONS, MAX_GATES = 100, 10**4, 10**6
_SETTINGS_OF_BLOCKS = ("name", "condition", "target", "duration", "unit", "annotations")


class _TooLargeError(ValueError):
    pass


@functools.cache
def standard_gates() -> dict[str, Any]:
    return dict(require("qiskit.circuit.library").get_standard_gate_name_mapping())


def is_standard(operation: Any) -> bool:
    """Whether it is the Qiskit gate that its name says. A user's gate may borrow a name."""
    known = standard_gates().get(operation.name)
    return known is not None and getattr(operation, "base_class", None) is known.base_class


def is_circuit(value: object) -> bool:
    return comes_from(value, "qiskit", "QuantumCircuit")


def read_tableau(value: Any) -> _core.Tableau | None:
    """None if it is not a Qiskit Clifford."""
    if not comes_from(value, "qiskit", "Clifford"):
        return None
    m = qubit_count(value.num_qubits, "the number of qubits")
    blocks = value.destab_x, value.destab_z, value.stab_x, value.stab_z
    return _core.Tableau(m, _bits.pack(np.vstack([*blocks, value.phase.reshape(2, m)])).tobytes())


def _commute(operator: Any) -> bool:
    """Whether all terms of an operator of Qiskit do, or of a list of them."""
    sums = operator if isinstance(operator, list) else [operator]
    convert = require("qiskit.quantum_info").SparsePauliOp
    sums = [
        term if hasattr(term, "paulis") else convert.from_sparse_observable(term) for term in sums
    ]
    x = np.vstack([term.paulis.x[term.coeffs != 0] for term in sums])
    z = np.vstack([term.paulis.z[term.coeffs != 0] for term in sums])
    crossings = _bits.product(x, z.T)
    return bool((crossings == crossings.T).all())


def _permutation_swaps(pattern: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Swaps after which qubit k holds what qubit `pattern[k]` held."""
    wanted = list(map(int, pattern))
    held, places = list(range(len(wanted))), list(range(len(wanted)))
    for place, state in enumerate(wanted):
        if (other := places[state]) != place:
            held[other], places[held[place]] = held[place], other
            yield place, other


def definition_of(operation: Any) -> Any:
    """A circuit that equals it, global phase included, or None if it has no parts."""
    if comes_from(operation, "qiskit", "Clifford"):
        return operation.to_circuit()
    if comes_from(operation, "qiskit", "PermutationGate"):
        circuit = require("qiskit").QuantumCircuit(operation.num_qubits)
        for pair in _permutation_swaps(operation.pattern):
            circuit.swap(*pair)
        return circuit
    if comes_from(operation, "qiskit", "BoxOp"):
        return operation.body
    is_whole = comes_from(operation, "qiskit", "UnitaryGate") or is_standard(operation)
    return None if is_whole else getattr(operation, "definition", None)


def _unlike_a_gate(operation: Any) -> tuple[Role, str] | None:
    """The role of an operation whose matrix is not to be asked for, and the cause."""
    is_flow = comes_from(operation, "qiskit", "ControlFlowOp") and operation.name != "box"
    if is_flow or getattr(operation, "_condition", None):
        return Role.OPAQUE, "it has a classical condition or loop"
    if operation.name in ("measure", "reset", "initialize"):
        is_plain = comes_from(operation, "qiskit", "Reset") and not operation.label
        role = Role.RESET if is_plain else Role.OPAQUE
        kind = "measurement" if operation.name == "measure" else "reset"
        return role, f"it is a {kind}, and not a Clifford gate"
    if operation.num_clbits or operation.name in ("kraus", "quantum_channel"):
        return Role.OPAQUE, "it is noise or uses classical bits, and is not a Clifford gate"
    if comes_from(operation, "qiskit", "PauliEvolutionGate") and not _commute(operation.operator):
        return Role.GATE, "its terms do not commute, so no circuit of its parts equals it"
    if getattr(operation, "is_parameterized", bool)():
        return Role.GATE, "it has a parameter without a value"
    return None


def _key(instruction: Any, operation: Any) -> object:
    """The same for standard instructions that do the same, or None if that is not plain to see."""
    # Before version 2 of Qiskit, any instruction may have a condition.
    if getattr(operation, "_condition", None):
        return None
    if instruction.is_standard_gate():
        return type(operation), instruction.name, instruction.label, *instruction.params
    if (name := instruction.name) in ("barrier", "measure", "reset"):
        return type(operation), name, instruction.label
    if name == "delay" and isinstance(
        duration := getattr(operation, "duration", None), int | float
    ):
        return type(operation), instruction.label, duration, operation.unit
    return None


class Reader:
    """One with a `limit` is strict: it refuses whatever is not a Clifford, and counts its gates.

    If it `keeps_barriers`, a box with a label, a duration or an annotation is fixed.
    """

    def __init__(self, limit: int | None = None, keeps_barriers: bool = False) -> None:
        self._is_strict, self._left = limit is not None, limit or 0
        self._keeps_barriers = keeps_barriers
        # By its id, each of a program's own gates, which is held so that the id stays its own.
        self._own: dict[int, tuple[Any, Operation]] = {}
        self._known: dict[object, Operation] = {}
        self._definitions = self._gates = 0

    def program(self, circuit: Any, nesting: int = 0) -> Program:
        if nesting > MAX_NESTING:
            raise ValueError(f"the program nests blocks more than {MAX_NESTING} deep")
        operations = list(self._operations(circuit, nesting, 0))
        width = qubit_count(max(circuit.num_qubits, 1), "the number of qubits")
        return Program(width, operations, source=circuit, is_placed=circuit.layout is not None)

    def _operations(self, circuit: Any, nesting: int, depth: int) -> Iterator[Operation]:
        places = {qubit: place for place, qubit in enumerate(circuit.qubits)}
        for position, instruction in enumerate(circuit.data):
            wires = tuple(map(places.__getitem__, instruction.qubits))
            if not depth:
                self._definitions = self._gates = 0
            operation = instruction.operation
            if (op := self._known.get(key := _key(instruction, operation))) is None:
                if hasattr(operation, "blocks") and not self._is_strict and not depth:
                    yield self._block(instruction, wires, nesting)
                    continue
                op = self._operation(operation, depth)
                if key is not None and op.name:
                    self._known[key] = op
            op = op.on(wires, instruction)
            self._left -= 1
            if self._is_strict and self._left < 0:
                raise _TooLargeError("the circuit is too long once its gates are expanded")
            if self._is_strict and op.codes is None:
                where = f"instruction {position}, counting from 0, on qubits {list(wires)}"
                raise NotCliffordError(refusal(op, where))
            yield op

    def _block(self, instruction: Any, wires: Wires, nesting: int) -> Operation:
        operation = instruction.operation
        inner = (self.program(block, nesting + 1) for block in operation.blocks)
        is_fixed = self._is_fixed(operation)
        blocks = tuple(block._replace(wires=wires, is_fixed=is_fixed) for block in inner if wires)
        return Operation(wires, instruction, Role.BLOCK, label=operation.name, blocks=blocks)

    def _is_fixed(self, operation: Any) -> bool:
        if not self._keeps_barriers or not comes_from(operation, "qiskit", "BoxOp"):
            return False
        is_marked = operation.label or getattr(operation, "annotations", ())
        return bool(is_marked) or operation.duration is not None

    def _operation(self, operation: Any, depth: int) -> Operation:
        if not is_standard(operation):
            named = Operation((), label=operation.name)
            # Inside a definition, every call counts against the limits.
            if depth or self._is_strict:
                return self._found(operation, depth, named)
            if id(operation) not in self._own:
                self._own[id(operation)] = operation, self._found(operation, depth, named)
            return self._own[id(operation)][1]
        params, unit = operation.params, operation.unit if operation.name == "delay" else ""
        are_numbers = all(
            isinstance(p, numbers.Real) or getattr(p, "parameters", 1) == set() for p in params
        )
        angles = tuple(p if unit else float(p) for p in params) if are_numbers else ()
        if not all(map(math.isfinite, angles)) and not self._is_strict:
            raise ValueError(f"{operation.name} has an angle that is no finite number")
        named = Operation((), name=operation.name, params=angles, unit=unit, label=operation.label)
        return self._found(operation, depth, named)

    def _found(self, operation: Any, depth: int, named: Operation) -> Operation:
        if comes_from(operation, "qiskit", "Barrier"):
            return Operation((), None, Role.PAUSE, (), name="barrier", label=operation.label)
        if named.unit:
            return named._replace(role=Role.PAUSE, codes=())
        if unlike := _unlike_a_gate(operation):
            inside = getattr(operation, "definition", None) if operation.num_clbits else None
            is_joint = operation.name == "initialize" or (inside and inside.num_nonlocal_gates())
            joins = (tuple(range(operation.num_qubits)),) * bool(is_joint)
            return named._replace(role=unlike[0], fault=unlike[1], joins=joins)
        if not operation.num_qubits:
            return named._replace(codes=(), phase=sum(named.params))
        try:
            op = self._gate(operation, depth)
        except _TooLargeError:
            if depth or self._is_strict:
                raise
            op = Operation((), None, Role.GATE)
        is_evolution = comes_from(operation, "qiskit", "PauliEvolutionGate")
        is_labelled = getattr(operation, "label", None) and not is_evolution
        if (is_labelled or self._is_fixed(operation)) and op.role is not Role.OPAQUE:
            op = op.fenced()
        return op._replace(name=named.name, params=named.params, label=named.label)

    def _gate(self, operation: Any, depth: int) -> Operation:
        size, fault = operation.num_qubits, "it is not a Clifford"
        if self._is_strict and (tableau := read_tableau(operation)):
            return Operation((), None, Role.CLIFFORD, codes_of_tableau(tableau))
        if (definition := definition_of(operation)) is not None:
            self._definitions, self._gates = self._definitions + 1, self._gates + len(definition)
            if depth >= MAX_DEPTH or self._definitions > MAX_DEFINITIONS or self._gates > MAX_GATES:
                raise _TooLargeError(
                    f"a gate is too long once it is expanded: its definitions may nest {MAX_DEPTH} "
                    f"deep, and hold {MAX_DEFINITIONS} others and {MAX_GATES} gates"
                )
            try:
                # A gate of a definition is spelled anew, and a pause is written as it was.
                parts = [
                    op if op.role is Role.PAUSE else op.on(op.qubits)
                    for op in self._operations(definition, 0, depth + 1)
                ]
                return composite(size, parts, float(definition.global_phase))
            except NotCliffordError as error:
                # Its parts need not be Cliffords for the whole to be one.
                if size > MAX_MATRIX_QUBITS:
                    return Operation((), fault=error.args[0])
        if size > (MAX_MATRIX_QUBITS if self._is_strict else 2):
            fault = f"a gate given as a matrix may have at most {MAX_MATRIX_QUBITS} qubits"
            is_gate = comes_from(operation, "qiskit", "Gate", "AnnotatedOperation")
            return Operation((), None, Role.GATE if is_gate else Role.OPAQUE, fault=fault)
        try:
            matrix = require("qiskit.quantum_info").Operator(operation).data
        except (require("qiskit").QiskitError, TypeError):
            role = Role.GATE if comes_from(operation, "qiskit", "Gate") else Role.OPAQUE
            return Operation(
                (), None, role, fault="it has no unitary matrix, so it is not a Clifford gate"
            )
        if size <= 2:
            return of_matrix(matrix)
        return Operation((), None, Role.GATE, codes_of_matrix(matrix), fault=fault)


def identity(op: Operation) -> object:
    """What two fences have in common if they are the same. It leaves out blocks that may change."""
    instruction: Any = op.source
    if op.name and op.role is not Role.PAUSE:
        return op.label, instruction
    if op.name and (op.params or not op.unit):
        # A pause may come from a definition, where it had other qubits.
        return op.name, op.label, op.qubits, op.params, op.unit
    operation = instruction.operation
    label = getattr(operation, "label", None)
    if not op.blocks or op.blocks[0].is_fixed:
        return op.qubits, label, instruction.clbits, operation
    settings = [getattr(operation, name, None) for name in _SETTINGS_OF_BLOCKS]
    loop = [param for param in operation.params if not is_circuit(param)]
    cases = [values for values, _ in getattr(operation, "cases_specifier", tuple)()]
    bits = [(block.qubits, block.clbits) for block in operation.blocks]
    return op.qubits, label, instruction.clbits, settings, loop, cases, bits


def read_cliffords(circuit: Any, limit: int) -> Program | None:
    """From a circuit or from one gate; None if it is neither."""
    if comes_from(circuit, "qiskit", "Instruction"):
        gate, make = circuit, require("qiskit").QuantumCircuit
        circuit = make(gate.num_qubits, gate.num_clbits)
        circuit.append(gate, circuit.qubits, circuit.clbits)
    if not is_circuit(circuit):
        return None
    qubit_count(circuit.num_qubits, "the number of qubits")
    return Reader(limit).program(circuit)


def read_layout(circuit: Any) -> tuple[tuple[int, ...], tuple[int, ...]] | None:
    """If it was transpiled, where each qubit of the user's circuit starts and where it ends."""
    if (layout := circuit.layout) is None:
        return None
    try:
        ends = tuple(layout.final_index_layout())
    except AttributeError:
        # Qiskit fails on its own layout for OpenQASM's physical qubits, which moves none of them.
        return (*range(circuit.num_qubits),), (*range(circuit.num_qubits),)
    return tuple(layout.initial_index_layout()[: len(ends)]), ends


def check_layout(program: Program) -> None:
    if any(order != (*range(len(order)),) for order in read_layout(program.source) or ()):
        raise ValueError(
            "the circuit's layout permutes its qubits, so its gates differ from those that were "
            "transpiled; pass those, or use shorten_program, which keeps a layout, or to read the "
            f"gates as they stand, {WITHOUT_LAYOUT}"
        )


def read_definition(clifford: Any) -> Program:
    """Qiskit's own circuit of a Clifford, by which it defines the global phase."""
    circuit = clifford.to_circuit()
    return Reader().program(circuit)._replace(phase=float(circuit.global_phase))
