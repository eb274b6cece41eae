"""The saved form of a batch, which docs/formats.md describes."""

from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kerdock._circuits.clifford import ARRAY_NAMES
from kerdock._io.files import check_version
from kerdock._support.arguments import choice, qubit_count
from kerdock._support.bits import byte_width
from kerdock._support.memory import require_memory

_FORMAT = "kerdock batch"
_VERSION = 2
_PARAMETERS = ("a", "b", "c", "d", "x_signs", "z_signs")
Arrays = dict[str, NDArray[Any]]


def _parameter_bytes(records: NDArray[np.uint64], m: int) -> list[NDArray[np.uint8]]:
    """Views of the six parameters in the core's records, at ceil(m/8) bytes each."""
    padded = 8 * (records.shape[1] // 6)
    raw = records.view(np.uint8)
    return [raw[:, slot * padded : slot * padded + byte_width(m)] for slot in range(6)]


class Contents(NamedTuple):
    """`rows` are the records of elements over `group`, or without one the bytes of tableaux."""

    m: int
    seed: int | None
    span: range | None
    # The modulus, and whether there are Frobenius maps.
    group: tuple[int, bool] | None
    rows: NDArray[Any]


def write(stream: BinaryIO, contents: Contents) -> None:
    m, seed, span, group, rows = contents
    arrays: dict[str, Any] = {"format": _FORMAT, "version": _VERSION, "m": m}
    arrays["seed"] = "" if seed is None else hex(seed)
    arrays["start"], arrays["step"] = (
        ("", "") if span is None else (hex(span.start), hex(span.step))
    )
    if group is None:
        lines = rows.reshape(len(rows), 4 * m + 2, byte_width(m))
        parts = [*np.split(lines[:, :-2], 4, axis=1), lines[:, -2], lines[:, -1]]
        arrays |= {"items": "cliffords", **dict(zip(ARRAY_NAMES, parts, strict=True))}
    else:
        arrays |= {"items": "elements", "modulus": hex(group[0]), "frobenius": group[1]}
        arrays["power"] = rows[:, -1].astype("<u2")
        arrays |= zip(_PARAMETERS, _parameter_bytes(rows, m), strict=True)
    np.savez(stream, **arrays)


def _checked(arrays: Arrays, name: str, shape: tuple[int, ...], dtype: str = "u1") -> NDArray[Any]:
    array = arrays[name]
    if array.shape != shape or array.dtype != dtype:
        wanted = f"{np.dtype(dtype)} of shape {shape}"
        raise ValueError(f"{name} must be {wanted}, got {array.dtype} of shape {array.shape}")
    return array


def _tableau_rows(arrays: Arrays, n: int, m: int) -> NDArray[Any]:
    width = byte_width(m)
    require_memory(n * (4 * m + 2) * (2 * width + 8) + 128 * n, f"{n} tableaux")
    blocks = [
        _checked(arrays, name, (n, m, width)).reshape(n, m * width) for name in ARRAY_NAMES[:4]
    ]
    signs = [_checked(arrays, name, (n, width)) for name in ARRAY_NAMES[4:]]
    return np.ascontiguousarray(np.hstack(blocks + signs))


def _records(arrays: Arrays, n: int, m: int) -> NDArray[Any]:
    words = 6 * ((m + 63) // 64) + 1
    require_memory(16 * n * words, f"{n} elements")
    records = np.zeros((n, words), np.uint64)
    for name, target in zip(_PARAMETERS, _parameter_bytes(records, m), strict=True):
        target[:] = _checked(arrays, name, target.shape)
    records[:, -1] = _checked(arrays, "power", (n,), "<u2")
    return records


def parse(arrays: Arrays) -> Contents:
    if "format" not in arrays or arrays["format"].item() != _FORMAT:
        raise ValueError("kerdock did not write it")
    check_version(arrays["version"].item(), _VERSION)
    m, n = qubit_count(arrays["m"].item()), len(arrays["x_signs"])
    seed = int(arrays["seed"].item(), 16) if arrays["seed"].item() else None
    span = None
    if arrays["version"].item() > 1 and arrays["start"].item():
        start, step = (int(arrays[name].item(), 16) for name in ("start", "step"))
        span = range(start, start + step * n, step)
    if choice("items", arrays["items"].item(), ("elements", "cliffords")) == "cliffords":
        return Contents(m, seed, span, None, _tableau_rows(arrays, n, m))
    group = int(arrays["modulus"].item(), 16), arrays["frobenius"].item()
    return Contents(m, seed, span, group, _records(arrays, n, m))
