"""MacKay's alist files. Some list the columns first and some the rows, and none says which."""

import itertools
from collections.abc import Iterator

import numpy as np

from kerdock._algebra.operators import check_shape
from kerdock._io.codes.numbers import number_lines
from kerdock._io.codes.readings import Contents, column_readings, numbered
from kerdock._support.arguments import Bits


def looks_like(text: str) -> bool:
    try:
        lines = [values for _, values in itertools.islice(number_lines(text), 4)]
    except ValueError:
        return False
    return len(lines) == 4 and list(map(len, lines)) == [2, 2, *lines[0]]


def _incidences(entries: Iterator[tuple[int, int]], degrees: list[int], width: int) -> Bits:
    matrix = np.zeros((len(degrees), width), np.uint8)
    for row, degree in zip(matrix, degrees, strict=True):
        for line, index in itertools.islice(entries, max(degree, 0)):
            if not 1 <= index <= width:
                raise ValueError(f"line {line}: the index {index} is not from 1 to {width}")
            row[index - 1] = 1
    if matrix.sum(axis=1).tolist() != degrees:
        raise ValueError("its lists do not have the lengths that it declares; it may be cut short")
    return matrix


def read(text: str) -> Contents:
    entries = ((line, value) for line, values in number_lines(text) for value in values)

    def take(count: int) -> list[int]:
        values = [value for _, value in itertools.islice(entries, count)]
        if len(values) < count:
            raise ValueError("it is cut short: an alist starts with its sizes and degrees")
        return values

    first, second, _, _ = take(4)
    check_shape("the matrix that it declares", (max(first, second), min(first, second)))
    first_degrees, second_degrees = take(first), take(second)
    # Zeros pad the lists to one length.
    indices = (entry for entry in entries if entry[1])
    by_first = _incidences(indices, first_degrees, second)
    by_second = _incidences(indices, second_degrees, first)
    if extra := next(indices, None):
        raise ValueError(f"line {extra[0]}: there are more entries than it declares")
    if not np.array_equal(by_first, by_second.T):
        raise ValueError("its list of rows and its list of columns describe different matrices")
    matrices = {"columns-first": numbered(by_second), "rows-first": numbered(by_first)}
    readings = [
        column_readings(matrix)[0]._replace(layout=order) for order, matrix in matrices.items()
    ]
    # A wide matrix is the likelier, so its error is the one to show.
    order = -1 if first < second else 1
    return Contents(readings[::order], dict(list(matrices.items())[::order]))
