"""Reads Stim's circuits, by way of their text."""

from __future__ import annotations

import functools
import itertools
import re
from typing import Any, cast

from kerdock import _core
from kerdock._interop.preparation import Preparation
from kerdock._interop.program import (
    MAX_NESTING,
    MAX_OPERATIONS,
    NotCliffordError,
    Program,
    Role,
    circuit_of,
    refusal,
)
from kerdock._interop.stim.gates import parse
from kerdock._interop.stim.statements import REMARKS, File, gate_table
from kerdock._interop.text import Place
from kerdock._support.arguments import comes_from, qubit_count, show
from kerdock._support.extras import require


def is_circuit(value: object) -> bool:
    return comes_from(value, "stim", "Circuit")


def _checked(text: str) -> str:
    """Refuses a text that nests deeply enough to crash Stim, or to exhaust Python's stack."""
    if text.count("{") > MAX_NESTING:
        braces = re.findall(r"[{}]", re.sub(r"\[[^\]\n]*\]?|#.*", "", text))
        depths = itertools.accumulate(1 if brace == "{" else -1 for brace in braces)
        if max(depths, default=0) > MAX_NESTING:
            raise ValueError(f"the circuit nests REPEAT more than {MAX_NESTING} deep")
    return text


def parse_program(text: str) -> Any:
    return parse(_checked(text))


def _exact_text(circuit: Any) -> str:
    """Stim's own text keeps only six digits of each number."""
    if "(" not in (text := _checked(str(circuit))):
        return text
    lines: list[str] = []
    for item in circuit:
        if item.name == "REPEAT":
            tag = str(require("stim").CircuitInstruction("TICK", tag=item.tag)).removeprefix("TICK")
            lines += f"REPEAT{tag} {item.repeat_count} {{", _exact_text(item.body_copy()), "}"
        elif numbers := item.gate_args_copy():
            # A tag may hold brackets too, but no target does.
            head, _, rest = str(item).rpartition("(")
            lines.append(f"{head}({', '.join(map(repr, numbers))}){rest.partition(')')[2]}")
        else:
            lines.append(str(item))
    return "\n".join(lines)


def _width(circuit: Any, at_least: int) -> int:
    """Stim does not count idle qubits at the end, so the width is `at_least`."""
    return qubit_count(max(circuit.num_qubits, at_least), "the number of qubits")


def read_program(
    circuit: Any, at_least: int, keeps_barriers: bool = False, data: bytes = b""
) -> File:
    """`data` is the text from which the circuit was parsed, if it was."""
    width = _width(circuit, at_least)
    return File(data or _exact_text(circuit).encode(), width, keeps_barriers)


def _size(circuit: Any) -> int:
    """The number of targets once all is expanded, which is found without expanding."""
    return sum(
        item.repeat_count * max(_size(item.body_copy()), 1)
        if item.name == "REPEAT"
        else max(len(item.targets_copy()), 1)
        for item in circuit
    )


def flattened(circuit: Any, limit: int = MAX_OPERATIONS) -> Any:
    if (size := _size(circuit)) > limit:
        raise ValueError(
            f"the circuit is too long: it expands to {show(size)} targets, and the limit is {limit}"
        )
    return circuit.flattened()


def _cliffords(flat: Any, width: int) -> Program:
    program = read_program(flat, width).program
    if op := next((op for op in program.operations if op.codes is None), None):
        where = f"instruction {cast(Place, op.source).line - 1}, counting from 0"
        raise NotCliffordError(refusal(op, where))
    return program


def read_cliffords(circuit: Any, limit: int) -> Program:
    if len(circuit) and not circuit.num_qubits:
        raise ValueError('the interleaved gate names no qubits: write "CZ 0 1", not "CZ"')
    _checked(str(circuit))
    return _cliffords(flattened(circuit, limit), _width(circuit, 1))


@functools.cache
def _plain_gates() -> list[tuple[str, int, tuple[int, ...]]]:
    gates = require("stim").gate_data().values()
    names = [data.name for data in gates if data.is_unitary and not data.takes_pauli_targets]
    return gate_table(names, ["TICK", *REMARKS])


def read_circuit(circuit: Any, at_least: int) -> _core.Circuit:
    """The core reads gates on plain targets, many times as quickly."""
    width, text = _width(circuit, at_least), _checked(str(circuit))
    if (plain := _core.Circuit.from_stim(width, text, _plain_gates())) is not None:
        return plain
    flat = flattened(circuit)
    plain = _core.Circuit.from_stim(width, str(flat), _plain_gates())
    return plain or circuit_of(_cliffords(flat, width).operations, width)


def _name_in_preparation(name: str) -> str:
    data = require("stim").gate_data(name)
    if data.produces_measurements:
        return "measure" if data.is_single_qubit_gate and data.name[0] == "M" else "other"
    return "reset" if data.is_reset else "noise" if data.is_noisy_gate else "other"


def read_preparation(circuit: Any) -> Preparation:
    name_of = functools.cache(_name_in_preparation)
    operations = [
        op._replace(name=name_of(op.stim.partition(" ")[0]))
        for op in File(_checked(str(circuit)).encode(), 0).program.walk()
        if op.role is not Role.BLOCK
    ]
    return Preparation(circuit.num_qubits, operations, circuit.num_measurements)
