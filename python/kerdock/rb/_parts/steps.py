"""The operations of an interleaved gate, kept as the user wrote them."""

from __future__ import annotations

import base64
import io
import json
import math
import numbers
from typing import Any, NamedTuple

from kerdock._circuits.circuit import Circuit
from kerdock._interop import gates as _gates
from kerdock._interop.frameworks import standard_gates
from kerdock._interop.importing import Operation, is_standard
from kerdock._interop.qiskit import saved_gates as custom_gates
from kerdock._support.arguments import comes_from
from kerdock._support.extras import require

_QUARTER = math.pi / 2
_SAME_NAME = ("X", "Y", "Z", "H", "S", "CX", "CY", "CZ", "SWAP", "ISWAP")
# Stim's gates that are one standard gate of Qiskit, with its angles.
QISKIT_OF_STIM: dict[str, tuple[str, tuple[float, ...]]] = {
    **{name: (name.lower(), ()) for name in _SAME_NAME},
    "I": ("id", ()), "S_DAG": ("sdg", ()), "SQRT_X": ("sx", ()), "SQRT_X_DAG": ("sxdg", ()),
    "SWAPCX": ("dcx", ()), "TICK": ("barrier", ()),
    **{f"SQRT_{axes}": (f"r{axes.lower()}", (_QUARTER,)) for axes in ("Y", "XX", "YY", "ZZ")},
    **{f"SQRT_{axes}_DAG": (f"r{axes.lower()}", (-_QUARTER,)) for axes in ("Y", "XX", "YY", "ZZ")},
}  # fmt: skip
_STIM_OF_QISKIT = {spelling: name for name, spelling in QISKIT_OF_STIM.items()}


def with_tuples(fields: dict[str, Any]) -> dict[str, Any]:
    """JSON gives lists back."""
    return {name: tuple(v) if isinstance(v, list) else v for name, v in fields.items()}


class Step(NamedTuple):
    """One operation, in plain values that JSON can hold."""

    qubits: tuple[int, ...]
    # Our gates that do the same, on qubits 0, 1, ...
    codes: tuple[int, ...]
    # Its standard name in Qiskit, or "barrier"; empty if it has none.
    name: str = ""
    params: tuple[float, ...] = ()
    # Its name in Stim, if it has one.
    stim: str = ""
    # A standard gate's label, or any other gate's own name.
    label: str | None = None
    # That of a delay's duration.
    unit: str = ""
    # Any other gate of Qiskit: in files of version 2 as QPY in base 64, and since then as JSON.
    qpy: str = ""
    custom: str = ""
    # Stim's tag.
    tag: str = ""

    @staticmethod
    def of_fields(fields: dict[str, Any]) -> Step:
        return Step(**with_tuples(fields))

    @property
    def title(self) -> str:
        return self.name or self.stim or str(self.label)

    @property
    def circuit(self) -> Circuit:
        return Circuit._restore(len(self.qubits), _gates.to_bytes(self.codes))

    def to_qiskit(self) -> Any:
        circuit = require("qiskit.circuit")
        if self.custom:
            return custom_gates.rebuilt(json.loads(self.custom))
        if self.qpy:
            (holder,) = require("qiskit.qpy").load(io.BytesIO(base64.b64decode(self.qpy)))
            return holder.data[0].operation
        if self.name == "barrier":
            return circuit.Barrier(len(self.qubits), self.label)
        if self.name == "delay":
            return circuit.Delay(self.params[0], self.unit)
        if not self.name:
            library = require("qiskit.circuit.library")
            return library.UnitaryGate(self.circuit.clifford.to_unitary(), label=self.stim)
        return standard_gates()[self.name].base_class(*self.params, label=self.label)


def step_of(operation: Operation, width: int) -> Step:
    source, qubits, codes, tag = operation
    if not codes and source != "TICK" and not comes_from(source, "qiskit", "Barrier"):
        # An idle qubit is still there to be benchmarked.
        codes = tuple(_gates.code("I", [qubit]) for qubit in range(len(qubits)))
    if isinstance(source, str):
        name, params = QISKIT_OF_STIM.get(source, ("", ()))
        return Step(qubits or tuple(range(width)), codes, name, params, source, tag=tag)
    if comes_from(source, "qiskit", "Barrier"):
        return Step(qubits, codes, "barrier", stim="TICK", label=source.label)
    if comes_from(source, "qiskit", "Delay"):
        if not isinstance(source.duration, numbers.Real):
            raise ValueError("an interleaved delay must have a number as its duration")
        is_whole = isinstance(source.duration, numbers.Integral)
        duration = round(float(source.duration)) if is_whole else float(source.duration)
        return Step(qubits, codes, "delay", (duration,), unit=source.unit)
    if not is_standard(source):
        return Step(
            qubits, codes, label=source.name, custom=json.dumps(custom_gates.described(source))
        )
    params = tuple(map(float, source.params))
    stim = _STIM_OF_QISKIT.get((source.name, params), "")
    return Step(qubits, codes, source.name, params, stim, source.label)
