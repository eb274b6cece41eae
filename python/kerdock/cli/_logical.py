"""kerdock logical"""

from pathlib import Path

from kerdock._designs.design import KerdockDesign
from kerdock._io.codes import LAYOUTS
from kerdock._logical.code import StabilizerCode
from kerdock._logical.named import NAMED_CODES
from kerdock.cli import _options
from kerdock.cli._listing import TEXT_FORMATS, write_listing

CODE_HELP = f"a file, or one of {', '.join(NAMED_CODES)}"


def register(commands: _options.Commands) -> None:
    parser = _options.add_command(
        commands,
        "logical",
        run,
        "write physical circuits for the design on a stabilizer code's logical qubits",
        "logical 6-4-2 -n 3 --seed 1",
        "logical steane --describe",
    )
    parser.add_argument("code", metavar="CODE", help=CODE_HELP)
    add_file_options(parser)
    parser.add_argument(
        "--describe", action="store_true", help="print the code as it was read, and no circuits"
    )
    parser.add_argument("-m", type=int, help="the number of logical qubits (default: the code's k)")
    amount = parser.add_mutually_exclusive_group()
    amount.add_argument("-n", type=int, default=1, help="the number of samples (default: 1)")
    amount.add_argument(
        "--all", action="store_true", help="every matrix of the group, with positive signs"
    )
    _options.add_seed(parser)
    _options.add_group(parser)
    _options.add_method(parser)
    _options.add_beam(parser)
    _options.add_output(parser, TEXT_FORMATS)


def add_file_options(parser: _options.Parser) -> None:
    parser.add_argument("--hz", metavar="FILE", help="the Z checks, where CODE holds the X checks")
    parser.add_argument(
        "--layout",
        choices=LAYOUTS,
        metavar="LAYOUT",
        help=f"for an ambiguous file: {', '.join(LAYOUTS)}",
    )
    parser.add_argument(
        "--index", type=int, help="which of a file's several codes, counting from 0"
    )


def chosen_code(arguments: _options.Arguments) -> StabilizerCode:
    if arguments.code.lower() in NAMED_CODES and not (arguments.hz or arguments.layout):
        return StabilizerCode.named(arguments.code)
    if not Path(arguments.code).exists():
        raise ValueError(f"the code must be {CODE_HELP}; there is no file {arguments.code}")
    return StabilizerCode.read(
        arguments.code, arguments.hz, layout=arguments.layout, index=arguments.index
    )


def chosen_design(arguments: _options.Arguments, code: StabilizerCode | None) -> KerdockDesign:
    m = code.k if code and arguments.m is None else arguments.m
    if m is None:
        raise ValueError("give -m or --code")
    if code:
        code._check_acts_on(m)
    return KerdockDesign(m, frobenius=arguments.frobenius, modulus=arguments.modulus)


def _description(code: StabilizerCode) -> str:
    titles = ("stabilizers", "logical X", "logical Z")
    sections = [
        f"{title}:\n" + "".join(f"  {row}\n" for row in rows)
        for title, rows in zip(titles, code._strings(), strict=True)
    ]
    return f"[[{code.n},{code.k}]] stabilizer code\n" + "".join(sections)


def run(arguments: _options.Arguments) -> None:
    code = chosen_code(arguments)
    if arguments.describe:
        with _options.output(arguments) as stream:
            stream.write(_description(code).encode())
        return
    design = chosen_design(arguments, code)
    compiler = code._compiler(design.m, _options.chosen_synthesis(arguments), are_elements=True)
    batch = (
        design.elements()
        if arguments.all
        else design.sample(arguments.n, seed=_options.chosen_seed(arguments))
    )
    write_listing(arguments, batch, compiler, _options.chosen_format(arguments))
