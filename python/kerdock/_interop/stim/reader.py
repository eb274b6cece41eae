"""Reads Stim's circuits, tableaux and text."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop.preparation import Preparation
from kerdock._interop.program import (
    MAX_NESTING,
    MAX_OPERATIONS,
    NotCliffordError,
    Operation,
    Program,
    Role,
    circuit_of,
    refusal,
)
from kerdock._interop.standard import QUARTER, Letter, codes_of_tableau
from kerdock._support.arguments import comes_from, qubit_count, show
from kerdock._support.extras import require

_REMARKS = ("QUBIT_COORDS", "SHIFT_COORDS")
_TOO_DEEP = f"the circuit nests REPEAT more than {MAX_NESTING} deep"
_SAME_NAME = ("X", "Y", "Z", "H", "S", "CX", "CY", "CZ", "SWAP", "ISWAP")
# Stim's gates that are one standard gate of Qiskit, with its angles.
QISKIT_OF_STIM: dict[str, Letter] = {
    **{name: (name.lower(), ()) for name in _SAME_NAME},
    "I": ("id", ()), "S_DAG": ("sdg", ()), "SQRT_X": ("sx", ()), "SQRT_X_DAG": ("sxdg", ()),
    "SWAPCX": ("dcx", ()), "TICK": ("barrier", ()),
    **{f"SQRT_{axes}": (f"r{axes.lower()}", (QUARTER,)) for axes in ("Y", "XX", "YY", "ZZ")},
    **{f"SQRT_{axes}_DAG": (f"r{axes.lower()}", (-QUARTER,)) for axes in ("Y", "XX", "YY", "ZZ")},
}  # fmt: skip


def is_circuit(value: object) -> bool:
    return comes_from(value, "stim", "Circuit")


def parse(text: str) -> Any:
    # Without a last line end, Stim reads an unclosed [ for ever.
    return require("stim").Circuit(text + "\n")


def parse_program(text: str) -> Any:
    """For a user's text, which may nest deeply enough to crash Stim."""
    braces = re.findall(r"[{}]", re.sub(r"\[[^\]\n]*\]?|#.*", "", text))
    if (
        max(itertools.accumulate(1 if brace == "{" else -1 for brace in braces), default=0)
        > MAX_NESTING
    ):
        raise ValueError(_TOO_DEEP)
    return parse(text)


def read_tableau(value: Any) -> _core.Tableau | None:
    """None if it is not a Stim tableau."""
    if not comes_from(value, "stim", "Tableau"):
        return None
    m = qubit_count(len(value), "the number of qubits")
    return _core.Tableau(m, b"".join(array.tobytes() for array in value.to_numpy(bit_packed=True)))


@functools.lru_cache(maxsize=1024)
def gate(name: str, size: int) -> Operation:
    """A unitary gate on qubits 0, 1, ... The name of an SPP has its product in it."""
    qubits = tuple(range(size))
    if name in _gates.KINDS:
        codes: tuple[int, ...] = (_gates.code(name, qubits),)
    else:
        text = name if " " in name else " ".join([name, *map(str, qubits)])
        codes = codes_of_tableau(
            read_tableau(parse(text).to_tableau()) or _core.Tableau.identity(1)
        )
    parts = (gate(part, len(at)).on(at) for part, at in map(_gates.decode, codes) if " " in name)
    standard, angles = QISKIT_OF_STIM.get(name, ("", ()))
    op = Operation(qubits, None, Role.CLIFFORD, codes, name=standard, params=angles, stim=name)
    return op._replace(parts=tuple(parts))


def spell(letter: Letter) -> list[Operation]:
    return [gate(letter[0], 1 + (_gates.KINDS[letter[0]] >= _gates.FIRST_TWO_QUBIT_KIND))]


def exact_line(instruction: Any) -> str:
    """Stim's own text keeps only six digits of each number."""
    text, numbers = str(instruction), instruction.gate_args_copy()
    exact = ", ".join(repr(number).removesuffix(".0") for number in numbers)
    return re.sub(r"^(\w+(?:\[[^\]]*\])?)\([^)]*\)", lambda match: f"{match[1]}({exact})", text)


def _gates_of(instruction: Any) -> Iterator[Operation]:
    """Stim joins neighbouring gates of one kind, even where some of them have a condition."""
    name, tag, make = instruction.name, instruction.tag, require("stim").CircuitInstruction
    for group in instruction.target_groups():
        qubits = tuple(dict.fromkeys(target.qubit_value for target in group))
        is_plain = None not in qubits and not tag and group[0].pauli_type == "I"
        line = " ".join([name, *map(str, qubits)]) if is_plain else str(make(name, group, tag=tag))
        if None in qubits:
            qubits = tuple(qubit for qubit in qubits if qubit is not None)
            yield Operation(qubits, line, stim=name, fault="it has a classical condition")
            continue
        factors = (
            "!" * t.is_inverted_result_target + f"{t.pauli_type}{qubits.index(t.qubit_value)}"
            for t in group
        )
        text = name if group[0].pauli_type == "I" else f"{name} {'*'.join(factors)}"
        op = gate(text, len(qubits)).on(qubits, line)
        yield op._replace(role=Role.GATE, tag=tag) if tag else op


