"""kerdock shorten"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from kerdock import _core
from kerdock._interop.maps import read_device
from kerdock._interop.program import Program, Role, cost_of
from kerdock._interop.qasm import reader as qasm_reader
from kerdock._interop.qasm.translation import translated
from kerdock._interop.stim import reader as stim_reader
from kerdock._io.files import reading
from kerdock._io.text import decode, plain_text, read_bytes
from kerdock._programs.conversion import converted
from kerdock._programs.shorten import File, Settings, shorten_file
from kerdock._support.memory import collector_paused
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
        action=argparse.BooleanOptionalAction,
        default=True,
        help="keep barriers, delays, TICKs, timed boxes, and the two-qubit gates of a program with "
        "detectors; without them the result is shorter, but loses timing and fault tolerance",
    )
    parser.add_argument(
        "--from-zero",
        action="store_true",
        help="the qubits start in |0>, so only the state must be kept",
    )
    _options.add_constraints(parser)
    _options.add_beam(parser)
    _options.add_output(parser, ("stim", "qasm2", "qasm3"), default="that of FILE")


def _parsed(data: bytes, is_qasm: bool, settings: Settings) -> File:
    if is_qasm:
        return qasm_reader.File(data, settings.keep_barriers)
    if b"\r" in data and b"\n" not in data:
        raise ValueError("its lines end with carriage returns, which are spaces to Stim")
    circuit = stim_reader.parse_program(data.decode("utf-8-sig", "replace"))
    if not circuit.num_qubits:
        raise ValueError("it holds no gates")
    return stim_reader.read_program(circuit, size_of(settings.device), settings.keep_barriers, data)


def _read(path: Path, settings: Settings) -> File:
    with reading(path, "a circuit"):
        text = plain_text(decode(data := read_bytes(path)))
        is_qasm = qasm_reader.is_qasm(text)
        try:
            return _parsed(data, is_qasm, settings)
        except ValueError:
            # Only a file that cannot be read as it is loses its encoding and its odd spaces.
            if text.encode() == data:
                raise
            return _parsed(text.encode(), is_qasm, settings)


def _cost(parts: Sequence[_core.Circuit]) -> tuple[int, int]:
    costs = [part.cost() for part in parts]
    return sum(gates + 3 * swaps for gates, swaps, _ in costs), sum(cost[2] for cost in costs)


def _cost_of_file(file: File) -> tuple[int, int]:
    return _cost([file.plain]) if file.plain else cost_of(file.program.operations)


def _pauses(program: Program) -> int:
    """Those that stay only because barriers are kept."""
    return sum(
        (op.role is Role.PAUSE)
        + sum(block.is_timed if block.is_fixed else _pauses(block) for block in op.blocks)
        for op in program.operations
    )


def _kept(file: File) -> str:
    found = []
    if count := 0 if file.plain else _pauses(file.program):
        one = "TICK" if file.language == "stim" else "barrier or delay"
        several = "TICKs" if file.language == "stim" else "barriers or delays"
        found.append(f"{count} {several if count > 1 else one}")
    if file.keeps_joins:
        found.append("the two-qubit gates among detectors")
    return " and ".join(found)


@collector_paused()
def run(arguments: _options.Arguments) -> None:
    flags = arguments.keep_barriers, arguments.from_zero
    device = read_device(_options.chosen_map(arguments))
    settings = Settings(*flags, device, arguments.minimize, arguments.beam)
    file = _read(Path(arguments.file), settings)
    language = _options.chosen_format(arguments, file.language)
    if (language == "stim") != (file.language == "stim"):
        data, given, written = converted(file, language, settings)
        costs = _cost(given), _cost(written)
    else:
        result = shorten_file(file, settings)
        costs = _cost_of_file(file), _cost_of_file(result)
        data = result.data if language == file.language else translated(result.data, language)
    with _options.output(arguments) as stream:
        stream.write(data)
    for title, (gates, depth) in zip(("before:", "after: "), costs, strict=True):
        print(f"{title} {gates} two-qubit gates, depth {depth}", file=sys.stderr)
    if settings.keep_barriers and (kept := _kept(file)):
        advice = "--no-keep-barriers gives up timing and fault tolerance for fewer gates"
        print(f"kept:   {kept}; {advice}", file=sys.stderr)
