"""Reads and writes OpenQASM through Qiskit, and supplies what a vendor's dialect lacks."""

from __future__ import annotations

import contextlib
import functools
import io
import math
import re
from pathlib import Path
from typing import Any, NamedTuple

from kerdock._core import MAX_QUBITS
from kerdock._interop.qiskit.reader import standard_gates
from kerdock._support.extras import require

_HEADER = re.compile(r"^[ \t]*OPENQASM[ \t]+(\d)", re.MULTILINE)
_REGISTER = re.compile(r"\b(?:[qc]reg\s+\w+|(?:qu)?bit)\s*\[\s*(\d+)")
# By each vendor's name for a gate, Qiskit's.
_QUANTINUUM = {"RZZ": "rzz", "Rz": "rz", "U1q": "r"}
_BRAKET = {
    "cnot": "cx", "ccnot": "ccx", "i": "id", "si": "sdg", "ti": "tdg", "v": "sx", "vi": "sxdg",
    "phaseshift": "p", "cphaseshift": "cp", "xx": "rxx", "yy": "ryy", "zz": "rzz", "prx": "r",
    "iswap": "iswap",
}  # fmt: skip
_KEYWORDS = {"delay", "measure", "reset", "global_phase"}


def standard_gate(name: str, angles: Any = ()) -> Any:
    return standard_gates()[name].base_class(*angles)


class Dialect(NamedTuple):
    language: str
    # "quantinuum", "braket" or nothing.
    vendor: str = ""


def is_qasm(text: str) -> bool:
    return bool(
        _HEADER.search(text) or re.search(r"^[ \t]*(?:qreg|qubit\b|include)", text, re.MULTILINE)
    )


def _renamed(text: str, names: dict[str, str]) -> str:
    """A gate's name starts a statement, or follows a condition or a modifier."""
    pattern = (
        rf"(^|[;{{}})@])([ \t]{{0,99}})({'|'.join(names)})(?=[ \t]{{0,99}}\(|[ \t]{{1,99}}[\w$])"
    )
    return re.sub(
        pattern, lambda match: match[1] + match[2] + names[match[3]], text, flags=re.MULTILINE
    )


def _load_2(text: str) -> tuple[Any, Dialect]:
    qasm2 = require("qiskit.qasm2")
    text, count = re.subn(r'"hqslib1(?:_dev)?\.inc"', '"qelib1.inc"', text)
    # Qiskit itself writes gates such as sx and swap without defining them.
    defined = set(re.findall(r"\b(?:gate|[qc]reg)\s+(\w+)", text))
    defined -= {name for name, line in _unwritten_definitions().items() if line in text}
    opaque = set(re.findall(r"\bopaque\s+(\w+)", text))
    known = [
        gate
        for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS
        if (gate.builtin and gate.name not in defined | opaque) or gate.name in opaque & {"delay"}
    ]
    # It also writes these with a definition, which would hide that they are a device's gates.
    for name in ("ecr", "iswap"):
        if _qiskit_definition(name) in text:
            known.append(qasm2.CustomInstruction(name, 0, 2, standard_gates()[name].base_class))
    if count:
        text = _renamed(re.sub(r"\bZZ(?=\s)", f"RZZ({math.pi / 2!r})", text), _QUANTINUUM)
        known.append(
            qasm2.CustomInstruction("r", 2, 1, standard_gates()["r"].base_class, builtin=True)
        )
    return qasm2.loads(text, include_path=(), custom_instructions=known), Dialect(
        "qasm2", "quantinuum" * bool(count)
    )


def _qiskit_definition(name: str) -> str:
    circuit = require("qiskit").QuantumCircuit(2)
    circuit.append(standard_gate(name), [0, 1])
    lines: list[str] = require("qiskit.qasm2").dumps(circuit).split("\n")
    return next(line for line in lines if line.startswith(f"gate {name} "))


@functools.cache
def _unwritten_definitions() -> dict[str, str]:
    """Of the gates that Qiskit counts as part of qelib1.inc, though the standard does not."""
    qasm2 = require("qiskit.qasm2")
    names = {gate.name for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.builtin}
    text = re.sub("//.*", "", Path(qasm2.LEGACY_INCLUDE_PATH[0], "qelib1.inc").read_text())
    found = re.finditer(r"\bgate (\w+)[^}]*\}", text)
    return {match[1]: " ".join(match[0].split()) for match in found if match[1] in names}


