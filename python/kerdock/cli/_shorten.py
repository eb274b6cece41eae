"""kerdock shorten"""

import sys
from pathlib import Path
from typing import Any

from kerdock._circuits.circuit import Circuit
from kerdock._circuits.shorten import as_circuit, shorten
from kerdock._interop.device import Device
from kerdock._interop.maps import read_device
from kerdock._interop.program import NotCliffordError, cost_of
from kerdock._interop.qasm import reader as qasm_reader
from kerdock._interop.qasm.editor import edited
from kerdock._interop.qasm.translation import translated
from kerdock._interop.stim import reader as stim_reader
from kerdock._interop.stim import writer as stim_writer
from kerdock._io.files import reading
from kerdock._io.text import decode, read_bytes
from kerdock._logical.states import prepare
from kerdock._programs.shorten import shortened
from kerdock._synthesis.coupling import size_of
from kerdock.cli import _options


def register(commands: _options.Commands) -> None:
    parser = _options.add_command(
        commands,
        "shorten",
        run,
        "shorten the Clifford parts of a circuit in a Stim or OpenQASM file",
        "sample -m 8 --method paper --seed 1 -o long.stim",
        "shorten long.stim --coupling-map line -o short.qasm",
    )
    parser.add_argument("file", metavar="FILE", help="the circuit")
    parser.add_argument(
        "--keep-barriers",
        action="store_true",
        help="keep barriers, delays and TICKs, and let no gate pass them",
    )
    parser.add_argument(
        "--from-zero",
        action="store_true",
        help="the qubits start in |0>, so only the state must be kept",
    )
    _options.add_constraints(parser)
    _options.add_beam(parser)
    _options.add_output(parser, ("stim", "qasm2", "qasm3"), default="that of FILE")


def _read(path: Path) -> Any:
    """A file of OpenQASM, or a Stim circuit."""
    with reading(path, "a circuit"):
        text = decode(data := read_bytes(path))
        if not qasm_reader.is_qasm(text):
            if not (circuit := stim_reader.parse_program(text)).num_qubits:
                raise ValueError("it holds no gates")
            return circuit
        try:
            return qasm_reader.File(data)
        except ValueError:
            # Only a file that cannot be read as it is loses its encoding and its odd spaces.
            if text.encode() == data:
                raise
            return qasm_reader.File(text.encode())


def _as_cliffords(
    source: Any, form: str, arguments: _options.Arguments, device: Device | None
) -> tuple[Circuit, Circuit]:
    """Between Stim and OpenQASM, only Clifford gates carry over."""
    advice = f"when writing {form}; write the language of the file instead"
    if arguments.keep_barriers:
        raise ValueError(f"barriers cannot be kept {advice}")
    try:
        is_qasm = isinstance(source, qasm_reader.File)
        given = (
            Circuit._wrap(qasm_reader.read_circuit(source))
            if is_qasm
            else as_circuit(source, device)
        )
    except NotCliffordError as error:
        raise ValueError(f"{error.args[0]} {advice}") from None
    make: Any = prepare if arguments.from_zero else shorten
    return given, make(given, coupling_map=device, minimize=arguments.minimize, beam=arguments.beam)


def run(arguments: _options.Arguments) -> None:
    device, source = read_device(_options.chosen_map(arguments)), _read(Path(arguments.file))
    is_qasm = isinstance(source, qasm_reader.File)
    form = _options.chosen_format(arguments, source.language if is_qasm else "stim")
    if (form == "stim") == is_qasm:
        circuits = _as_cliffords(source, form, arguments, device)
        data, costs = (
            circuits[1]._native.text(form).encode(),
            [(c.cx_count, c.depth) for c in circuits],
        )
    else:
        given = source.program if is_qasm else stim_reader.read_program(source, size_of(device))
        flags = arguments.keep_barriers, arguments.from_zero
        result = shortened(given, *flags, device, arguments.minimize, arguments.beam)
        costs = [cost_of(given.operations), cost_of(result.operations)]
        if is_qasm:
            data = edited(result) if form == source.language else translated(edited(result), form)
        else:
            data = stim_writer.circuit_text(stim_writer.write_program(result, source)).encode()
    with _options.output(arguments) as stream:
        stream.write(data)
    for title, (gates, depth) in zip(("before:", "after: "), costs, strict=True):
        print(f"{title} {gates} two-qubit gates, depth {depth}", file=sys.stderr)
