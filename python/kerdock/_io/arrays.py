"""Reads .npy and .npz files without unpickling, and without trusting the sizes they declare."""

import math
import zipfile
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from kerdock._support.memory import require_memory


def read_array(stream: IO[bytes], size: int) -> NDArray[Any]:
    """The array in a stream of `size` bytes."""
    if np.lib.format.read_magic(stream) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(stream)
    if dtype.hasobject:
        raise ValueError("it holds pickled objects, which kerdock never loads")
    if math.prod(shape) * max(dtype.itemsize, 1) > size - stream.tell():
        raise ValueError(f"it declares an array of shape {shape}, too large for its {size} bytes")
    stream.seek(0)
    return np.lib.format.read_array(stream, allow_pickle=False)


def read_archive(file: Path | IO[bytes], limit: int | None = None) -> dict[str, NDArray[Any]]:
    """The arrays of an .npz file, if together they take at most `limit` bytes."""
    try:
        with zipfile.ZipFile(file) as archive:
            total = sum(entry.file_size for entry in archive.infolist())
            if limit is not None and total > limit:
                raise ValueError(f"it unpacks to {total} bytes, and the limit is {limit}")
            require_memory(total, "the arrays in the file")
            arrays = {}
            for entry in archive.infolist():
                with archive.open(entry) as stream:
                    arrays[entry.filename.removesuffix(".npy")] = read_array(
                        stream, entry.file_size
                    )
                    # The checksum is verified only at the end of the stream.
                    if stream.read(1):
                        raise ValueError(f"it is damaged: {entry.filename} is too long")
            return arrays
    except zipfile.BadZipFile as error:
        raise ValueError(f"it is damaged or not an .npz file ({error})") from error