def _with_definitions(text: str) -> str:
    """So that a strict reader takes the file."""
    head, include, body = text.partition('include "qelib1.inc";\n')
    for name, definition in reversed(_unwritten_definitions().items()):
        uses = rf"(?m)(?:^|[;{{)] ){name}[ (]"
        if re.search(uses, body) and f"gate {name} " not in body and f"gate {name}(" not in body:
            body = f"{definition}\n{body}"
    return head + include + body


def _standardised(circuit: Any, names: set[str]) -> Any:
    """With Qiskit's own gate for each of these names, whatever defined it."""
    result = circuit.copy_empty_like()
    for instruction in circuit.data:
        operation = instruction.operation
        if hasattr(operation, "blocks"):
            operation = operation.replace_blocks(
                [_standardised(block, names) for block in operation.blocks]
            )
        elif operation.name in names:
            operation = standard_gate(operation.name, operation.params)
        result.append(instruction.replace(operation=operation))
    return result


def _load_3(text: str) -> tuple[Any, Dialect]:
    require("qiskit_qasm3_import")
    if "#pragma" in text:
        raise ValueError(
            "it has a #pragma, which Qiskit's reader would lose; remove it, and add it to the "
            "result"
        )
    is_braket = not re.search(r"\b(?:include|gate)\b", text)
    lacking = {"sxdg", "rxx", "ryy", "rzz", "r", "iswap"}
    if is_braket:
        if re.search(r"\b(?:ctrl|inv|pow)\b", text):
            raise ValueError("it has a gate modifier, which is not read in Braket's dialect")
        stubs = "gate sxdg a {} gate r(s, t) a {} gate iswap a, b {}" + "".join(
            f" gate r{axes}(t) a, b {{}}" for axes in ("xx", "yy", "zz")
        )
        text = f'include "stdgates.inc"; {stubs} ' + re.sub(
            r"OPENQASM\s+[\d.]+\s*;", "", _renamed(text, _BRAKET)
        )
    # Its lexer prints what the error will say again.
    with contextlib.redirect_stderr(io.StringIO()):
        circuit = require("qiskit.qasm3").loads(text)
    if is_braket:
        return _standardised(circuit, lacking), Dialect("qasm3", "braket")
    # Qiskit writes these with a definition, which would hide that they are a device's gates.
    operator = require("qiskit.quantum_info").Operator
    defined = {
        own.operation.name: own.operation
        for own in circuit.data
        if own.operation.name in ("ecr", "iswap")
    }
    names = {
        name
        for name, gate in defined.items()
        if operator(gate).equiv(operator(standard_gate(name)))
    }
    return (_standardised(circuit, names) if names else circuit), Dialect("qasm3")


def load(text: str) -> tuple[Any, Dialect]:
    # Qiskit would make every bit of a huge register before we could look at it.
    physical = max((int(own[:12]) for own in re.findall(r"\$(\d+)", text)), default=0)
    if physical + sum(int(size[:12]) for size in _REGISTER.findall(text)) > 2 * MAX_QUBITS:
        raise ValueError(f"its registers are too large: the limit is {MAX_QUBITS} qubits")
    # Its reader panics on an integer that overflows.
    if re.search(r"(?:\[|==|OPENQASM)\s{0,99}[\d.]{12}", text):
        raise ValueError("an index or version in it is too large")
    text, header = re.sub(r"(?m)^[ \t]{0,99}#(?!pragma).*", "", text), _HEADER.search(text)
    return _load_3(text) if (header[1] == "3" if header else "qreg" not in text) else _load_2(text)


def dump(circuit: Any, dialect: Dialect) -> str:
    try:
        if dialect.vendor == "braket":
            own = [*(standard_gates().keys() - _KEYWORDS), "U"]
            text = require("qiskit.qasm3").dumps(
                circuit, includes=(), basis_gates=own, disable_constants=True
            )
            return _renamed(text, {ours: theirs for theirs, ours in _BRAKET.items()})
        text = str(require(f"qiskit.{dialect.language}").dumps(circuit)).rstrip("\n") + "\n"
    except require("qiskit").QiskitError as error:
        raise ValueError(f"the result cannot be written as {dialect.language}: {error}") from None
    if dialect.vendor == "quantinuum":
        text = re.sub(r"(?m)^gate r\(.*\n", "", text).replace('"qelib1.inc"', '"hqslib1.inc"', 1)
        return _renamed(text, {"rzz": "RZZ", "r": "U1q"})
    return _with_definitions(text) if dialect.language == "qasm2" else text
