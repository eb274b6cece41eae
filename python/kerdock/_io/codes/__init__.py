"""Reads the generators of a stabilizer code. A file's contents say what it is, not its name."""

import functools
from pathlib import Path

from kerdock._algebra.pauli import Pauli
from kerdock._io.codes import alist, arrays, matrix_market, plain
from kerdock._io.codes.readings import (
    LAYOUTS,
    Contents,
    Matrix,
    Reading,
    choose,
    css_generators,
)
from kerdock._io.files import PathLike, as_path, reading
from kerdock._io.text import decode, plain_text, read_bytes
from kerdock._support.arguments import choice, integer

__all__ = ["LAYOUTS", "read_generators"]


def _contents(path: Path, index: int | None = None) -> Contents:
    data = read_bytes(path)
    if index is not None:
        return plain.read(plain_text(decode(data)), index)
    if data.startswith(b"\x93NUMPY"):
        return arrays.read_npy(data)
    if data.startswith(b"PK\x03\x04"):
        return arrays.read_npz(data)
    text = plain_text(decode(data))
    if matrix_market.BANNER.search(text):
        return matrix_market.read(text)
    if path.suffix.lower() == ".alist" or alist.looks_like(text):
        return alist.read(text)
    return plain.read(text, None)


def _check_matrices(path: Path, name: str) -> dict[str, Matrix]:
    with reading(path, name):
        matrices = _contents(path).matrices
        if not matrices:
            raise ValueError("it is not one binary matrix; if it is a whole code, give no hz_path")
    return {
        layout: Matrix(bits, [f"{place} of {name}" for place in places])
        for layout, (bits, places) in matrices.items()
    }


def _css_contents(hx: dict[str, Matrix], hz: dict[str, Matrix]) -> Contents:
    readings = []
    for x_layout, x_checks in hx.items():
        for z_layout, z_checks in hz.items():
            make = functools.partial(css_generators, x_checks, z_checks)
            if not (x_layout and z_layout) or x_layout == z_layout:
                readings.append(Reading(x_layout or z_layout or "css", make))
            elif (
                x_checks.bits.shape[1]
                == z_checks.bits.shape[1]
                > max(len(x_checks.bits), len(z_checks.bits))
            ):
                # Two alists in opposite orders, which only their shapes can show.
                readings.append(Reading(x_layout, make))
    return Contents(readings, {})


def read_generators(
    path: PathLike, hz_path: PathLike | None, layout: str | None, index: int | None
) -> list[Pauli]:
    file = as_path(path)
    if layout is not None:
        choice("layout", layout, LAYOUTS)
    if index is not None:
        index = integer("index", index, 0)
        if hz_path is not None:
            raise ValueError("index picks one of the codes in a file, so it cannot go with hz_path")
    if hz_path is None:
        with reading(file, "a stabilizer code"):
            return choose(_contents(file, index), layout)
    second = as_path(hz_path, "hz_path")
    contents = _css_contents(_check_matrices(file, "Hx"), _check_matrices(second, "Hz"))
    with reading(file, f"a CSS code with {second}"):
        return choose(contents, layout)
