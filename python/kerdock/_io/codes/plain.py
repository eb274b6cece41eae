"""Codes in text and CSV files: Pauli strings, sparse products such as X0 Z3, or rows of bits."""

import functools
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from kerdock._algebra.group import Named
from kerdock._algebra.operators import MAX_ROWS, check_shape
from kerdock._algebra.pauli import Pauli
from kerdock._interop.paulis import SPARSE_FACTOR, read_product
from kerdock._io.codes.lines import Line, refuse_logicals, split_lines
from kerdock._io.codes.readings import (
    Contents,
    Matrix,
    Reading,
    column_readings,
    css_generators,
    xz_generators,
)
from kerdock._support.arguments import show

_ALPHABETS = {"bits": "01", "dense": "IXYZ_", "sparse": "IXYZ0123456789"}
_HEADER = re.compile(r"\W*(\d{1,9})\W+(\d{1,9})(?:\W+\d{1,9})?\W*")
_TITLE = re.compile(r"\[\[ ?\d{1,9} ?, ?\d{1,9}")
_WANTED = {
    "bits": "a row of 0 and 1",
    "dense": "a Pauli string of I_XYZ",
    "sparse": "a product such as X0 Z3",
}


def _symbols(text: str) -> str:
    # Spaces come first, as a long row of bits has little else.
    return re.sub(r"\W", "", text.replace(" ", "")).upper()


def _resembles(line: Line, data: Line) -> bool:
    """Whether a line that is no generator may be a mistyped one."""
    found = _symbols(line.text)
    share = sum(symbol in _ALPHABETS[data.kind] for symbol in found) / max(len(found), 1)
    if data.kind == "sparse":
        return share > 0.5 and re.search(r"[A-Z]\d", found) is not None
    if data.kind == "bits" and found.isdigit() and len(found) > 8:
        return True
    return share > (0.3 if len(found) == len(_symbols(data.text)) else 0.5)


def _declared_size(lines: Sequence[Line], first_data: int) -> tuple[int, int, int] | None:
    """The line, n and k of a header such as 5,1,3."""
    for line in lines:
        match = _HEADER.fullmatch(line.text)
        if match and line.kind == "other" and line.number < first_data:
            return line.number, int(match[1]), int(match[2])
    return None


def _is_column_header(line: Line) -> bool:
    cells = re.findall(r"\w+", line.text)
    return line.kind == "sparse" or (
        len(cells) > 3 and cells == [str(i) for i in range(len(cells))]
    )


def _data_lines(lines: Sequence[Line]) -> tuple[list[Line], tuple[int, int, int] | None]:
    """The generators. Prose may stand before and after them, if it does not look like one."""
    kinds = Counter(line.kind for line in lines if line.kind in _ALPHABETS)
    if not kinds:
        other = next((line for line in lines if line.kind == "other"), None)
        hint = f"; line {other.number} is not one: {show(other.text)}" if other else ""
        raise ValueError(f"it holds no generators{hint}")
    kind = max(kinds, key=lambda name: (kinds[name], name == "bits"))
    data = [line for line in lines if line.kind == kind]
    declared = _declared_size(lines, data[0].number)
    for line in lines:
        if line.kind == kind or not line.text or (declared and line.number == declared[0]):
            continue
        if kind == "bits" and line.number < data[0].number and _is_column_header(line):
            continue
        among = data[0].number <= line.number <= data[-1].number
        if among or line.kind != "other" or _resembles(line, data[0]):
            raise ValueError(
                f"line {line.number}: expected {_WANTED[kind]}, got {show(line.text)}; "
                "if it is a comment, start it with #"
            )
    return data, declared


def _words(lines: Sequence[Line]) -> list[Line]:
    return [line._replace(text=word) for line in lines for word in line.text.split()]


def _has_equal_words(lines: Sequence[Line]) -> bool:
    """Whether spaces may part whole generators."""
    lengths = {len(_symbols(word.text)) for word in _words(lines)}
    return len(_words(lines)) > len(lines) and len(lengths) == 1 and lengths != {1}


def _dense_generators(lines: Sequence[Line]) -> list[Named]:
    for line in lines:
        if re.search(r"[+-]", line.text.lstrip()[1:]):
            raise ValueError(f"line {line.number}: a sign stands inside {show(line.text)}")
    return [Named(f"line {line.number}", Pauli("".join(line.text.split()))) for line in lines]


def _dense_readings(lines: Sequence[Line]) -> list[Reading]:
    readings = [Reading("lines", lambda: _dense_generators(lines))]
    if _has_equal_words(lines):
        readings = [readings[0]._replace(usual=len(lines) > 1)]
        readings.append(Reading("words", lambda: _dense_generators(_words(lines))))
    return readings


def _sparse_generators(lines: Sequence[Line], first: int, declared_n: int) -> list[Named]:
    qubits = (int(qubit) - first for line in lines for _, qubit in SPARSE_FACTOR.findall(line.text))
    n, generators = max(declared_n, 1 + max(qubits)), []
    for line in lines:
        try:
            factors = [(axis, int(q)) for axis, q in SPARSE_FACTOR.findall(line.text.upper())]
            pauli = Pauli._from_bits(*read_product(line.text, factors, n, first))
            generators.append(Named(f"line {line.number}", pauli))
        except ValueError as error:
            raise ValueError(f"line {line.number}: {error}") from None
    return generators


