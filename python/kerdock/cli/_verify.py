"""kerdock verify"""

from collections.abc import Callable, Iterable

from kerdock._checks.graph import PauliGraph
from kerdock._checks.orbits import check_design, check_orbit_size
from kerdock._circuits.circuit import Circuit
from kerdock._circuits.clifford import Clifford
from kerdock._designs.design import KerdockDesign
from kerdock._designs.element import Element
from kerdock._support.arguments import qubit_count
from kerdock.cli import _options

# Above this, pair orbits take long enough that they must be asked for.
_QUICK_PAIR_QUBITS = 6


def _local_gates(m: int) -> list[Clifford]:
    return [Circuit(m, [(name, [qubit])]).clifford for qubit in range(m) for name in "HS"]


def _clifford_gates(m: int) -> list[Clifford]:
    if m == 1:
        return _local_gates(m)
    rotation = Circuit(m, [("SWAP", [qubit, qubit + 1]) for qubit in range(m - 1)])
    return [*_local_gates(m)[:2], Circuit(m, [("CX", [0, 1])]).clifford, rotation.clifford]


_GROUPS: dict[str, tuple[str, Callable[[KerdockDesign], Iterable[Clifford | Element]]]] = {
    "kerdock": ("the Kerdock design", KerdockDesign.generators),
    "triangular": (
        "the Kerdock elements with c = 0",
        lambda d: [g for g in d.generators() if not g.c],
    ),
    "clifford": ("the Clifford group", lambda design: _clifford_gates(design.m)),
    "local": ("the local Cliffords", lambda design: _local_gates(design.m)),
}


def register(commands: _options.Commands) -> None:
    parser = _options.add_command(
        commands,
        "verify",
        run,
        "check that a group is a design, from its orbits on the Pauli graph",
        "verify -m 8",
        "verify -m 4 --group clifford -t 3",
    )
    _options.add_qubits(parser)
    _options.add_group(parser)
    parser.add_argument("--group", choices=_GROUPS, default="kerdock", help="default: kerdock")
    parser.add_argument(
        "-t",
        type=int,
        choices=(2, 3),
        default=2,
        help="exit with 1 unless it is a t-design (default: 2)",
    )


def run(arguments: _options.Arguments) -> int:
    m = qubit_count(arguments.m)
    pairs = arguments.t == 3 or m <= _QUICK_PAIR_QUBITS
    check_orbit_size(m, pairs)
    design = KerdockDesign(m, frobenius=arguments.frobenius, modulus=arguments.modulus)
    title, make_generators = _GROUPS[arguments.group]
    generators = list(make_generators(design))
    check = check_design(generators, progress=_options.on_terminal() and m > 5)

    report = {
        "group": f"{title} on {m} qubits, with the Paulis",
        "generators": str(len(generators)),
    }
    if isinstance(generators[0], Element):
        report["modulus"] = hex(design.field.modulus) + ", with Frobenius maps" * design.frobenius
    if arguments.group == "kerdock":
        report["size"] = f"{design.group_order:,} matrices, {design.size:,} elements"
    report["Pauli graph"] = "{:,} vertices of degree {:,}".format(*PauliGraph(m).parameters)
    report["vertex orbits"] = f"{check.vertex_orbits:,}"
    if pairs:
        report["edge orbits"] = f"{check.edge_orbits:,}"
        report["non-edge orbits"] = f"{check.non_edge_orbits:,}"
    report["2-design"] = "yes: it is transitive on vertices" if check.is_2_design else "no"
    if pairs or not check.is_2_design:
        report["3-design"] = "yes: it is transitive on pairs too" if check.is_3_design else "no"
    else:
        report["3-design"] = "not checked; -t 3 does so up to m = 8"
    for name, value in report.items():
        print(f"{name:<16} {value}")
    return int(not (check.is_3_design if arguments.t == 3 else check.is_2_design))
