"""kerdock sample"""

import sys

from kerdock._designs.design import KerdockDesign
from kerdock.cli import _options
from kerdock.cli._listing import TEXT_FORMATS, write_listing


def register(commands: _options.Commands) -> None:
    parser = _options.add_command(
        commands,
        "sample",
        run,
        "write circuits for random elements of the design",
        "sample -m 16 -n 3 --seed 1",
        "sample -m 64 -n 1000 --method layers --format qasm2 -o circuits.qasm",
    )
    _options.add_qubits(parser)
    parser.add_argument("-n", type=int, default=1, help="the number of samples (default: 1)")
    _options.add_seed(parser)
    parser.add_argument("--start", type=int, default=0, help="the first index in the seed's stream")
    _options.add_group(parser)
    _options.add_method(parser)
    _options.add_beam(parser)
    _options.add_output(parser, (*TEXT_FORMATS, "npz"))


def run(arguments: _options.Arguments) -> None:
    design = KerdockDesign(arguments.m, frobenius=arguments.frobenius, modulus=arguments.modulus)
    batch = design.sample(arguments.n, seed=_options.chosen_seed(arguments), start=arguments.start)
    compiler = batch._compiler(_options.chosen_synthesis(arguments))
    if (form := _options.chosen_format(arguments)) != "npz":
        write_listing(arguments, batch, compiler, form)
    elif _options.to_standard_output(arguments) and sys.stdout.isatty():
        raise ValueError("npz is binary: name a file with -o")
    else:
        with _options.output(arguments) as stream:
            batch._write(stream)
