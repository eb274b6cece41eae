"""kerdock sweep"""

import contextlib
import dataclasses
import logging
import warnings
from collections.abc import Iterator
from typing import Any

from kerdock._io.tables import rows_text
from kerdock._support.arguments import positive
from kerdock._support.extras import require
from kerdock._sweeps.costs import sweep
from kerdock._sweeps.paper import paper_complexities, plot_paper_figures
from kerdock._sweeps.remote import PATIENCE, NoWorkersWarning, Remote
from kerdock._synthesis.options import METHODS
from kerdock.cli import _options


def register(commands: _options.Commands) -> None:
    parser = _options.add_command(
        commands,
        "sweep",
        run,
        "count gates and depth over a range of m",
        "sweep -m 2..8,16 --method auto,paper -n 100 --seed 1",
        "sweep --paper -m 1..20 --plot figures.png",
    )
    parser.add_argument(
        "-m", type=_options.integers, required=True, help="qubit numbers: 4,8,16 or 1..24"
    )
    parser.add_argument("-n", type=int, default=1000, help="samples for each m (default: 1000)")
    _options.add_seed(parser)
    parser.add_argument(
        "--method", action="append", help=f"one or more of {','.join(METHODS)} (default: auto)"
    )
    _options.add_free_swaps(parser)
    _options.add_constraints(parser)
    parser.add_argument(
        "--paper", action="store_true", help="the paper's three worst cases instead, exhaustively"
    )
    parser.add_argument("--plot", metavar="FILE", help="also draw the result")
    parser.add_argument(
        "--checkpoint", metavar="FILE", help="save progress here, and resume from it"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument(
        "--wait",
        type=float,
        default=PATIENCE,
        metavar="SECONDS",
        help="how long it may be without workers (default: %(default)g)",
    )
    _options.add_output(parser, _options.TABLE_FORMATS)


@contextlib.contextmanager
def _executor(address: str | None, wait: float) -> Iterator[Any]:
    if address is None:
        yield None
        return
    distributed, level = require("distributed"), logging.root.manager.disable
    # Its tracebacks would bury the one line that names the cause.
    logging.disable()
    warnings.simplefilter("error", NoWorkersWarning)
    try:
        with distributed.Client(address, timeout=10) as client:
            yield Remote(client.get_executor(), positive("--wait", wait))
    except NoWorkersWarning as warning:
        raise ConnectionError(f"{warning}; start some, or allow longer with --wait") from None
    finally:
        logging.disable(level)


def run(arguments: _options.Arguments) -> None:
    if arguments.paper and (
        arguments.method
        or arguments.free_swaps
        or arguments.coupling_map
        or arguments.minimize != "gates"
    ):
        raise ValueError(
            "--paper counts the paper's listings, so the options of synthesis do not apply"
        )
    form, progress = _options.chosen_format(arguments), _options.on_terminal()
    with (
        _options.output(arguments) as stream,
        _executor(arguments.scheduler, arguments.wait) as executor,
    ):
        if arguments.paper:
            values = paper_complexities(arguments.m, executor, arguments.checkpoint, progress)
            text = rows_text(
                [dataclasses.asdict(value) for value in values], form, "kerdock paper complexity"
            )
        else:
            result = sweep(
                arguments.m,
                methods=",".join(arguments.method or ["auto"]).split(","),
                samples=arguments.n,
                seed=arguments.seed,
                free_swaps=arguments.free_swaps,
                coupling_map=_options.chosen_map(arguments),
                minimize=arguments.minimize,
                executor=executor,
                checkpoint=arguments.checkpoint,
                progress=progress,
            )
            _options.report_seed(arguments, result.seed)
            text = result._text(form)
        stream.write(text.encode())
    if arguments.plot and arguments.paper:
        plot_paper_figures(values, arguments.plot)
    elif arguments.plot:
        result.plot(arguments.plot)
