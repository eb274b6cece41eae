"""Writes Qiskit's circuits, in standard gates or in a backend's own."""

from __future__ import annotations

import base64
import functools
import io
import itertools
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop.device import Device, Wires
from kerdock._interop.device_gates import Word, native_codes, words_in
from kerdock._interop.program import Operation, Program, Role
from kerdock._interop.qiskit.reader import standard_gates
from kerdock._interop.qiskit.saved_gates import rebuilt
from kerdock._interop.schedule import Schedule, map_runs
from kerdock._support.arguments import Bits
from kerdock._support.extras import require

_SYMMETRIC = ("cz", "swap", "iswap", "rxx", "ryy", "rzz")
# These are changes of frame, which no device does as a pulse.
_Z_ANGLES = {"z": math.pi, "s": math.pi / 2, "sdg": -math.pi / 2}


def _instruction(operation: Any, qubits: Iterable[Any] = (), bits: Iterable[Any] = ()) -> Any:
    return require("qiskit.circuit").CircuitInstruction(operation, list(qubits), list(bits))


@functools.lru_cache(maxsize=1024)
def _template(name: str, angles: tuple[float, ...]) -> Any:
    return _instruction(standard_gates()[name].base_class(*angles))


class _Instructions(dict[int, list[Any]]):
    """From a gate's code to Qiskit's instructions. They are kept, as making one is slow.

    `qubits` has Qiskit's object for each of ours, and `check` sees each gate when it is made.
    """

    _MOST_KEPT = 1 << 16

    def __init__(
        self,
        letters: Word | str,
        qubits: Sequence[Any],
        check: Callable[[Operation], None] | None = None,
    ) -> None:
        self._words, self._qubits, self._check = words_in(letters), qubits, check

    def __missing__(self, code: int) -> list[Any]:
        if len(self) >= self._MOST_KEPT:
            self.clear()
        kind, places = _gates.unpack(code)
        if self._check is not None:
            for name, angles in self._words[kind]:
                self._check(Operation(places, name=name, params=angles))
        qubits = [self._qubits[place] for place in places]
        self[code] = [_template(*letter).replace(qubits=qubits) for letter in self._words[kind]]
        return self[code]

    def of(self, codes: Iterable[int]) -> Iterator[Any]:
        return itertools.chain.from_iterable(map(self.__getitem__, codes))


@functools.lru_cache(maxsize=4)
def _register(size: int) -> Any:
    return require("qiskit").QuantumRegister(size, "q")


@functools.lru_cache(maxsize=4)
def _standard_instructions(size: int, wires: Sequence[int]) -> _Instructions:
    return _Instructions("qasm3", [_register(size)[wire] for wire in wires])


def _extend(circuit: Any, instructions: Iterable[Any]) -> Any:
    """Qiskit's public ways check each instruction in Python, which takes many times as long."""
    if quick := getattr(getattr(circuit, "_data", None), "extend", None):
        quick(instructions)
    else:
        for instruction in instructions:
            circuit.append(instruction)
    return circuit


def write_tableau(symplectic: Bits, signs: Bits) -> Any:
    table = np.column_stack([symplectic, signs]).astype(bool)
    return require("qiskit.quantum_info").Clifford(table, validate=False)


def write_circuit(circuit: _core.Circuit) -> Any:
    m = circuit.num_qubits
    instructions = _standard_instructions(m, range(m)).of(_gates.codes(circuit))
    return _extend(require("qiskit").QuantumCircuit(_register(m)), instructions)


def write_program(program: Program) -> Any:
    """With the registers and the layout of its source, if it has one."""
    source: Any = program.source
    make = require("qiskit").QuantumCircuit
    result = make(program.num_qubits) if source is None else source.copy_empty_like()
    result.global_phase += program.phase
    qubits = result.qubits

    def written(op: Operation) -> Any:
        instruction: Any = op.source
        if instruction is None:
            return _template(op.name, op.params).replace(qubits=[qubits[q] for q in op.qubits])
        if op.role is Role.PAUSE:
            # It may come from a definition, which has qubits of its own.
            return instruction.replace(qubits=[qubits[q] for q in op.qubits])
        if op.blocks and not op.blocks[0].is_fixed:
            operation = instruction.operation.replace_blocks(list(map(write_program, op.blocks)))
            # A switch would lose its label.
            operation.label = instruction.label
            return instruction.replace(operation=operation)
        return instruction

    _extend(result, map(written, program.operations))
    if getattr(source, "_op_start_times", None) is not None and result.data != source.data:
        # They are those of the source's instructions, and Qiskit has no public way to clear them.
        result._op_start_times = result._duration = None
    return result


def _operation(op: Operation) -> Any:
    """From an operation in plain values."""
    tools = require("qiskit.circuit")
    if op.custom:
        return rebuilt(json.loads(op.custom))
    if op.qpy:
        (holder,) = require("qiskit.qpy").load(io.BytesIO(base64.b64decode(op.qpy)))
        return holder.data[0].operation
    if op.name == "barrier":
        return tools.Barrier(len(op.qubits), op.label)
    if op.name == "delay":
        return tools.Delay(op.params[0], op.unit)
    if not op.name:
        return require("qiskit.circuit.library").UnitaryGate(op.unitary(), label=op.stim)
    return standard_gates()[op.name].base_class(*op.params, label=op.label)


