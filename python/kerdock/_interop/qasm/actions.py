"""What a file does, in terms that both versions of OpenQASM have.

Those are gates with constant angles, measurements, resets, barriers, delays in steps of the clock,
and a condition on the value of a register.
"""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterator
from typing import NoReturn, cast

from kerdock._interop.program import Operation, Program, Role
from kerdock._interop.qasm.gates import equal_but_for_phase
from kerdock._interop.qasm.reader import File
from kerdock._interop.text import Body, Place
from kerdock._support.arguments import Dense, show

# Qiskit would make every bit of a register.
MAX_BITS = 1 << 16
_BITS = r"(?P<name>\w+) ?(?:\[ ?(?P<first>\d{1,9}) ?(?:: ?(?P<last>\d{1,9}) ?)?\])?"
_SIZE = r"(?:\[ ?(\d{1,9}) ?\])?"
_DECLARATION = re.compile(rf"(?:creg|bit)\b ?{_SIZE} ?(\w+) ?{_SIZE} ?(;|= ?measure\b.*)")
_TARGETS = re.compile(rf"{_BITS} ?= ?measure\b.*"), re.compile(rf"measure\b.*-> ?{_BITS} ?;")
_CONDITION = re.compile(r"if ?\( ?(\w+) ?== ?(\d{1,999}) ?\)")
_DELAY = re.compile(r"delay ?(?:\( ?(\d+)(?:\.0*)? ?\)|\[ ?(\d+)(?:\.0*)? ?dt ?\])[^,]*")
_NAMING = re.compile(r"(?:OPENQASM|include|gate|opaque|const|let|gphase)\b|;")


@dataclasses.dataclass(eq=False)
class _Matrix:
    entries: Dense

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Matrix) and equal_but_for_phase(self.entries, other.entries)


class Actions:
    """Each action is a value that can be compared, with the text of its statement."""

    def __init__(self, file: File) -> None:
        self._data = file.data
        # The number of each bit of each register, in the order of their declarations.
        self._registers: dict[str, range] = {}
        self._bits = 0
        self.found = list(self._of_body(file.program))

    def _of_body(self, program: Program) -> Iterator[tuple[object, str]]:
        statements = cast(Body, program.source).statements
        for op in program.operations:
            statement = statements[cast(Place, op.source).statement]
            text = self._data[slice(*statement[0])].decode(errors="replace")
            text = " ".join(re.sub(r"(?s)//[^\n]*|/\*.*?\*/", " ", text).split())
            for action in self._of_operation(op, text, statement[4]):
                yield action, text

    def _of_operation(self, op: Operation, text: str, detail: object) -> Iterator[object]:
        if declaration := _DECLARATION.fullmatch(text):
            size = int(declaration[1] or declaration[3] or 1)
            if (end := self._bits + size) > MAX_BITS:
                _refuse(text, f"a file may have {MAX_BITS} bits")
            self._registers[declaration[2]], self._bits = range(self._bits, end), end
            if declaration[4] == ";":
                return
            text = f"{declaration[2]} {declaration[4]}"
        if op.role in (Role.CLIFFORD, Role.GATE):
            if op.matrix is None and op.role is Role.GATE and op.fault != Operation(()).fault:
                _refuse(text, op.fault)
            yield op.qubits, op.title if op.matrix is None else _Matrix(op.matrix)
        elif "barrier" in (op.name, op.label):
            yield op.qubits, "barrier"
        elif op.role is Role.RESET:
            yield from ((qubit, "reset") for qubit in op.qubits)
        elif op.label == "delay" and (delay := _DELAY.fullmatch(text)):
            if delay[2] and len(op.qubits) != 1:
                _refuse(text, "version 2 has no delay that makes several qubits wait together")
            yield from ((qubit, "delay", delay[1] or delay[2]) for qubit in op.qubits)
        elif op.label == "measure" and (
            target := next(filter(None, (t.fullmatch(text) for t in _TARGETS)), None)
        ):
            bits, qubits = self._bits_of(target, text), cast(tuple[int, ...], detail)
            yield from (("measure", *pair) for pair in zip(qubits, bits, strict=False))
        elif len(op.blocks) == 1 and (condition := _CONDITION.match(text)):
            yield from self._conditional(condition, op.blocks[0], text)
        elif op.label not in ("declaration", "gphase") and not _NAMING.match(text):
            _refuse(text, "it is not among the statements that we translate")

    def _bits_of(self, operand: re.Match[str], text: str) -> range:
        if (bits := self._registers.get(operand["name"])) is None:
            _refuse(text, f"{operand['name']} is not a register of bits")
        if operand["first"] is None:
            return bits
        return bits[int(operand["first"]) : int(operand["last"] or operand["first"]) + 1]

    def _conditional(self, condition: re.Match[str], block: Program, text: str) -> Iterator[object]:
        if (bits := self._registers.get(condition[1])) is None:
            _refuse(text, f"{condition[1]} is not a register of bits")
        value = int(condition[2])
        inner = [action for action, _ in self._of_body(block)]
        if inner[1:] and any(op.label == "measure" for op in block.operations):
            _refuse(text, "its measurement could change the condition of what follows")
        yield from (("if", bits, value, action) for action in inner)


def _refuse(text: str, cause: str) -> NoReturn:
    raise ValueError(f"it cannot carry {show(text)}, as {cause}")
