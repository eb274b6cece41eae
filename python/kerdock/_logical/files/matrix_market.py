"""MatrixMarket files. The text is checked and tidied here, and scipy reads it."""

import io
import re

import numpy as np

from kerdock._logical.files.numbers import number_lines
from kerdock._logical.files.readings import (
    Contents,
    Reading,
    column_readings,
    numbered,
    xz_generators,
)
from kerdock._logical.operators import check_shape
from kerdock._support.extras import require
from kerdock._support.memory import require_memory

BANNER = re.compile(r"%%MatrixMarket(.*)", re.IGNORECASE)
_FIELD = re.compile(r"^\W*%\W*Field\s*:\s*(GF\s*\([^)]*\)|\S+)", re.IGNORECASE | re.MULTILINE)
_VALUE_COUNTS = {"pattern": 0, "integer": 1, "real": 1, "complex": 2}


def _tidy_lines(text: str) -> tuple[list[str], list[list[int]]]:
    """The banner's words, and the lines of numbers, if they are as many as declared."""
    banner = BANNER.search(text)
    words = re.findall(r"[a-z-]+", banner[1].lower()) if banner else []
    if banner is None or len(words) != 4 or words[2] not in _VALUE_COUNTS:
        raise ValueError("its banner must be like %%MatrixMarket matrix coordinate integer general")
    lines = list(number_lines(text[banner.end() :], text.count("\n", 0, banner.end()) + 1))
    indices = 2 * (words[1] == "coordinate")
    if not lines or len(lines[0][1]) != 2 + bool(indices):
        raise ValueError("it lacks the line with its size")
    (_, size), *entries = lines
    check_shape("the matrix that it declares", tuple(size[:2]))
    require_memory(40 * size[0] * size[1], "the matrix that the file declares")
    if indices and size[2] != len(entries):
        raise ValueError(f"it declares {size[2]} entries, but has {len(entries)}")
    width = indices + _VALUE_COUNTS[words[2]]
    for line, values in entries:
        if len(values) != width:
            raise ValueError(f"line {line}: expected {width} numbers, got {len(values)}")
        if not all(
            1 <= index <= bound for index, bound in zip(values[:indices], size, strict=False)
        ):
            raise ValueError(
                f"line {line}: the entry lies outside the {size[0]} x {size[1]} matrix"
            )
    return words, [values for _, values in lines]


def read(text: str) -> Contents:
    field = _FIELD.search(text)
    if field and not re.fullmatch(r"GF\(2(\^1)?\)", field[1].replace(" ", ""), re.IGNORECASE):
        raise ValueError(f"it is over the field {field[1]}, and qubit codes are over GF(2)")
    words, lines = _tidy_lines(text)
    body = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    tidy = f"%%MatrixMarket {' '.join(words)}\n{body}"
    loaded = require("scipy.io").mmread(io.BytesIO(tidy.encode()))
    values = loaded.toarray() if hasattr(loaded, "toarray") else loaded
    if words[2] == "complex":
        both = numbered((np.hstack([values.real, values.imag]) % 2).astype(np.uint8))
        return Contents([Reading("xz", lambda: xz_generators(both))], {})
    if not field and (largest := np.abs(values).max(initial=0)) > 1:
        raise ValueError(
            f'it has the entry {largest:g}; to take entries mod 2, add "% Field: GF(2)"'
        )
    matrix = numbered((values % 2).astype(np.uint8))
    return Contents(column_readings(matrix, usual=("xz", "interleaved")), {"": matrix})
