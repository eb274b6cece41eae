"""The standard gates on one and two qubits, by Qiskit's names, and their matrices.

The first qubit of a gate is the lowest bit of an index, and is the control if there is one.
"""

import cmath
import math
from collections.abc import Callable, Sequence

import numpy as np

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._support.arguments import Dense

# A standard gate's name, and its angles.
Letter = tuple[str, tuple[float, ...]]

QUARTER = math.pi / 2
_I = np.eye(2, dtype=complex)
_X, _Y, _Z = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_SWAP = np.eye(4, dtype=complex)[[0, 2, 1, 3]]


def _u(theta: float, phi: float, lam: float) -> Dense:
    cos, sin = math.cos(theta / 2), math.sin(theta / 2)
    left, right = cmath.exp(1j * phi), cmath.exp(1j * lam)
    return np.array([[cos, -right * sin], [left * sin, left * right * cos]])


def _about(axis: Dense) -> Callable[[float], Dense]:
    identity = np.eye(len(axis))
    return lambda angle: math.cos(angle / 2) * identity - 1j * math.sin(angle / 2) * axis


def controlled(matrix: Dense, on: int = 1) -> Dense:
    """For a gate on one qubit, which acts where the control is `on`."""
    result = np.eye(4, dtype=complex)
    result[on::2, on::2] = matrix
    return result


def _pair(first: Dense, second: Dense) -> Dense:
    return np.kron(second, first).astype(complex)


_FIXED = {"id": _I, "x": _X, "y": _Y, "z": _Z, "h": (_X + _Z) / math.sqrt(2), "swap": _SWAP}
_FIXED["s"], _FIXED["t"] = _u(0, 0, QUARTER), _u(0, 0, QUARTER / 2)
_FIXED["sx"] = _FIXED["h"] @ _FIXED["s"] @ _FIXED["h"]
_FIXED |= {f"{name}dg": _FIXED[name].conj() for name in ("s", "t", "sx")}
_FIXED |= {f"c{name}": controlled(_FIXED[name]) for name in ("x", "y", "z", "h", "s", "sdg", "sx")}
_FIXED["iswap"] = _SWAP * [1, 1j, 1j, 1]
_FIXED["dcx"] = _FIXED["cx"] @ _SWAP
_FIXED["ecr"] = (_pair(_X, _I) - _pair(_Y, _X)) / math.sqrt(2)
_AXES = {"x": _X, "y": _Y, "z": _Z}
_AXES |= {a + b: _pair(_AXES[a], _AXES[b]) for a, b in ("xx", "yy", "zz", "zx")}
# The number of each gate's angles, and what makes its matrix from them.
_MAKERS: dict[str, tuple[int, Callable[..., Dense]]] = {
    **{name: (0, matrix.copy) for name, matrix in _FIXED.items()},
    **{f"r{name}": (1, _about(axis)) for name, axis in _AXES.items()},
    **dict.fromkeys(["p", "u1"], (1, lambda lam: _u(0, 0, lam))),
    **dict.fromkeys(["u", "u3"], (3, _u)),
    "u2": (2, lambda phi, lam: _u(QUARTER, phi, lam)),
    "r": (2, lambda theta, phi: _u(theta, phi - QUARTER, QUARTER - phi)),
    "cu": (4, lambda *angles: controlled(cmath.exp(1j * angles[3]) * _u(*angles[:3]))),
}
_CONTROLLED = {f"c{name}": name for name in ("rx", "ry", "rz", "p", "u1", "u3")}


def matrix_of(name: str, angles: Sequence[float] = ()) -> Dense:
    if name in _CONTROLLED:
        return controlled(matrix_of(_CONTROLLED[name], angles))
    return _MAKERS[name][1](*angles)


_ANGLES = {name: _MAKERS[_CONTROLLED.get(name, name)][0] for name in [*_MAKERS, *_CONTROLLED]}
# The number of each gate's qubits and of its angles.
SHAPES = {name: (len(matrix_of(name, [0] * n)) // 2, n) for name, n in _ANGLES.items()}


def on_pair(matrix: Dense, qubits: Sequence[int]) -> Dense:
    """The matrix on two qubits of a gate that acts on these among them."""
    if len(qubits) == 2:
        return _SWAP @ matrix @ _SWAP if qubits[0] else matrix
    return _pair(_I, matrix) if qubits[0] else _pair(matrix, _I)


def codes_of_tableau(tableau: _core.Tableau) -> tuple[int, ...]:
    """Our gates for a Clifford, in which a SWAP stays one gate."""
    if tableau == _core.Circuit(2, _gates.encode(2, [("SWAP", (0, 1))])).tableau():
        return (_gates.code("SWAP", (0, 1)),)
    return tuple(_gates.codes(_core.synthesize(tableau)))


def codes_of_matrix(matrix: Dense) -> tuple[int, ...] | None:
    """Our gates that equal a unitary up to a phase, or None if it is not a Clifford."""
    tableau = _core.Tableau.of_unitary(np.ascontiguousarray(matrix, complex).view(float).ravel())
    return None if tableau is None else codes_of_tableau(tableau)
