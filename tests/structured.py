"""Cliffords with structure, as people bring them. The tests and the benches share these."""

import kerdock as kd
import numpy as np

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
