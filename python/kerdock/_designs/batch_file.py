"""The saved form of a batch, which docs/formats.md describes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerdock._algebra.clifford import ARRAY_NAMES
from kerdock._designs.batch import Batch, Origin, stored_batch
from kerdock._designs.design import KerdockDesign
from kerdock._io.arrays import read_archive
from kerdock._io.files import PathLike, as_path, check_version, reading, replacing
from kerdock._support.arguments import choice, qubit_count
from kerdock._support.bits import byte_width
from kerdock._support.memory import require_memory

_FORMAT = "kerdock batch"
_VERSION = 1
_PARAMETERS = ("a", "b", "c", "d", "x_signs", "z_signs")
Arrays = dict[str, NDArray[Any]]


def _parameter_bytes(records: NDArray[np.uint64], m: int) -> list[NDArray[np.uint8]]:
    """Views of the six parameters in the core's records, at ceil(m/8) bytes each."""
    padded = 8 * (records.shape[1] // 6)
    raw = records.view(np.uint8)
    return [raw[:, slot * padded : slot * padded + byte_width(m)] for slot in range(6)]


def batch_arrays(batch: Batch[Any]) -> dict[str, Any]:
    _, m, design, seed = batch._origin
    header = {
        "format": _FORMAT,
        "version": _VERSION,
        "m": m,
        "seed": "" if seed is None else hex(seed),
    }
    if design is None:
        tableaux = zip(ARRAY_NAMES, batch.to_numpy(bit_packed=True), strict=True)
        return {**header, "items": "cliffords", **dict(tableaux)}
    records = batch._stored()
    return {
        **header,
        "items": "elements",
        "modulus": hex(design.field.modulus),
        "frobenius": design.frobenius,
        "power": records[:, -1].astype("<u2"),
        **dict(zip(_PARAMETERS, _parameter_bytes(records, m), strict=True)),
    }


def save(batch: Batch[Any], path: PathLike) -> None:
    with replacing(path) as stream:
        np.savez(stream, **batch_arrays(batch))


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


def load(path: PathLike) -> Batch[Any]:
    """Reads a batch that `Batch.save` or `kerdock sample --format npz` wrote.

    >>> batch = kd.KerdockDesign(5).sample(100, seed=1)
    >>> batch.save("batch.npz")
    >>> kd.load("batch.npz") == batch
    True
    """
    file = as_path(path)
    with reading(file, "a saved batch"):
        arrays = read_archive(file)
        if "format" not in arrays or arrays["format"].item() != _FORMAT:
            raise ValueError("kerdock did not write it")
        check_version(arrays["version"].item(), _VERSION)
        m, n = qubit_count(arrays["m"].item()), len(arrays["x_signs"])
        seed = int(arrays["seed"].item(), 16) if arrays["seed"].item() else None
        if choice("items", arrays["items"].item(), ("elements", "cliffords")) == "cliffords":
            return stored_batch(Origin("stored", m, None, seed), _tableau_rows(arrays, n, m))
        modulus = int(arrays["modulus"].item(), 16)
        design = KerdockDesign(m, frobenius=arrays["frobenius"].item(), modulus=modulus)
        return stored_batch(Origin("stored", m, design, seed), _records(arrays, n, m))
