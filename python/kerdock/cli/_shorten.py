"""kerdock shorten"""

import sys
from pathlib import Path
from typing import Any

from kerdock._circuits.shorten import as_circuit, shorten
from kerdock._interop.maps import read_device
from kerdock._interop.program import NotCliffordError, cost_of
from kerdock._interop.qasm import translation as qasm
from kerdock._interop.qiskit import reader as qiskit_reader
from kerdock._interop.qiskit import writer as qiskit_writer
from kerdock._interop.stim import reader as stim_reader
from kerdock._interop.stim import writer as stim_writer
from kerdock._io.files import reading
from kerdock._io.text import read_text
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


def run(arguments: _options.Arguments) -> None:
    path, device = Path(arguments.file), read_device(_options.chosen_map(arguments))
    with reading(path, "a circuit"):
        text = read_text(path)
        source, dialect = (
            qasm.load(text)
            if qasm.is_qasm(text)
            else (stim_reader.parse(text), qasm.Dialect("stim"))
        )
        if not source.num_qubits:
            raise ValueError("it holds no gates")
    form = _options.chosen_format(arguments, dialect.language)
    if (form == "stim") != (dialect.language == "stim"):
        advice = f"when writing {form}; write the language of the file instead"
        if arguments.keep_barriers:
            raise ValueError(f"barriers cannot be kept {advice}")
        try:
            given = as_circuit(source, device)
        except NotCliffordError as error:
            raise ValueError(f"{error.args[0]} {advice}") from None
        make: Any = prepare if arguments.from_zero else shorten
        found = make(given, coupling_map=device, minimize=arguments.minimize, beam=arguments.beam)
        text, costs = found._native.text(form), [(c.cx_count, c.depth) for c in (given, found)]
    else:
        program = (
            stim_reader.read_program(source, size_of(device))
            if form == "stim"
            else qiskit_reader.Reader().program(source)._replace(language=form)
        )
        result = shortened(
            program,
            arguments.keep_barriers,
            arguments.from_zero,
            device,
            arguments.minimize,
            arguments.beam,
        )
        costs = [cost_of(program.operations), cost_of(result.operations)]
        if form == "stim":
            text = stim_writer.circuit_text(stim_writer.write_program(result, source))
        else:
            text = qasm.dump(
                qiskit_writer.write_program(result),
                dialect if form == dialect.language else qasm.Dialect(form),
            )
    with _options.output(arguments) as stream:
        stream.write(text.encode())
    for title, (gates, depth) in zip(("before:", "after: "), costs, strict=True):
        print(f"{title} {gates} two-qubit gates, depth {depth}", file=sys.stderr)