def _sparse_readings(lines: Sequence[Line], declared_n: int) -> list[Reading]:
    has_zero = any(re.search(r"\D0+(?!\d)", line.text) for line in lines)
    return [
        Reading(
            layout,
            functools.partial(_sparse_generators, lines, first, declared_n),
            not (first and has_zero),
        )
        for first, layout in enumerate(("zero-based", "one-based"))
    ]


def _matrix(lines: Sequence[Line]) -> Matrix:
    rows = [_symbols(line.text) for line in lines]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    for line, row in zip(lines, rows, strict=True):
        if len(row) != width:
            raise ValueError(
                f"line {line.number}: the rows are ragged; it has {len(row)} entries, not {width}"
            )
        if "|" in line.text and 2 * len(_symbols(line.text.partition("|")[0])) != width:
            raise ValueError(f"line {line.number}: the bar is not in the middle of the row")
    check_shape("its matrix", (len(rows), width))
    bits = np.frombuffer("".join(rows).encode(), np.uint8).reshape(len(rows), width) & 1
    return Matrix(bits.astype(np.uint8), [f"line {line.number}" for line in lines])


def _blocks(lines: Sequence[Line], boundaries: Sequence[str]) -> list[tuple[str, list[Line]]]:
    """The runs of bit rows between lines of these kinds, each with the kind that opened it."""
    blocks: list[tuple[str, list[Line]]] = [("", [])]
    for line in lines:
        if line.kind in boundaries:
            blocks.append((line.kind, []))
        elif line.kind == "bits":
            blocks[-1][1].append(line)
    return [block for block in blocks if block[1]]


def _bit_contents(lines: Sequence[Line], data: Sequence[Line]) -> Contents:
    matrix = _matrix(data)
    header = next((line for line in lines if line.kind == "sparse"), None)
    interleaved = header is not None and re.match(r"X\d+ Z\d+ X", header.text) is not None
    readings = column_readings(matrix, usual=["interleaved" if interleaved else "xz"])
    if any("|" in line.text for line in data):
        return Contents(readings[:1], {})
    if len(data) == 1 and _has_equal_words(data):
        readings.append(Reading("words", lambda: xz_generators(_matrix(_words(data)))))
    for boundaries in ("hx", "hz"), ("end",), ("blank",):
        blocks = _blocks(lines, boundaries)
        if len(blocks) == 2:
            hx, hz = (
                _matrix(rows) for _, rows in sorted(blocks, key=lambda block: block[0] == "hz")
            )
            css = Reading("css", functools.partial(css_generators, hx, hz))
            # A blank line may be an accident; labels and brackets are not.
            if boundaries != ("blank",):
                return Contents([css, *(reading._replace(usual=False) for reading in readings)], {})
            readings.insert(0 if matrix.bits.shape[1] % 2 else len(readings), css)
    return Contents(readings, {"": matrix})


def _is_header(text: str, last: Line | None) -> bool:
    """Whether it gives a code's size, and is no mistyped row of a code on one qubit or two."""
    is_row = (
        last is not None
        and last.kind == "bits"
        and len(re.findall(r"\d", text)) == len(_symbols(last.text))
    )
    return bool(_TITLE.search(text) or (_HEADER.fullmatch(text) and not is_row))


def _sections(lines: list[Line]) -> list[list[Line]]:
    """The file's codes, each under a header such as 5,1,3 or parted by blank lines and width."""
    sections: list[list[Line]] = [[]]
    last, is_parted = None, False
    for line in lines:
        is_header = line.kind == "other" and _is_header(line.text, last)
        is_resized = (
            is_parted
            and last
            and line.kind == last.kind != "sparse"
            and len(_symbols(line.text)) != len(_symbols(last.text))
        )
        if last and (is_header or is_resized):
            sections.append([])
            last = None
        sections[-1].append(line)
        if line.kind in _ALPHABETS:
            last = line
        is_parted = line.kind == "blank"
    if len(sections) > 1 and last is None:
        # What follows the last generator is a remark.
        sections[-2:] = [sections[-2] + sections[-1]]
    return sections


def _chosen(lines: list[Line], index: int | None) -> list[Line]:
    sections = _sections(lines)
    if index is None and len(sections) > 1:
        starts = ", ".join(str(section[0].number) for section in sections[:8])
        raise ValueError(
            f"it holds {len(sections)} codes, from line {starts}{' and on' * (len(sections) > 8)}: "
            "pick one with index= (--index), counting from 0"
        )
    if (index or 0) >= len(sections):
        raise ValueError(f"there is no code with index {show(index)}: it holds {len(sections)}")
    return sections[index or 0]


def read(text: str, index: int | None) -> Contents:
    lines = []
    for line in split_lines(text):
        lines.append(line)
        if len(lines) > 4 * MAX_ROWS:
            raise ValueError(f"it is too large: the limit is {MAX_ROWS} rows")
    lines = _chosen(lines, index)
    data, declared = _data_lines(lines)
    refuse_logicals(text, data)
    if data[0].kind == "dense":
        return Contents(_dense_readings(data), {}, declared)
    if data[0].kind == "sparse":
        return Contents(_sparse_readings(data, declared[1] if declared else 0), {}, declared)
    # Two numbers may also be the shape of the matrix.
    is_shape = declared is not None and declared[1:] == (len(data), len(_symbols(data[0].text)))
    return _bit_contents(lines, data)._replace(declared=None if is_shape else declared)