def _other(instruction: Any, data: Any) -> Operation:
    name, wires = instruction.name, (target.qubit_value for target in instruction.targets_copy())
    acts = name not in ("QUBIT_COORDS", "MPAD")
    qubits = tuple({wire: None for wire in wires if wire is not None and acts})
    kind = "noise" if data.is_noisy_gate else "not unitary"
    fault = (
        f"it is {'a measurement' if data.produces_measurements else kind}, and not a Clifford gate"
    )
    role = Role.RESET if name in ("R", "MR") else Role.OPAQUE
    codes = () if name in _REMARKS else None
    op = Operation(qubits, exact_line(instruction), role, codes, stim=name, fault=fault)
    if name not in ("MPP", "MXX", "MYY", "MZZ"):
        return op
    places, groups = {qubit: at for at, qubit in enumerate(qubits)}, instruction.target_groups()
    return op._replace(joins=tuple(tuple({places[t.qubit_value] for t in g}) for g in groups))


def _with_whole_chains(operations: Iterable[Operation]) -> list[Operation]:
    """Nothing may come between a correlated error and its alternatives."""
    whole: list[Operation] = []
    for op in operations:
        if op.stim == "ELSE_CORRELATED_ERROR" and whole and whole[-1].stim == "E":
            qubits = tuple(dict.fromkeys(whole[-1].qubits + op.qubits))
            whole[-1] = whole[-1].on(qubits, f"{whole[-1].source}\n{op.source}")
        else:
            whole.append(op)
    return whole


def _operations(circuit: Any, width: int, is_strict: bool = True) -> Iterator[Operation]:
    """If it `is_strict`, whatever is not a Clifford is refused."""
    gate_data = functools.cache(require("stim").gate_data)
    for position, item in enumerate(circuit):
        if item.name == "REPEAT":
            body = _program(item.body_copy(), width)
            found = [Operation((), item, Role.BLOCK, stim="REPEAT", blocks=(body,))]
        elif item.name == "TICK":
            tick = Operation(
                (*range(width),), str(item), Role.PAUSE, (), name="barrier", stim="TICK"
            )
            found = [tick._replace(role=Role.OPAQUE, tag=item.tag) if item.tag else tick]
        else:
            data = gate_data(item.name)
            found = list(_gates_of(item)) if data.is_unitary else [_other(item, data)]
        for op in found:
            if is_strict and op.codes is None:
                raise NotCliffordError(refusal(op, f"instruction {position}, counting from 0"))
            yield op


def _checked_width(circuit: Any, at_least: int) -> int:
    """Stim does not count idle qubits at the end, so the width is `at_least`.

    The nesting is checked a level at a time, as Stim copies all that is inside a block.
    """
    level = [circuit]
    for _ in range(MAX_NESTING + 1):
        level = [item.body_copy() for body in level for item in body if item.name == "REPEAT"]
    if level:
        raise ValueError(_TOO_DEEP)
    return qubit_count(max(circuit.num_qubits, at_least), "the number of qubits")


def _program(circuit: Any, width: int) -> Program:
    operations = _with_whole_chains(_operations(circuit, width, is_strict=False))
    return Program(width, operations, "stim", circuit, spell=spell)


def read_program(circuit: Any, at_least: int) -> Program:
    return _program(circuit, _checked_width(circuit, at_least))


def _size(circuit: Any) -> int:
    """The number of targets once all is expanded, which is found without expanding."""
    return sum(
        item.repeat_count * max(_size(item.body_copy()), 1)
        if item.name == "REPEAT"
        else max(len(item.targets_copy()), 1)
        for item in circuit
    )


def _flattened(circuit: Any, limit: int) -> Any:
    if (size := _size(circuit)) > limit:
        raise ValueError(
            f"the circuit is too long: it expands to {show(size)} targets, and the limit is {limit}"
        )
    return circuit.flattened()


def read_cliffords(circuit: Any, limit: int) -> Program:
    if len(circuit) and not circuit.num_qubits:
        raise ValueError('the interleaved gate names no qubits: write "CZ 0 1", not "CZ"')
    width = _checked_width(circuit, 1)
    return Program(width, list(_operations(_flattened(circuit, limit), width)), "stim")


@functools.cache
def _plain_gates() -> list[tuple[str, int, tuple[int, ...]]]:
    gates = [data for data in require("stim").gate_data().values() if data.is_unitary]
    sizes = [(g.name, 1 + g.is_two_qubit_gate) for g in gates if not g.takes_pauli_targets]
    known = [(name, size, gate(name, size).codes or ()) for name, size in sizes]
    return [*known, *((name, 0, ()) for name in ("TICK", *_REMARKS))]


def read_plain(text: str, width: int) -> _core.Circuit | None:
    """Read by the core, which is many times as quick, if it holds only gates on plain targets."""
    return _core.Circuit.from_stim(width, text, _plain_gates())


def read_circuit(circuit: Any, at_least: int) -> _core.Circuit:
    width = _checked_width(circuit, at_least)
    if (plain := read_plain(str(circuit), width)) is not None:
        return plain
    flat = _flattened(circuit, MAX_OPERATIONS)
    return read_plain(str(flat), width) or circuit_of(_operations(flat, width), width)


def read_long(circuit: Any, at_least: int) -> _core.Circuit | None:
    """A program of about 100,000 plain gates or more, for which it pays to have no records."""
    width = _checked_width(circuit, at_least)
    text = str(circuit)
    return None if len(text) < 400_000 or "(" in text else read_plain(text, width)


def read_preparation(circuit: Any) -> Preparation:
    operations = [
        op._replace(name="measure") if op.stim in ("M", "MX", "MY") else op
        for op in _program(circuit, 0).walk()
    ]
    return Preparation(circuit.num_qubits, operations, circuit.num_measurements)
