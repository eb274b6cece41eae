"""Between arrays of 0 and 1, packed bytes and ints. Bit order is little throughout."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerdock import _core
from kerdock._support.arguments import Bits


def byte_width(bits: int) -> int:
    return (bits + 7) // 8


def pack(bits: NDArray[Any]) -> Bits:
    """Packs the last axis."""
    return np.ascontiguousarray(np.packbits(bits, axis=-1, bitorder="little"))


def unpack(packed: Bits, count: int) -> Bits:
    if count == 8 * packed.shape[-1]:
        # Short rows are far quicker to unpack as one long one.
        return np.unpackbits(packed, bitorder="little").reshape(*packed.shape[:-1], count)
    return np.unpackbits(packed, axis=-1, count=count, bitorder="little")


def rows_from_bytes(data: bytes, columns: int) -> Bits:
    return unpack(np.frombuffer(data, np.uint8).reshape(-1, byte_width(columns)), columns)


def to_int(bits: NDArray[Any]) -> int:
    return int.from_bytes(pack(bits).tobytes(), "little")


def from_int(value: int, count: int) -> Bits:
    bits: Bits = rows_from_bytes(value.to_bytes(byte_width(count), "little"), count)[0]
    return bits


def product(left: Bits, right: Bits) -> Bits:
    """The matrix product over GF(2). `left` may be a stack of matrices."""
    out = np.zeros((*left.shape[:-1], right.shape[1]), np.uint8)
    if left.size and right.size:
        rows = np.ascontiguousarray(left, np.uint8).reshape(-1, len(right))
        _core.product(rows, np.ascontiguousarray(right, np.uint8), out.reshape(len(rows), -1))
    return out
