"""NumPy's .npy and .npz files, and scipy's sparse .npz."""

import io
from typing import Any

from kerdock._algebra.operators import binary_matrix, check_shape
from kerdock._io.arrays import read_archive, read_array
from kerdock._io.codes.readings import (
    Contents,
    Reading,
    column_readings,
    css_generators,
    numbered,
)
from kerdock._io.text import MAX_FILE_BYTES
from kerdock._support.extras import require


def _one_matrix(array: Any) -> Contents:
    matrix = numbered(binary_matrix("its matrix", array))
    return Contents(column_readings(matrix), {"": matrix})


def read_npy(data: bytes) -> Contents:
    return _one_matrix(read_array(io.BytesIO(data), len(data)))


def _sparse_matrix(data: bytes, arrays: dict[str, Any]) -> Any:
    check_shape("its matrix", tuple(arrays["shape"].tolist()))
    matrix = require("scipy.sparse").load_npz(io.BytesIO(data))
    # scipy would follow a wrong index out of bounds.
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def read_npz(data: bytes) -> Contents:
    arrays = read_archive(io.BytesIO(data), 4 * MAX_FILE_BYTES)
    if {"format", "shape", "data"} <= arrays.keys():
        return _one_matrix(_sparse_matrix(data, arrays))
    if len(arrays) == 1:
        return _one_matrix(*arrays.values())
    by_name = {name.lower().replace("_", ""): array for name, array in arrays.items()}
    if not {"hx", "hz"} <= by_name.keys():
        raise ValueError(
            f"it must hold one matrix, or two named hx and hz; it holds {list(arrays)}"
        )
    hx, hz = (numbered(binary_matrix(name, by_name[name]), f"{name} ") for name in ("hx", "hz"))
    return Contents([Reading("css", lambda: css_generators(hx, hz))], {})
