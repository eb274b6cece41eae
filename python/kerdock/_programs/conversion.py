"""Shortens a file of Stim into one of OpenQASM, or the reverse.

Only Clifford gates and barriers carry over, so a program is a list of circuits with a barrier on
all qubits between each two.
"""

import re
from typing import cast

from kerdock import _core
from kerdock._circuits.circuit import Circuit
from kerdock._circuits.shorten import check_circuits, options_for, routed
from kerdock._interop.program import Operation, Role, circuit_of
from kerdock._interop.qasm import reader as qasm
from kerdock._interop.schedule import text_of
from kerdock._interop.stim import reader as stim_reader
from kerdock._interop.stim import statements as stim
from kerdock._interop.stim.gates import parse_bytes
from kerdock._interop.text import Body, Place
from kerdock._logical.states import prepare
from kerdock._programs.shorten import File, Settings, read_back
from kerdock._support.arguments import show

# These only give names, or a global phase, and a circuit of gates needs neither.
_NEEDLESS = re.compile(
    rb"(?:OPENQASM|include|gate|opaque|const|let|gphase)\b|(?:creg|bit)\b[^=]*$|;"
)


def _cause(op: Operation) -> str | None:
    """Why an operation cannot be carried over, if it cannot."""
    if op.tag:
        return "it has a tag"
    if op.role is Role.CLIFFORD or op.name == "barrier" or op.label in ("barrier", "declaration"):
        return None
    if op.role is Role.PAUSE:
        return "only --no-keep-barriers may drop a delay"
    if op.stim:
        return None if op.blocks else op.fault
    head = cast(Place, op.source).head
    is_needless = op.label == "naming" or (not op.qubits and _NEEDLESS.match(head))
    return None if is_needless else op.fault if op.role is Role.GATE else "it is no Clifford gate"


def _between_barriers(file: File, keep_barriers: bool, language: str) -> list[_core.Circuit]:
    advice = f"when writing {language}; write the language of the file instead"
    if file.doubt:
        raise ValueError(f"{file.doubt}, so we cannot keep the gates {advice}")
    if file.plain:
        return [file.plain]
    program = file.program
    for op in program.walk():
        if (keep_barriers or op.role is not Role.PAUSE) and (cause := _cause(op)):
            name = op.stim or show(op.title if op.role is Role.GATE else _text(op, file))
            line = cast(Place, op.source).line
            raise ValueError(f"cannot keep {name} (line {line}): {cause} {advice}")
    if any(op.blocks for op in program.operations):
        flat = stim_reader.flattened(parse_bytes(file.data))
        program = stim_reader.read_program(flat, program.num_qubits).program
    runs: list[list[Operation]] = [[]]
    for op in program.operations:
        if op.role is Role.CLIFFORD:
            runs[-1].append(op)
        elif op.role is Role.PAUSE and keep_barriers:
            runs.append([])
    return [circuit_of(run, program.num_qubits) for run in runs]


def _text(op: Operation, file: File) -> str:
    """For a statement that is in no block."""
    span = cast(Body, file.program.source).statements[cast(Place, op.source).statement][0]
    return " ".join(file.data[slice(*span)].decode(errors="replace").split())


def converted(
    file: File, language: str, settings: Settings
) -> tuple[bytes, list[_core.Circuit], list[_core.Circuit]]:
    """The text, with the circuits that were given and those that it holds."""
    given = _between_barriers(file, settings.keep_barriers, language)
    options = options_for(given, settings.device, settings.minimize, settings.beam)
    width = given[0].num_qubits
    found = [routed(circuit, options) for circuit in given[settings.from_zero :]]
    if settings.from_zero:
        state = prepare(
            Circuit._wrap(given[0]),
            coupling_map=options.coupling,
            minimize=settings.minimize,
            beam=settings.beam,
        )
        found.insert(0, state._native)
    texts = [found[0].text(language), *(text_of(c, language, range(width)) for c in found[1:])]
    data = ("TICK\n" if language == "stim" else "barrier q;\n").join(texts).encode()
    with read_back():
        result = stim.File(data, width) if language == "stim" else qasm.File(data)
        written = _between_barriers(result, True, language)
    check_circuits(given, written, settings.from_zero)
    return data, given, written
