"""Writes a schedule as a new OpenQASM program."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction

from kerdock import _core
from kerdock._interop.program import Operation
from kerdock._interop.schedule import Schedule, map_runs, text_of

_SHARED = set("id x y z h s sdg t tdg rx ry rz u1 u2 u3 cx cy cz ch crz".split())  # noqa: SIM905
QELIB1 = {*_SHARED, "cu1", "cu3"}
STDGATES = {*_SHARED, "sx", "swap", "p", "cp", "crx", "cry", "cu"}
# The gates of each version's include file, under Qiskit's names.
_INCLUDED = {
    "qasm2": {name: name for name in QELIB1} | {"p": "u1", "u": "u3", "cp": "cu1"},
    "qasm3": {name: name for name in STDGATES} | {"u": "U"},
}
# What turns each qubit's axis to Z, and back, in a rotation about two axes.
_TO_Z = {"x": ("h", "h"), "y": ("rx(pi/2)", "rx(-pi/2)")}


def angle_text(value: float) -> str:
    ratio = Fraction(value / math.pi).limit_denominator(8)
    if ratio and ratio.numerator * math.pi / ratio.denominator == value:
        factor = {1: "", -1: "-"}.get(ratio.numerator, f"{ratio.numerator}*")
        return f"{factor}pi" + f"/{ratio.denominator}" * (ratio.denominator > 1)
    return f"{value:.17f}".rstrip("0") + "0"


def _operands(wires: Sequence[int]) -> str:
    return ", ".join(f"q[{wire}]" for wire in wires)


class _Gates:
    """Writes each op as one statement, and defines the gates that the include file lacks."""

    def __init__(self, language: str) -> None:
        self._language = language
        self.definitions: dict[str, str] = {}

    def _define(self, op: Operation) -> str:
        """The gate's name, with its angles if it takes any."""
        formal = ", ".join(f"a{index}" for index in range(len(op.qubits)))
        if op.name in ("rxx", "ryy", "rzz", "rzx"):
            turns = [(_TO_Z[axis], i) for i, axis in enumerate(op.name[1:]) if axis != "z"]
            into, back = ("".join(f"{pair[way]} a{i}; " for pair, i in turns) for way in (0, 1))
            body = f"{into}cx a0, a1; rz(theta) a1; cx a0, a1; {back}"
            self.definitions[op.name] = f"gate {op.name}(theta) {formal} {{ {body}}}\n"
            return f"{op.name}({angle_text(op.params[0])})"
        text = text_of(op.circuit, self._language, range(len(op.qubits)))
        body = re.sub(r"q\[(\d+)\]", r"a\1", text).replace("\n", " ")
        name = op.name
        if not name or op.params:
            # A user's name must not end the statement, or stand for a gate that it is not.
            name = "own_" + re.sub(r"[^a-z0-9]+", "_", op.title.lower())[:40]
        while (
            self.definitions.setdefault(name, wanted := f"gate {name} {formal} {{ {body}}}\n")
            != wanted
        ):
            name += "_"
        return name

    def statement(self, op: Operation) -> str:
        if op.name == "barrier":
            call = "barrier"
        elif op.name == "delay":
            if self._language == "qasm2":
                raise ValueError(
                    "OpenQASM 2 cannot spell the interleaved delay; use version 3 or Qiskit"
                )
            duration = f"{op.params[0] / 1000}ns" if op.unit == "ps" else f"{op.params[0]}{op.unit}"
            call = f"delay[{duration}]"
        elif op.name in _INCLUDED[self._language]:
            angles = f"({', '.join(map(angle_text, op.params))})" if op.params else ""
            call = _INCLUDED[self._language][op.name] + angles
        else:
            call = self._define(op)
        return f"{call} {_operands(op.qubits)};\n"


def schedule_text(schedule: Schedule, language: str) -> str:
    wires, ancillas, first = schedule.wires, schedule.ancillas, schedule.round_bits
    gates, is_old = _Gates(language), language == "qasm2"
    gate = "".join(gates.statement(op.within(wires)) for op in schedule.gate)
    size, bits = max(wires + ancillas) + 1, first + len(wires)
    header, registers = _core.program_opening(language, size)
    registers += f"creg c[{bits}];\n" if is_old else f"bit[{bits}] c;\n"
    measure = "measure {0} -> {1};\n" if is_old else "{1} = measure {0};\n"

    def measured(qubits: Sequence[int], start: int, after: str = "") -> str:
        pairs = enumerate(qubits, start)
        return "".join((measure + after).format(f"q[{q}]", f"c[{bit}]") for bit, q in pairs)

    if wires == tuple(range(size)):
        barrier, final = "barrier q;\n", measure.format("q", "c")
    else:
        barrier, final = f"barrier {_operands(wires + ancillas)};\n", measured(wires, first)
    extractions = map_runs(lambda c: text_of(c, language, wires + ancillas), schedule.extractions)
    rounds = (
        extraction + measured(ancillas, index * len(ancillas), "reset {0};\n")
        for index, extraction in enumerate(extractions)
    )
    parts = schedule.parts(schedule.blocks.texts(language, wires, [0, 0]), gate, rounds)
    body = "".join(part + barrier * schedule.has_barriers for part in parts)
    return header + "".join(gates.definitions.values()) + registers + body + final
