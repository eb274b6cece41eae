"""kerdock prepare"""

from kerdock._logical.states import prepare
from kerdock.cli import _logical, _options


def register(commands: _options.Commands) -> None:
    parser = _options.add_command(
        commands,
        "prepare",
        run,
        "write a circuit that prepares a stabilizer state, or a code's logical zero state",
        "prepare steane --coupling-map line -o zero.qasm",
    )
    parser.add_argument("code", metavar="FILE", help=f"the stabilizers: {_logical.CODE_HELP}")
    _logical.add_file_options(parser)
    _options.add_constraints(parser)
    _options.add_beam(parser)
    _options.add_output(parser, ("stim", "qasm2", "qasm3"))


def run(arguments: _options.Arguments) -> None:
    code, form = _logical.chosen_code(arguments), _options.chosen_format(arguments)
    circuit = prepare(
        code,
        coupling_map=_options.chosen_map(arguments),
        minimize=arguments.minimize,
        beam=arguments.beam,
    )
    with _options.output(arguments) as stream:
        stream.write(circuit._native.text(form).encode())
