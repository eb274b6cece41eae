"""kerdock rb generate, simulate and fit"""

import dataclasses
import pkgutil
import re
import sys
import warnings
from pathlib import Path
from typing import Any

from kerdock import rb
from kerdock._designs.clifford_group import CliffordGroup
from kerdock._interop.shots import BIT_ORDERS
from kerdock._interop.stim.reader import parse_program
from kerdock._io.files import reading
from kerdock._io.tables import rows_text
from kerdock._io.text import read_text
from kerdock._support.json_text import parse_json
from kerdock.cli import _logical, _options
from kerdock.rb._fitting import report as _report
from kerdock.rb._settings import ORDERS
from kerdock.rb._simultaneous import load_any
from kerdock.rb._storage.directory import SUFFIXES

_GENERATE = "rb generate -m 3 --lengths 1,5,10,20,40 --seed 1 -o sequences"
_SIMULATE = "rb simulate sequences --two-qubit 0.01 --seed 1 -o results.json"
_FIT = "rb fit results.json --plot decay.png"
_NOISE_HELP = {
    "one_qubit": "depolarising after each one-qubit gate",
    "two_qubit": "depolarising after each two-qubit gate",
    "per_element": "depolarising on each qubit after each block",
    "measure": "flipping each readout",
}


def register(commands: _options.Commands) -> None:
    summary = "randomized benchmarking: generate, simulate and fit"
    epilog = _options.examples_text(_GENERATE, _SIMULATE, _FIT)
    parser = commands.add_parser("rb", help=summary, description=summary, epilog=epilog)
    steps = parser.add_subparsers(title="steps", metavar="STEP", required=True)
    _add_generate_options(
        _options.add_command(
            steps, "generate", generate, "write sequences and a manifest", _GENERATE
        )
    )
    _add_simulate_options(
        _options.add_command(steps, "simulate", simulate, "run sequences on Stim", _SIMULATE)
    )
    _add_fit_options(
        _options.add_command(steps, "fit", fit, "fit the decay, and give the error rate", _FIT)
    )


def _add_generate_options(parser: _options.Parser) -> None:
    _options.add_qubits(parser, required=False)
    parser.add_argument(
        "--lengths", type=_options.integers, default="1,2,4,8,16,32,64", help="default: %(default)s"
    )
    parser.add_argument("-n", type=int, default=30, help="sequences of each length (default: 30)")
    _options.add_seed(parser)
    parser.add_argument(
        "--group", choices=("kerdock", "clifford"), default="kerdock", help="default: kerdock"
    )
    _options.add_group(parser)
    _options.add_method(parser)
    parser.add_argument(
        "--interleave", metavar="GATES", help="a Stim circuit such as 'CZ 0 1', or its file"
    )
    parser.add_argument(
        "--interleave-on", choices=("logical", "physical"), help="on a code, which qubits it means"
    )
    parser.add_argument(
        "--qubits",
        type=_options.integers,
        action="append",
        metavar="LIST",
        help="the device's qubits, such as 3,4,5; repeat it for groups that run at once",
    )
    parser.add_argument(
        "--order",
        choices=ORDERS,
        default="mixed",
        help="default: mixed, which guards against drift",
    )
    parser.add_argument("--code", help=f"for logical benchmarking: {_logical.CODE_HELP}")
    _logical.add_file_options(parser)
    parser.add_argument(
        "--syndromes", action="store_true", help="measure the stabilizers after each block"
    )
    parser.add_argument("--format", choices=SUFFIXES, default="stim", help="default: stim")
    parser.add_argument("-o", "--output", metavar="DIRECTORY", required=True, help="where to write")
    parser.add_argument(
        "--overwrite", action="store_true", help="replace an experiment that is there"
    )


def _add_decoder(parser: _options.Parser) -> None:
    parser.add_argument(
        "--decoder", metavar="MODULE:FUNCTION", help="default: a table of least weight"
    )


def _decoder(arguments: _options.Arguments) -> Any:
    if arguments.decoder is None:
        return None
    # The user's module is most often a file beside the data.
    sys.path.append(str(Path.cwd()))
    try:
        return pkgutil.resolve_name(arguments.decoder)
    except (ImportError, AttributeError, ValueError) as error:
        raise ValueError(f"--decoder must name a module:function: {error}") from None
    finally:
        sys.path.remove(str(Path.cwd()))


def _add_simulate_options(parser: _options.Parser) -> None:
    parser.add_argument("experiment", metavar="DIRECTORY", help="what generate wrote")
    for name, meaning in _NOISE_HELP.items():
        parser.add_argument(
            f"--{name.replace('_', '-')}", type=float, default=0, metavar="P", help=meaning
        )
    parser.add_argument("--shots", type=int, default=1000, help="for each sequence (default: 1000)")
    _options.add_seed(parser)
    _add_decoder(parser)
    _options.add_output(parser, ("json", "csv"))


def _add_fit_options(parser: _options.Parser) -> None:
    parser.add_argument(
        "results", metavar="FILE", help="what simulate wrote, a lab's CSV, or counts as JSON"
    )
    parser.add_argument("-m", type=int, help="the number of qubits, for a lab's CSV")
    parser.add_argument(
        "--by",
        action="append",
        metavar="COLUMN",
        help="a column that tells data sets apart; it may be repeated, and '' pools them",
    )
    parser.add_argument(
        "--experiment",
        metavar="DIRECTORY",
        help="FILE holds counts by the ids of these sequences, or their results",
    )
    parser.add_argument("--bit-order", choices=BIT_ORDERS, help="that of the counts' keys")
    _add_decoder(parser)
    parser.add_argument(
        "--corrected", action="store_true", help="apply the correction of each round"
    )
    parser.add_argument(
        "--postselect", action="store_true", help="keep only shots with no syndrome"
    )
    parser.add_argument("--asymptote", type=float, metavar="B", help="fix where the decay settles")
    parser.add_argument(
        "--gates-per-element", type=float, metavar="N", help="two-qubit gates, for a lab's CSV"
    )
    parser.add_argument("--plot", metavar="FILE", help="also draw the decay")
    _options.add_output(parser, _options.TABLE_FORMATS)


