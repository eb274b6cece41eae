"""MatrixMarket files. scipy's reader trusts their sizes, so they are read here."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerdock._algebra.operators import check_shape
from kerdock._io.codes.numbers import number_lines
from kerdock._io.codes.readings import (
    Contents,
    Reading,
    column_readings,
    numbered,
    xz_generators,
)
from kerdock._support.arguments import show
from kerdock._support.memory import require_memory

BANNER = re.compile(r"%%MatrixMarket(.*)", re.IGNORECASE)
_FIELD = re.compile(
    r"%[^\w\n%]{0,20}Field\s{0,20}:\s{0,20}(GF\s?\([^)\n]{0,20}\)|\S{1,20})", re.IGNORECASE
)
_VALUE_COUNTS = {
    "pattern": 0,
    "integer": 1,
    "unsigned-integer": 1,
    "real": 1,
    "double": 1,
    "complex": 2,
}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")
_LARGEST = 2**31


def _banner(text: str) -> tuple[list[str], int]:
    """The form, the kind of value and the symmetry; and where the banner ends."""
    banner = BANNER.search(text)
    words = re.findall(r"[a-z-]+", banner[1].lower())[1:] if banner else []
    allowed = ("coordinate", "array"), _VALUE_COUNTS, _SYMMETRIES
    is_known = len(words) == 3 and all(w in known for w, known in zip(words, allowed, strict=True))
    if banner is None or not is_known or words[:2] == ["array", "pattern"]:
        raise ValueError("its banner must be like %%MatrixMarket matrix coordinate integer general")
    return words, banner.end()


def _array_places(rows: int, columns: int, symmetry: str) -> tuple[NDArray[Any], NDArray[Any]]:
    """An array lists its columns in turn, and if it is symmetric only their lower parts."""
    if symmetry == "general":
        across, down = np.divmod(np.arange(rows * columns), max(rows, 1))
    else:
        across, down = np.triu_indices(rows, int(symmetry == "skew-symmetric"))
    return down, across


def _matrix(text: str) -> NDArray[np.int64]:
    """By row, column and part of a value."""
    (form, kind, symmetry), start = _banner(text)
    lines = list(number_lines(text[start:], text.count("\n", 0, start) + 1))
    indices = 2 * (form == "coordinate")
    if not lines or len(lines[0][1]) != 2 + bool(indices):
        raise ValueError("it lacks the line with its size")
    (_, (rows, columns, *declared)), *entries = lines
    check_shape("the matrix that it declares", (rows, columns))
    if symmetry != "general" and rows != columns:
        raise ValueError(f"a {symmetry} matrix is square, but it declares {rows} x {columns}")
    triangle = rows * (rows + (-1 if symmetry == "skew-symmetric" else 1)) // 2
    count = declared[0] if declared else rows * columns if symmetry == "general" else triangle
    if count != len(entries):
        lack = f": {show(count - len(entries))} are missing, so it may be cut short" * (
            count > len(entries)
        )
        raise ValueError(f"it declares {show(count)} entries, but has {len(entries)}{lack}")
    width = indices + _VALUE_COUNTS[kind]
    for line, values in entries:
        if len(values) != width:
            raise ValueError(f"line {line}: expected {width} numbers, got {len(values)}")
        if indices and not (1 <= values[0] <= rows and 1 <= values[1] <= columns):
            raise ValueError(f"line {line}: the entry lies outside the {rows} x {columns} matrix")
        if max(map(abs, values)) > _LARGEST:
            raise ValueError(f"line {line}: the entry is too large to be a bit")
    require_memory(48 * rows * columns, "the matrix that the file declares")
    table = np.array([values for _, values in entries], np.int64).reshape(count, width)
    down, across = table[:, :2].T - 1 if indices else _array_places(rows, columns, symmetry)
    parts = np.ones((count, 1), np.int64) if kind == "pattern" else table[:, indices:]
    matrix = np.zeros((rows, columns, parts.shape[1]), np.int64)
    np.add.at(matrix, (down, across), parts)
    if symmetry != "general":
        # A mirrored entry may change its sign, which a bit does not have.
        mirrored = down != across
        np.add.at(matrix, (across[mirrored], down[mirrored]), parts[mirrored])
    return matrix


def read(text: str) -> Contents:
    field = _FIELD.search(text)
    if field and not re.fullmatch(r"GF\(2(\^1)?\)", field[1].replace(" ", ""), re.IGNORECASE):
        raise ValueError(f"it is over the field {field[1]}, and qubit codes are over GF(2)")
    values = _matrix(text)
    if values.shape[2] == 2:
        both = numbered((np.hstack([values[..., 0], values[..., 1]]) % 2).astype(np.uint8))
        return Contents([Reading("xz", lambda: xz_generators(both))], {})
    if not field and (largest := np.abs(values).max(initial=0)) > 1:
        raise ValueError(f'it has the entry {largest}; to take entries mod 2, add "% Field: GF(2)"')
    matrix = numbered((values[..., 0] % 2).astype(np.uint8))
    return Contents(column_readings(matrix, usual=("xz", "interleaved")), {"": matrix})
