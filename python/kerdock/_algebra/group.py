"""Checks a stabilizer group and its logical operators, and finds them where none are given."""

import functools
import operator
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from kerdock import _core
from kerdock._algebra.operators import matrix_of_paulis, paulis_of_matrix
from kerdock._algebra.pauli import Pauli
from kerdock._support import bits as _bits
from kerdock._support.arguments import Bits, show
from kerdock._support.memory import require_memory


class Named(NamedTuple):
    """A Pauli, and where the user will find it."""

    place: str
    pauli: Pauli

    def __str__(self) -> str:
        return f"{self.place} ({show(str(self.pauli)).strip(chr(39))})"


def named(template: str, paulis: Iterable[Pauli]) -> list[Named]:
    return [Named(template.format(index), pauli) for index, pauli in enumerate(paulis)]


def check_rows(rows: Sequence[Named], n: int) -> None:
    for row in rows:
        if len(row.pauli) != n:
            raise ValueError(
                f"the rows are ragged: {row} has {len(row.pauli)} qubits, and {rows[0]} has {n}"
            )
        if row.pauli._phase % 2:
            raise ValueError(f"{row} is not Hermitian: its sign must be + or -")


def _anticommuting(first: Sequence[Named], second: Sequence[Named], n: int) -> Bits:
    require_memory(
        12 * (len(first) * len(second) + n * (len(first) + len(second))), "checking the code"
    )
    left, right = (
        matrix_of_paulis([row.pauli for row in rows], n)[:, :-1] for rows in (first, second)
    )
    return _bits.product(left, np.roll(right, n, axis=1).T)


def _vector(pauli: Pauli) -> int:
    return pauli._x | pauli._z << len(pauli)


def check_commuting(rows: Sequence[Named], n: int, what: str) -> None:
    if (clashes := _anticommuting(rows, rows, n)).any():
        i, j = divmod(int(clashes.argmax()), len(rows))
        raise ValueError(f"{what} must commute, but {rows[i]} and {rows[j]} anticommute")


def independent_generators(rows: Sequence[Named], n: int) -> list[Pauli]:
    """The rows that are no products of earlier ones, if all make a stabilizer group."""
    check_commuting(rows, n, "stabilizers")
    # By its highest bit: a reduced vector, and which rows it is the sum of.
    echelon: dict[int, tuple[int, int]] = {}
    independent = []
    for index, row in enumerate(rows):
        vector, members = _vector(row.pauli), 1 << index
        while reducer := echelon.get(vector.bit_length()):
            vector, members = vector ^ reducer[0], members ^ reducer[1]
        if vector:
            echelon[vector.bit_length()] = vector, members
            independent.append(row.pauli)
            continue
        factors = [rows[i] for i in np.flatnonzero(_bits.from_int(members, index + 1)).tolist()]
        if functools.reduce(operator.mul, (factor.pauli for factor in factors))._phase:
            listing = ", ".join(map(str, factors))
            raise ValueError(
                f"the group holds -I, so it fixes no state: -I is the product of {listing}"
            )
    return independent


def check_logicals(
    stabilizers: Sequence[Named], xs: Sequence[Named], zs: Sequence[Named], n: int, k: int
) -> None:
    if len(xs) != k or len(zs) != k:
        raise ValueError(
            f"the code has k = {k}, but got {len(xs)} logical X and {len(zs)} logical Z"
        )
    logicals = [*xs, *zs]
    if (clashes := _anticommuting(logicals, stabilizers, n)).any():
        i, j = divmod(int(clashes.argmax()), len(stabilizers))
        raise ValueError(f"{logicals[i]} anticommutes with the stabilizer in {stabilizers[j]}")
    wanted = np.roll(np.eye(2 * k, dtype=np.uint8), k, axis=1)
    if (wrong := _anticommuting(logicals, logicals, n) != wanted).any():
        i, j = divmod(int(wrong.argmax()), 2 * k)
        relation = "anticommute" if wanted[i, j] else "commute"
        raise ValueError(
            f"the logical operators do not pair up: {logicals[i]} and {logicals[j]} must {relation}"
        )


def packed(generators: Sequence[Pauli], n: int) -> bytes:
    return b"".join(
        _vector(pauli).to_bytes(_bits.byte_width(2 * n), "little") for pauli in generators
    )


def same_span(first: Sequence[Pauli], second: Sequence[Pauli]) -> bool:
    """Whether they generate the same group, signs aside."""
    n = len(first[0])
    groups = first, second, [*first, *second]
    return (
        n == len(second[0]) and len({_core.rank(len(g), 2 * n, packed(g, n)) for g in groups}) == 1
    )


def find_logicals(generators: Sequence[Pauli], n: int) -> tuple[list[Pauli], list[Pauli]]:
    if len(generators) == n:
        return [], []
    rows = _bits.rows_from_bytes(
        _core.find_logicals(len(generators), n, packed(generators, n)), 2 * n
    )
    logicals = paulis_of_matrix("the logical operators", rows)
    return logicals[::2], logicals[1::2]