def _interleaved_circuit(given: str) -> Any:
    path = Path(given)
    if re.fullmatch(r"\S+\.[A-Za-z]\w*", given) or (len(given) < 200 and path.is_file()):
        with reading(path, "a Stim circuit"):
            circuit = parse_program(read_text(path))
    else:
        circuit = parse_program(given.replace(";", "\n"))
    if not len(circuit):
        raise ValueError('--interleave holds no gate: write one with its qubits, as in "CZ 0 1"')
    return circuit


def generate(arguments: _options.Arguments) -> None:
    code = None if arguments.code is None else _logical.chosen_code(arguments)
    if arguments.m is None and code is None and arguments.qubits:
        arguments.m = len(arguments.qubits[0])
    design = _logical.chosen_design(arguments, code)
    if arguments.group == "clifford" and (arguments.frobenius or arguments.modulus):
        raise ValueError("--frobenius and --modulus do not apply to --group clifford")
    groups = arguments.qubits or [None]
    make: Any = rb.Simultaneous if groups[1:] else rb.Experiment
    experiment = make(
        CliffordGroup(design.m) if arguments.group == "clifford" else design,
        arguments.lengths,
        num_sequences=arguments.n,
        seed=arguments.seed,
        interleave=None
        if arguments.interleave is None
        else _interleaved_circuit(arguments.interleave),
        interleave_on=arguments.interleave_on,
        code=code,
        coupling_map=_options.chosen_map(arguments),
        minimize=arguments.minimize,
        qubits=groups if groups[1:] else groups[0],
        order=arguments.order,
        syndromes=arguments.syndromes,
        method=arguments.method,
        free_swaps=arguments.free_swaps,
        progress=_options.on_terminal(),
    )
    experiment.save(arguments.output, format=arguments.format, overwrite=arguments.overwrite)


def simulate(arguments: _options.Arguments) -> None:
    noise = rb.Noise(*(getattr(arguments, field.name) for field in dataclasses.fields(rb.Noise)))
    experiment, seed = load_any(arguments.experiment), _options.chosen_seed(arguments)
    with _options.output(arguments) as stream:
        results = rb.simulate(
            experiment,
            noise,
            shots=arguments.shots,
            seed=seed,
            decoder=_decoder(arguments),
            progress=_options.on_terminal(),
        )
        stream.write(results._text(_options.chosen_format(arguments)).encode())


def _saved_results(arguments: _options.Arguments) -> rb.Results:
    if arguments.decoder is not None:
        raise ValueError("--decoder needs counts: saved results are decoded already")
    by = arguments.by and [name for given in arguments.by for name in given.split(",") if name]
    if arguments.experiment is None:
        return rb.Results.read(arguments.results, arguments.m, by=by)
    try:
        results = rb.Results.read(arguments.results, arguments.m, by=by)
    except ValueError as error:
        raise ValueError(f"{error}; counts need both --experiment and --bit-order") from None
    origins = {tuple(origin.values()) for origin in load_any(arguments.experiment)._origins()}
    if not {(record.group, record.experiment) for record in results._records} <= origins:
        raise ValueError(f"{arguments.results} is of another experiment, or does not say of which")
    return results


def _results(arguments: _options.Arguments) -> rb.Results:
    if arguments.bit_order is None:
        return _saved_results(arguments)
    if arguments.experiment is None or arguments.by:
        raise ValueError("counts need both --experiment and --bit-order, and take no --by")
    experiment, path = load_any(arguments.experiment), Path(arguments.results)
    decoder = _decoder(arguments)
    with reading(path, "counts"):
        return rb.Results.from_counts(
            experiment, parse_json(read_text(path)), bit_order=arguments.bit_order, decoder=decoder
        )


def _fit_text(fitted: rb.Fit, results: rb.Results, form: str) -> str:
    numbers, text = _report.row(fitted), f"{fitted}\n"
    if syndromes := results.syndromes:
        flagged = sum(count for syndrome, count in syndromes.items() if "1" in syndrome)
        numbers["syndrome_rate"] = flagged / sum(syndromes.values())
        text += f"syndrome not zero  {numbers['syndrome_rate']:.2%} of shots\n"
    return text if form == "table" else rows_text([numbers], form, "kerdock rb fit", 3)


def fit(arguments: _options.Arguments) -> None:
    results, form = _results(arguments), _options.chosen_format(arguments)
    with warnings.catch_warnings():
        if form == "table" and _options.to_standard_output(arguments):
            # The printed fit has them already.
            warnings.simplefilter("ignore", UserWarning)
        kept = results.corrected() if arguments.corrected else results
        kept = kept.postselect() if arguments.postselect else kept
        fitted = (rb.fit_each if any(arguments.by or ()) or results.groups[1:] else rb.fit)(
            kept, asymptote=arguments.asymptote, gates_per_element=arguments.gates_per_element
        )
    text = fitted._text(form) if isinstance(fitted, rb.Fits) else _fit_text(fitted, results, form)
    with _options.output(arguments) as stream:
        stream.write(text.encode())
    if arguments.plot:
        fitted.plot(arguments.plot)
