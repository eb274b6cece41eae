"""The options that mean the same in every command."""

import argparse
import contextlib
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO, NoReturn, TypeAlias

from kerdock._interop.maps import NAMES, CouplingLike, is_name, read_device
from kerdock._io.output import check_replaceable, check_suffix, replacing, suffix_of
from kerdock._io.pairs import read_pairs
from kerdock._io.plots import image_format
from kerdock._support.seeds import resolve_seed
from kerdock._synthesis.options import METHODS, OBJECTIVES, Request

Commands: TypeAlias = "argparse._SubParsersAction[Parser]"
Arguments = argparse.Namespace

TABLE_FORMATS = ("table", "csv", "json")
_SUFFIX_FORMATS = {"qasm": "qasm2", "txt": "table"}
# The options that may name a file which a command reads, and those that name one which it writes.
_INPUTS = ("results", "code", "hz", "coupling_map", "interleave")
_OUTPUTS = ("output", "plot", "checkpoint")


class Parser(argparse.ArgumentParser):
    """Reports an error in one line. Options are never abbreviated, so new ones break nothing."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings
        )

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\n")


def examples_text(*examples: str) -> str:
    return "example:\n" + "\n".join(f"  kerdock {example}" for example in examples)


def add_command(
    commands: Commands,
    name: str,
    run: Callable[[Arguments], int | None],
    summary: str,
    *examples: str,
) -> Parser:
    epilog = examples_text(*examples)
    parser = commands.add_parser(name, help=summary, description=summary, epilog=epilog)
    parser.add_argument(
        "--threads", type=int, metavar="T", help="threads to use (default: all cores)"
    )
    parser.set_defaults(run=run)
    return parser


def integer(text: str) -> int:
    """Also in hexadecimal or binary, with 0x or 0b."""
    return int(text) if text.isdigit() else int(text, 0)


def integers(text: str) -> list[int]:
    """A list such as 4,8,16 or 1..24, or both kinds mixed."""
    values: list[int] = []
    for part in text.split(","):
        low, dots, high = part.partition("..")
        span = range(int(low), int(high if dots else low) + 1)
        if not span or span.stop - span.start > 10**6:
            raise argparse.ArgumentTypeError(f"the range {part} is empty or far too long")
        values += span
    return values


def add_qubits(parser: Parser, required: bool = True) -> None:
    parser.add_argument("-m", type=int, required=required, help="the number of qubits")


def add_seed(parser: Parser) -> None:
    parser.add_argument("--seed", type=integer, help="the seed (default: fresh entropy)")


def add_group(parser: Parser) -> None:
    parser.add_argument(
        "--frobenius", action="store_true", help="enlarge the group by the Frobenius maps"
    )
    parser.add_argument(
        "--modulus", type=integer, help="the field's irreducible polynomial, such as 0x13"
    )


def add_free_swaps(parser: Parser) -> None:
    parser.add_argument(
        "--free-swaps", action="store_true", help="relabelling qubits costs nothing"
    )


def add_constraints(parser: Parser) -> None:
    parser.add_argument(
        "--coupling-map",
        metavar="MAP",
        help="the pairs that may interact: line, ring, grid:3x4, or a file of pairs",
    )
    parser.add_argument(
        "--minimize",
        choices=OBJECTIVES,
        default="gates",
        help="two-qubit gates or their depth (default: gates)",
    )


def add_method(parser: Parser) -> None:
    parser.add_argument(
        "--method", choices=METHODS, default="auto", help="how to find circuits (default: auto)"
    )
    add_free_swaps(parser)
    add_constraints(parser)


def add_beam(parser: Parser) -> None:
    parser.add_argument(
        "--beam", type=int, default=1, help="the width of search, or more effort for auto"
    )


def add_output(parser: Parser, formats: Sequence[str], default: str = "") -> None:
    parser.add_argument(
        "--format",
        choices=formats,
        help=f"default: by the suffix of -o, or else {default or formats[0]}",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    parser.set_defaults(formats=formats)


def chosen_map(arguments: Arguments) -> CouplingLike:
    given = arguments.coupling_map
    if given is None or is_name(given):
        return given
    if not Path(given).exists():
        raise ValueError(f"the coupling map must be a file, {NAMES}; there is no file {given}")
    device = read_device(read_pairs(given))
    if device and device.labels:
        names = ", ".join(f"{number} = {label}" for number, label in enumerate(device.labels))
        print(f"the map's qubits are numbered {names}", file=sys.stderr)
    return device


def chosen_synthesis(arguments: Arguments) -> Request:
    return Request(
        arguments.method,
        arguments.free_swaps,
        arguments.beam,
        chosen_map(arguments),
        arguments.minimize,
    )


def chosen_format(arguments: Arguments, default: str = "") -> str:
    if arguments.format:
        return str(arguments.format)
    suffix = suffix_of(arguments.output or "")
    if suffix and default.startswith(suffix):
        return default
    implied = _SUFFIX_FORMATS.get(suffix, suffix)
    return implied if implied in arguments.formats else default or arguments.formats[0]


def _is_same_file(first: str, second: str) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.isfile(first) and os.path.samefile(first, second)
    return os.path.realpath(first) == os.path.realpath(second)


def check_outputs(arguments: Arguments) -> None:
    """Refuses, before any work is done, a file that would be lost or would have the wrong name."""
    given = {name: value for name, value in vars(arguments).items() if value and value != "-"}
    taken = {given[n]: "an input" for n in _INPUTS if n in given and os.path.isfile(given[n])}
    for name in filter(given.__contains__, _OUTPUTS):
        for other, role in taken.items():
            if _is_same_file(given[name], other):
                raise ValueError(f"--{name} {given[name]} would replace {role}; rename it")
        taken[given[name]] = f"the file of --{name}"
        if name != "checkpoint":
            check_replaceable(given[name])
    if "plot" in given:
        image_format(given["plot"])
    if "output" in given and "formats" in given and "format" not in given:
        aliases = [suffix for suffix, form in _SUFFIX_FORMATS.items() if form in arguments.formats]
        known = [form for form in arguments.formats if form != "table"] + aliases
        check_suffix(given["output"], known, ", or give --format")


def report_seed(arguments: Arguments, seed: int) -> None:
    """Tells the user a fresh seed, so that the run can be repeated."""
    if arguments.seed is None and on_terminal():
        print(f"seed: {seed}", file=sys.stderr)


def chosen_seed(arguments: Arguments) -> int:
    seed = resolve_seed(arguments.seed)
    report_seed(arguments, seed)
    return seed


def on_terminal() -> bool:
    return sys.stderr.isatty()


def to_standard_output(arguments: Arguments) -> bool:
    return arguments.output in (None, "-")


@contextlib.contextmanager
def output(arguments: Arguments) -> Iterator[BinaryIO]:
    if to_standard_output(arguments):
        yield sys.stdout.buffer
    else:
        with replacing(arguments.output) as stream:
            yield stream
