"""A sequence as OpenQASM."""

import math
import re
from fractions import Fraction

from kerdock import _core
from kerdock.rb._parts.layout import Layout, text_of, with_rounds
from kerdock.rb._parts.steps import Step

_SHARED = {
    "id",
    "x",
    "y",
    "z",
    "h",
    "s",
    "sdg",
    "rx",
    "ry",
    "rz",
    "u1",
    "u2",
    "u3",
    "cx",
    "cy",
    "cz",
    "crz",
}
# The gates of each version's include file, under Qiskit's names.
_INCLUDED = {
    "qasm2": {name: name for name in {*_SHARED, "cu1", "cu3"}}
    | {"p": "u1", "u": "u3", "cp": "cu1"},
    "qasm3": {name: name for name in {*_SHARED, "sx", "swap", "p", "cp", "crx", "cry", "cu"}}
    | {"u": "U"},
}
# What turns each qubit's axis to Z, and back, in a rotation about two axes.
_TO_Z = {"x": ("h", "h"), "y": ("rx(pi/2)", "rx(-pi/2)"), "z": ()}


def _angle(value: float) -> str:
    ratio = Fraction(value / math.pi).limit_denominator(8)
    if ratio and ratio.numerator * math.pi / ratio.denominator == value:
        factor = {1: "", -1: "-"}.get(ratio.numerator, f"{ratio.numerator}*")
        return f"{factor}pi" + f"/{ratio.denominator}" * (ratio.denominator > 1)
    return f"{value:.17f}".rstrip("0") + "0"


def _operands(wires: list[int]) -> str:
    return ", ".join(f"q[{wire}]" for wire in wires)


class _Gates:
    """Writes each step as one statement, and defines the gates that the include file lacks."""

    def __init__(self, dialect: str) -> None:
        self._dialect = dialect
        self.definitions: dict[str, str] = {}

    def _define(self, step: Step) -> str:
        """The gate's name, with its angles if it takes any."""
        formal = ", ".join(f"a{index}" for index in range(len(step.qubits)))
        if step.name in ("rxx", "ryy", "rzz", "rzx"):
            into, back = (
                "".join(
                    f"{_TO_Z[axis][way]} a{i}; "
                    for i, axis in enumerate(step.name[1:])
                    if axis != "z"
                )
                for way in (0, 1)
            )
            body = f"{into}cx a0, a1; rz(theta) a1; cx a0, a1; {back}"
            self.definitions[step.name] = f"gate {step.name}(theta) {formal} {{ {body}}}\n"
            return f"{step.name}({_angle(step.params[0])})"
        text = text_of(step.circuit, self._dialect, range(len(step.qubits)))
        body = re.sub(r"q\[(\d+)\]", r"a\1", text).replace("\n", " ")
        name = step.name
        if not name or step.params:
            # A user's name must not end the statement, or stand for a gate that it is not.
            name = "own_" + re.sub(r"[^a-z0-9]+", "_", step.title.lower())[:40]
        while (
            self.definitions.setdefault(name, wanted := f"gate {name} {formal} {{ {body}}}\n")
            != wanted
        ):
            name += "_"
        return name

    def statement(self, step: Step, wires: list[int]) -> str:
        if step.name == "barrier":
            call = "barrier"
        elif step.name == "delay":
            if self._dialect == "qasm2":
                raise ValueError(
                    "OpenQASM 2 cannot spell the interleaved delay; use version 3 or Qiskit"
                )
            duration, unit = (
                (step.params[0] / 1000, "ns") if step.unit == "ps" else (step.params[0], step.unit)
            )
            call = f"delay[{duration}{unit}]"
        elif step.name in _INCLUDED[self._dialect]:
            angles = f"({', '.join(map(_angle, step.params))})" if step.params else ""
            call = _INCLUDED[self._dialect][step.name] + angles
        else:
            call = self._define(step)
        return f"{call} {_operands(wires)};\n"


def qasm_text(layout: Layout, dialect: str) -> str:
    wires, gates, is_old = list(layout.wires), _Gates(dialect), dialect == "qasm2"
    gate = "".join(gates.statement(step, [wires[q] for q in step.qubits]) for step in layout.steps)
    ancillas, first = layout.ancillas, layout.round_bits
    size, bits = max(*wires, *ancillas, 0) + 1, first + len(wires)
    header, registers = _core.program_opening(dialect, size)
    registers += f"creg c[{bits}];\n" if is_old else f"bit[{bits}] c;\n"
    measure = "measure {0} -> {1};\n" if is_old else "{1} = measure {0};\n"
    if wires == list(range(size)):
        barrier, final = "barrier q;\n", measure.format("q", "c")
    else:
        barrier = f"barrier {_operands([*wires, *ancillas])};\n"
        final = "".join(
            measure.format(f"q[{wire}]", f"c[{bit}]") for bit, wire in enumerate(wires, first)
        )
    blocks = layout.assembled(layout.native.texts(dialect, wires, [0, 0]), gate)
    extracts = layout.rounds(
        lambda round_, places: text_of(round_.circuit(places), dialect, [*wires, *ancillas])
    )
    rounds = (
        extract
        + "".join(
            measure.format(f"q[{wire}]", f"c[{bit}]") + f"reset q[{wire}];\n"
            for bit, wire in enumerate(ancillas, index * len(ancillas))
        )
        for index, extract in enumerate(extracts)
    )
    body = "".join(part + barrier for part in with_rounds(blocks, rounds))
    return header + "".join(gates.definitions.values()) + registers + body + final
