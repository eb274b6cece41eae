"""kerdock shorten"""

import sys
from pathlib import Path
from typing import Any

from kerdock._circuits.shorten import as_circuit, shorten
from kerdock._interop.importing import parse_stim
from kerdock._interop.qasm import translation as qasm
from kerdock._io.files import reading
from kerdock._io.text import read_text
from kerdock._logical.states import prepare
from kerdock._programs import stim
from kerdock._programs.listing import Tally
from kerdock._programs.shorten import shortened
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


def _translated(
    program: Any, form: str, arguments: _options.Arguments, options: dict[str, Any]
) -> tuple[str, Tally]:
    """Between Stim and OpenQASM, only Clifford gates carry over."""
    try:
        if arguments.keep_barriers:
            raise ValueError("barriers cannot be kept")
        given = as_circuit(program, options["coupling_map"])
    except ValueError as error:
        cause = str(error).partition("; shorten_program")[0]
        raise ValueError(
            f"{cause} when writing {form}; write the language of the file instead"
        ) from None
    result = (prepare if arguments.from_zero else shorten)(given, **options)
    return result._native.text(form), Tally(*((own.cx_count, own.depth) for own in (given, result)))


def run(arguments: _options.Arguments) -> None:
    path = Path(arguments.file)
    options = {
        "coupling_map": _options.chosen_map(arguments),
        "minimize": arguments.minimize,
        "beam": arguments.beam,
    }
    with reading(path, "a circuit"):
        text = read_text(path)
        program, dialect = (
            qasm.load(text) if qasm.is_qasm(text) else (parse_stim(text), qasm.Dialect("stim"))
        )
        if not program.num_qubits:
            raise ValueError("it holds no gates")
    form = _options.chosen_format(arguments, dialect.language)
    if (form == "stim") != (dialect.language == "stim"):
        text, tally = _translated(program, form, arguments, options)
    else:
        result, tally = shortened(
            program,
            arguments.keep_barriers,
            arguments.from_zero,
            **options,
            dialect="qasm2" if form == "qasm2" else "qasm3",
        )
        text = (
            stim.text_of(result)
            if form == "stim"
            else qasm.dump(result, dialect if form == dialect.language else qasm.Dialect(form))
        )
    with _options.output(arguments) as stream:
        stream.write(text.encode())
    for title, (gates, depth) in ("before:", tally.before), ("after: ", tally.after):
        print(f"{title} {gates} two-qubit gates, depth {depth}", file=sys.stderr)
