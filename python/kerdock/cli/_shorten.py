"""kerdock shorten"""

import contextlib
import io
import re
import sys
from pathlib import Path
from typing import Any

from kerdock._circuits.circuit import Circuit
from kerdock._circuits.shorten import as_circuit, shorten
from kerdock._core import MAX_QUBITS
from kerdock._interop.importing import parse_stim
from kerdock._io.files import reading
from kerdock._io.text import read_text
from kerdock._support.extras import require
from kerdock.cli import _options

_QASM_HEADER = re.compile(r"^[ \t]*OPENQASM[ \t]+(\d)", re.MULTILINE)
_QASM_REGISTER = re.compile(r"\b(?:[qc]reg\s+\w+|(?:qu)?bit)\s*\[\s*(\d+)")


def register(commands: _options.Commands) -> None:
    parser = _options.add_command(
        commands,
        "shorten",
        run,
        "shorten a Clifford circuit in a Stim or OpenQASM file",
        "sample -m 8 --method paper --seed 1 -o long.stim",
        "shorten long.stim --coupling-map line -o short.qasm",
    )
    parser.add_argument("file", metavar="FILE", help="the circuit")
    _options.add_constraints(parser)
    _options.add_beam(parser)
    _options.add_output(parser, ("stim", "qasm2", "qasm3"), default="that of FILE")


def _parsed(text: str) -> tuple[Any, str]:
    """The circuit, and its language."""
    header = _QASM_HEADER.search(text)
    if header is None and not re.search(r"^[ \t]*(?:qreg|qubit\b|include)", text, re.MULTILINE):
        return parse_stim(text), "stim"
    # Qiskit would make every bit of a huge register before we could look at it.
    if sum(int(size[:12]) for size in _QASM_REGISTER.findall(text)) > 2 * MAX_QUBITS:
        raise ValueError(f"its registers are too large: the limit is {MAX_QUBITS} qubits")
    # Its reader panics on an integer that overflows.
    if re.search(r"(?:\[|==|OPENQASM)\s{0,99}[\d.]{12}", text):
        raise ValueError("an index or version in it is too large")
    if header[1] == "3" if header else "qreg" not in text:
        require("qiskit_qasm3_import")
        # Its lexer prints what the error will say again.
        with contextlib.redirect_stderr(io.StringIO()):
            return require("qiskit.qasm3").loads(text), "qasm3"
    qasm2 = require("qiskit.qasm2")
    # Qiskit itself writes gates such as sx and swap without defining them.
    defined = set(re.findall(r"\b(?:gate|opaque)\s+(\w+)", text))
    known = [
        gate
        for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS
        if gate.builtin and gate.name not in defined
    ]
    return qasm2.loads(text, include_path=(), custom_instructions=known), "qasm2"


def _summary(circuit: Circuit) -> str:
    return f"{circuit.cx_count} two-qubit gates, depth {circuit.depth}"


def run(arguments: _options.Arguments) -> None:
    path, coupling_map = Path(arguments.file), _options.chosen_map(arguments)
    with reading(path, "a Clifford circuit"):
        parsed, language = _parsed(read_text(path))
        if not parsed.num_qubits:
            raise ValueError("it holds no gates")
        given = as_circuit(parsed, coupling_map)
    form = _options.chosen_format(arguments, language)
    result = shorten(
        given, coupling_map=coupling_map, minimize=arguments.minimize, beam=arguments.beam
    )
    with _options.output(arguments) as stream:
        stream.write(result._native.text(form).encode())
    print(f"before: {_summary(given)}\nafter:  {_summary(result)}", file=sys.stderr)
