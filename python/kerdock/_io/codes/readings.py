"""The ways in which one file may be read, and the choice between them."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from kerdock._algebra import group, operators
from kerdock._algebra.pauli import Pauli
from kerdock._support.arguments import Bits, qubit_count

LAYOUTS = {
    "xz": "columns X | Z",
    "interleaved": "columns x0 z0 x1 z1 ...",
    "css": "a block Hx, then a block Hz",
    "lines": "one generator on each line",
    "words": "one generator in each word",
    "zero-based": "qubits counted from 0",
    "one-based": "qubits counted from 1",
    "columns-first": "an alist that lists columns first",
    "rows-first": "an alist that lists rows first",
}


class Matrix(NamedTuple):
    """Bits, with each row's place in the file."""

    bits: Bits
    places: Sequence[str]


def numbered(bits: Bits, prefix: str = "") -> Matrix:
    return Matrix(bits, [f"{prefix}row {index}" for index in range(len(bits))])


class Reading(NamedTuple):
    layout: str
    generators: Callable[[], list[group.Named]]
    # If not, it is taken only when asked for, and otherwise only suggested.
    usual: bool = True


class Contents(NamedTuple):
    """A file as a whole code, and as one check matrix by layout ("" if there is but one)."""

    readings: list[Reading]
    matrices: dict[str, Matrix]
    # What a header such as "5,1,3" says: its line, n and k.
    declared: tuple[int, int, int] | None = None


def xz_generators(matrix: Matrix) -> list[group.Named]:
    if matrix.bits.shape[1] % 2:
        raise ValueError(f"it has {matrix.bits.shape[1]} columns, and [X | Z] has an even number")
    return list(map(group.Named, matrix.places, operators.paulis_of_matrix("it", matrix.bits)))


def css_generators(hx: Matrix, hz: Matrix) -> list[group.Named]:
    return xz_generators(Matrix(operators.css_matrix(hx.bits, hz.bits), [*hx.places, *hz.places]))


def column_readings(matrix: Matrix, usual: Sequence[str] = ("xz",)) -> list[Reading]:
    sorted_columns = Matrix(np.hstack([matrix.bits[:, ::2], matrix.bits[:, 1::2]]), matrix.places)
    return [
        Reading("xz", lambda: xz_generators(matrix), "xz" in usual),
        Reading("interleaved", lambda: xz_generators(sorted_columns), "interleaved" in usual),
    ]


def _checked(reading: Reading, declared: tuple[int, int, int] | None) -> list[Pauli]:
    rows = reading.generators()
    if not rows:
        raise ValueError("it holds no generators")
    n = qubit_count(len(rows[0].pauli), "the number of qubits")
    group.check_rows(rows, n)
    k = n - len(group.independent_generators(rows, n))
    if declared and declared[1:] != (n, k):
        raise ValueError(
            "line {} declares n = {} and k = {}, ".format(*declared)
            + f"but the generators give n = {n} and k = {k}"
        )
    return [row.pauli for row in rows]


def _option(layout: str) -> str:
    return f'layout="{layout}" (--layout {layout}) for {LAYOUTS[layout]}'


def choose(contents: Contents, layout: str | None) -> list[Pauli]:
    """The generators of the reading asked for, or of the only one that gives a code."""
    readings = [reading for reading in contents.readings if layout in (None, reading.layout)]
    if not readings:
        raise ValueError(f"the layout {layout!r} does not apply to it")
    valid: dict[str, list[Pauli]] = {}
    errors, untried = [], []
    for reading in readings:
        if not (reading.usual or layout):
            untried.append(reading)
            continue
        try:
            valid[reading.layout] = _checked(reading, contents.declared)
        except ValueError as error:
            errors.append(error)
    if not all(itertools.starmap(group.same_span, itertools.pairwise(valid.values()))):
        options = ", or ".join(map(_option, valid))
        raise ValueError(f"it is ambiguous, as it reads as different codes: pass {options}")
    if valid:
        return next(iter(valid.values()))
    advice = []
    if contents.matrices and layout is None and not contents.declared:
        advice.append("if it is Hx alone, give the file of Hz as hz_path (--hz)")
    for reading in untried:
        try:
            _checked(reading, contents.declared)
        except ValueError:
            continue
        advice.append(f"it would be a code with {_option(reading.layout)}")
        break
    raise ValueError("; ".join([str(errors[0]), *advice]))