def _free_name(circuit: Any, name: str) -> str:
    """It has more underscores than any like it, by which a result's reader knows it."""
    taken = (each.name for each in (*circuit.cregs, *circuit.iter_vars()))
    return max((f"{each}_" for each in taken if each.rstrip("_") == name), key=len, default=name)


class Writer:
    """Writes schedules on these of a backend's qubits, or without one on at least `size` qubits.

    `advice` says how to avoid an edge that the backend lacks.
    """

    def __init__(self, device: Device | None, wires: Wires, advice: str, size: int = 0) -> None:
        self._wires, self._advice, size = wires, advice, max(size, max(wires) + 1)
        self._device = device or Device()
        self._gate: list[Any] = []
        if device is not None:
            device.check_range([size - 1])
            device.check_qubits(wires)
            self._device = device.with_gates_of(wires)
            # A simulator's size is that of its memory, and only a device's qubits are places.
            is_placed = any(native.places for native in (device.natives or {}).values())
            size = device.size if is_placed else size
        self.register = _register(size)
        self._qubits = [self.register[wire] for wire in wires]
        if device is None:
            self._instructions = _standard_instructions(size, wires)
        else:
            self._instructions = _Instructions(self._device.letters, self._qubits, self._check)

    def _fault(self, op: Operation) -> str | None:
        return self._device.fault(op.title, op.within(self._wires).qubits, op.params, op.unit)

    def _check(self, op: Operation) -> None:
        """Every instruction that we write for a backend comes through here."""
        wires = op.within(self._wires).qubits
        if fault := self._fault(op):
            raise ValueError(f"the backend cannot run {op.title} on qubits {list(wires)}: {fault}")

    def _written(self, op: Operation, bits: Iterable[Any] = ()) -> Any:
        self._check(op)
        return _instruction(_operation(op), (self._qubits[q] for q in op.qubits), bits)

    def _as_on_backend(self, op: Operation) -> Operation:
        """The user's operation in a form that the backend has. It is never translated."""
        forms = [op]
        if op.name in _SYMMETRIC:
            forms.append(op._replace(qubits=op.qubits[::-1]))
        if op.name in _Z_ANGLES:
            forms.append(Operation(op.qubits, name="rz", params=(_Z_ANGLES[op.name],)))
        for form in forms:
            if not self._fault(form):
                return form
        advice = "; to have it translated into the backend's gates, interleave its Clifford"
        raise ValueError(
            f"the backend cannot run the interleaved {op.title} on qubits "
            f"{list(op.within(self._wires).qubits)} as it is: {self._fault(op)}"
            + advice
            * (op.name != "delay")
        )

    def _blocks(self, circuits: _core.CircuitList) -> Iterator[Iterator[Any]]:
        if self._device.natives is None:
            return map(self._instructions.of, circuits.codes())
        try:
            return map(self._instructions.of, native_codes(circuits, self._device.pairs))
        except ValueError as error:
            raise ValueError(f"{error}; {self._advice}") from None

    def _measured(self, places: Iterable[int], bits: Iterable[Any]) -> list[Any]:
        pairs = zip(places, bits, strict=True)
        return [self._written(Operation((q,), name="measure"), [bit]) for q, bit in pairs]

    def _rounds(self, schedule: Schedule, bits: Any) -> Iterator[Iterable[Any]]:
        ancillas = range(len(schedule.wires), len(self._qubits))
        resets = [self._written(Operation((q,), name="reset")) for q in ancillas]
        extractions: Iterator[list[Any]] = map_runs(
            lambda circuit: list(*self._blocks(_core.CircuitList([circuit]))), schedule.extractions
        )
        for first, extraction in zip(itertools.count(0, len(ancillas)), extractions):
            measured = self._measured(ancillas, bits[first : first + len(ancillas)])
            yield [*extraction, *measured, *resets]

    def moved(self, preparation: Any, places: Sequence[int]) -> Any:
        """A user's circuit on our register, with its qubit q on ``places[q]``."""
        tools = require("qiskit.circuit")
        start = tools.QuantumCircuit(self.register, preparation.clbits, *preparation.cregs)
        # Results leave out a bit that is in no register.
        if loose := [bit for bit in start.clbits if not start.find_bit(bit).registers]:
            start.add_register(tools.ClassicalRegister(bits=loose, name=_free_name(start, "own")))
        return start.compose(preparation, places, preparation.clbits)

    def write(
        self, schedule: Schedule, name: str, marks: Mapping[str, object], start: Any = None
    ) -> Any:
        """After the circuit `start` and a barrier, if there is one. The `marks` are metadata."""
        tools, width = require("qiskit.circuit"), len(schedule.wires)
        if schedule.gate and not self._gate:
            self._gate = [self._written(self._as_on_backend(op)) for op in schedule.gate]
        barrier = [_instruction(tools.Barrier(len(self._qubits)), self._qubits)]
        if start is None:
            circuit = tools.QuantumCircuit(self.register, name=name)
        else:
            circuit = _extend(start.copy(name), barrier)
        bits = tools.ClassicalRegister(schedule.round_bits + width, _free_name(circuit, "c"))
        circuit.add_register(bits)
        circuit.metadata = dict(marks)
        blocks, rounds = self._blocks(schedule.blocks), self._rounds(schedule, bits)
        parts = schedule.parts(blocks, self._gate, rounds)
        after = barrier * schedule.has_barriers
        _extend(circuit, itertools.chain.from_iterable(x for part in parts for x in (part, after)))
        return _extend(circuit, self._measured(range(width), bits[schedule.round_bits :]))
