"""Cliffords with structure, as people bring them. The tests and the benches share these."""

import itertools

import kerdock as kd
import numpy as np
from qiskit.transpiler import CouplingMap

LOCALS = ["I", "H", "S", "SQRT_X", "C_XYZ", "C_ZYX"]


def line_edges(m):
    return [(qubit, qubit + 1) for qubit in range(m - 1)]


def grid_edges(rows, columns):
    cells = np.arange(rows * columns).reshape(rows, columns)
    pairs = [(cells[:, :-1], cells[:, 1:]), (cells[:-1], cells[1:])]
    return [
        (int(a), int(b))
        for left, right in pairs
        for a, b in zip(left.flat, right.flat, strict=True)
    ]


def ladder(m):
    return kd.Circuit(m, [("CX", edge) for edge in line_edges(m)])


def tree(m):
    return kd.Circuit(m, [("CX", ((qubit - 1) // 2, qubit)) for qubit in range(1, m)])


def brickwork(m, layers, seed=1, edges=None):
    """Random one-qubit gates and a CX on each edge of a matching, a different one each layer."""
    rng, gates, waiting = np.random.default_rng(seed), [], list(edges or line_edges(m))
    for _ in range(layers):
        gates += [(LOCALS[rng.integers(6)], [qubit]) for qubit in range(m)]
        busy = set()
        for edge in list(waiting):
            if not busy & set(edge):
                busy |= set(edge)
                gates.append(("CX", edge))
                waiting.remove(edge)
                waiting.append(edge)
    return kd.Circuit(m, gates)


def lattice_evolution(rows, columns, steps):
    m = rows * columns
    step = [("H", [q]) for q in range(m)] + [("CZ", edge) for edge in grid_edges(rows, columns)]
    return kd.Circuit(m, step * steps)


def permutation(m):
    rng = np.random.default_rng(m)
    return kd.Circuit(m, [("SWAP", (q, int(rng.integers(q)))) for q in range(1, m)])


def toric_encoder(side):
    shift, one = (
        np.roll(np.eye(side, dtype=int), 1, 1) + np.eye(side, dtype=int),
        np.eye(side, dtype=int),
    )
    a, b = np.kron(shift, one), np.kron(one, shift)
    return kd.StabilizerCode.css(np.hstack([a, b]), np.hstack([b.T, a.T])).encoder()


def family(m):
    """By name, elements and Cliffords on about m qubits, for m a power of two."""
    rows = 1 << (m.bit_length() - 1) // 2
    circuits = {
        "ladder": ladder(m),
        "ladder, upwards": kd.Circuit(m, list(ladder(m))[::-1]),
        "tree": tree(m),
        "brickwork of 4": brickwork(m, 4),
        "brickwork of 12": brickwork(m, 12),
        "lattice, 1 step": lattice_evolution(rows, m // rows, 1),
        "lattice, 3 steps": lattice_evolution(rows, m // rows, 3),
        "permutation": permutation(m),
        "toric encoder": toric_encoder(int((m // 2) ** 0.5)),
    }
    design = kd.KerdockDesign(m, frobenius=True)
    elements = {f"generator {i}": g for i, g in enumerate(design.generators())}
    elements["lower triangular"] = design.element(1, 0, 2, 1)
    elements["diagonal"] = design.element(7, 0, 0, design.field.inv(7))
    return {name: circuit.clifford for name, circuit in circuits.items()} | elements


HEAVY_HEX_27 = [
    tuple(map(int, edge.split("-")))
    for edge in [
        "0-1",
        "1-2",
        "1-4",
        "2-3",
        "3-5",
        "4-7",
        "5-8",
        "6-7",
        "7-10",
        "8-9",
        "8-11",
        "10-12",
        "11-14",
        "12-13",
        "12-15",
        "13-14",
        "14-16",
        "15-18",
        "16-19",
        "17-18",
        "18-21",
        "19-20",
        "19-22",
        "21-23",
        "22-25",
        "23-24",
        "24-25",
        "25-26",
    ]
]


def heavy_hex_127():
    """Seven rows, each joined to the next through four more qubits."""
    cells = [(2 * row, x) for row in range(7) for x in range(15)]
    cells = [cell for cell in cells if cell not in ((0, 14), (12, 0))]
    cells += [(2 * row + 1, x) for row in range(6) for x in range(2 * (row % 2), 15, 4)]
    index = {cell: number for number, cell in enumerate(sorted(cells))}
    steps = [((y, x), other) for y, x in index for other in ((y + 1, x), (y, x + 1))]
    return [(index[cell], index[other]) for cell, other in steps if other in index]


def random_gates(m, name, density):
    """A dense Clifford with structure: this gate on a share of the pairs, in random order."""
    rng = np.random.default_rng(m)
    pairs = [rng.permutation([a, b]) for a in range(m) for b in range(a) if rng.random() < density]
    return kd.Circuit(m, [(name, pair) for pair in rng.permutation(pairs)])


def golay_code():
    row = np.zeros(23, int)
    row[[0, 1, 2, 3, 4, 7, 10, 12]] = 1
    checks = [np.roll(row, shift) for shift in range(11)]
    return kd.StabilizerCode.css(checks, checks)


def bicycle_code(rows):
    """The bivariate bicycle code [[72,12,6]] for 6 rows, and [[144,12,12]] for 12."""

    def shift(x, y):
        return np.kron(np.roll(np.eye(rows, dtype=int), x, 1), np.roll(np.eye(6, dtype=int), y, 1))

    a, b = shift(3, 0) + shift(0, 1) + shift(0, 2), shift(0, 3) + shift(1, 0) + shift(2, 0)
    return kd.StabilizerCode.css(np.hstack([a, b]), np.hstack([b.T, a.T]))


def ghz(m):
    return [
        kd.Pauli(text)
        for text in ["X" * m, *("I" * q + "ZZ" + "I" * (m - q - 2) for q in range(m - 1))]
    ]


def scrambled(paulis, seed=1):
    """Other generators of the same group."""
    rng, paulis = np.random.default_rng(seed), list(paulis)
    for _ in range(12 * len(paulis)):
        a, b = rng.choice(len(paulis), 2, replace=False)
        paulis[a] *= paulis[b]
    return paulis


def heavy_hex_115():
    return [tuple(sorted(edge)) for edge in CouplingMap.from_heavy_hex(7, bidirectional=False)]


def grid_matchings(side):
    """The edges of a square grid, in four sets that each run at once."""
    edges = grid_edges(side, side)
    across = [[(a, b) for a, b in edges if b - a == 1 and a % side % 2 == odd] for odd in (0, 1)]
    return across + [
        [(a, b) for a, b in edges if b - a > 1 and a // side % 2 == odd] for odd in (0, 1)
    ]


def trotter(side, steps, axes):
    """Quarter turns about these axes on each edge, with two CX each. With Z alone, it is Ising."""
    gates = []
    for _, edges, axis in itertools.product(range(steps), grid_matchings(side), axes):
        for pair in edges:
            turn = [({"X": "H", "Y": "H_YZ"}[axis], [q]) for q in pair if axis != "Z"]
            gates += [*turn, ("CX", pair), ("S", pair[1:]), ("CX", pair), *turn]
        if axes == "Z" and edges == grid_matchings(side)[-1]:
            gates += [("SQRT_X", [q]) for q in range(side * side)]
    return kd.Circuit(side * side, gates)


def random_bricks(side, layers):
    """Three CX between random one-qubit gates on each edge of a matching."""
    rng, gates = np.random.default_rng(1), []
    for layer in range(layers):
        for pair, _ in itertools.product(grid_matchings(side)[layer % 4], range(3)):
            gates += [*((LOCALS[rng.integers(6)], [q]) for q in pair), ("CX", pair)]
    return kd.Circuit(side * side, gates)


def routed_gates(side, count):
    """Random CX, each after the swaps that bring its control beside its target."""
    rng, gates = np.random.default_rng(1), []
    for _ in range(count):
        a, b = map(int, rng.choice(side * side, 2, replace=False))
        while abs(a // side - b // side) + abs(a % side - b % side) > 1:
            step = int(np.sign(b % side - a % side) or side * np.sign(b // side - a // side))
            gates += [("CX", (a, a + step)), ("CX", (a + step, a)), ("CX", (a, a + step))]
            a += step
        gates.append(("CX", (a, b)))
    return kd.Circuit(side * side, gates)


def long_circuits():
    """By name, each with the grid that it fits."""
    return {
        "Ising": (trotter(8, 5, "Z"), "grid:8x8"),
        "XY": (trotter(8, 3, "XY"), "grid:8x8"),
        "bricks": (random_bricks(8, 12), "grid:8x8"),
        "routed CX": (routed_gates(6, 100), "grid:6x6"),
    }
