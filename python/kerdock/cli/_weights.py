"""kerdock weights"""

from kerdock._codes.delsarte_goethals import DelsarteGoethalsCode
from kerdock._io.tables import rows_text
from kerdock.cli import _options


def register(commands: _options.Commands) -> None:
    parser = _options.add_command(
        commands,
        "weights",
        run,
        "the weight distribution of a Kerdock or Delsarte-Goethals code",
        "weights -m 3",
        "weights -m 9 -r 2 --ranks --format csv",
    )
    parser.add_argument("-m", type=int, required=True, help="the binary code has length 2^(m+1)")
    parser.add_argument(
        "-r", type=int, default=0, help="0 to (m-1)/2 (default: 0, the Kerdock code)"
    )
    parser.add_argument("--ranks", action="store_true", help="the rank distribution instead")
    _options.add_output(parser, _options.TABLE_FORMATS)


def run(arguments: _options.Arguments) -> None:
    code = DelsarteGoethalsCode(arguments.m, arguments.r)
    name, distribution = (
        ("rank", code.rank_distribution)
        if arguments.ranks
        else ("weight", code.weight_distribution)
    )
    with _options.output(arguments) as stream:
        counts = distribution(progress=_options.on_terminal() and code.m * code.r > 22)
        rows = [{name: value, "count": count} for value, count in counts.items()]
        stream.write(
            rows_text(rows, _options.chosen_format(arguments), f"kerdock {name}s").encode()
        )
