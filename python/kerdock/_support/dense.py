"""Checks and allocates dense vectors and matrices, which the core fills."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerdock import _core
from kerdock._support.arguments import Dense as Dense
from kerdock._support.arguments import choice, flag, show, wrong_type
from kerdock._support.memory import aligned_bytes, fits, require_memory
from kerdock._support.progress import progress_bar

MAX_DENSE_QUBITS = 12
POWERS_OF_I = np.array([1, 1j, -1, -1j])

# The batch of the core. It is made only once its result is known to fit.
Items = Callable[[], _core.Batch]


def _is_big(endian: object) -> bool:
    return choice("endian", endian, ("little", "big")) == "big"


def index_order(m: int, endian: object) -> NDArray[np.intp]:
    """For each index in the `endian` convention, the little-endian index of the same state."""
    order = np.arange(1 << m)
    return order.reshape([2] * m).T.ravel() if _is_big(endian) else order


def check_dense_size(m: int) -> None:
    if m > MAX_DENSE_QUBITS:
        raise ValueError(f"dense matrices are limited to {MAX_DENSE_QUBITS} qubits, got {m}")


def alone(tableau: _core.Tableau) -> Items:
    return lambda: _core.Batch(_core.Source.list([tableau]), tableau.num_qubits, 1, 0, 1, 1)


def floats(array: NDArray[Any]) -> NDArray[Any]:
    """The flat view that the core takes."""
    return array.reshape(-1).view(array.real.dtype)


def empty(shape: tuple[int, ...], dtype: Any, spare: int = 0) -> NDArray[Any]:
    """Refuses a result that will not fit beside this many `spare` entries."""
    size = np.dtype(dtype).itemsize
    needed = size * (max(math.prod(shape), shape[-1]) + spare)
    if not fits(needed):
        require_memory(needed, f"an array of shape {show(shape)}")
    return aligned_bytes((*shape[:-1], size * shape[-1])).view(dtype)


def vectors_of(name: str, given: Any, size: int) -> tuple[NDArray[Any], bool]:
    """As they are, without a copy, and whether they have single precision."""
    try:
        array = np.asarray(given)
        if array.dtype.kind not in "biufcO" or (array.dtype.kind == "O" and None in array.flat):
            raise TypeError
        array = array.astype(complex) if array.dtype.kind == "O" else array
    except (TypeError, ValueError, OverflowError):
        raise wrong_type(name, "an array of numbers", given) from None
    if array.shape[-1:] != (size,):
        raise ValueError(
            f"the last axis of {name} must have {show(size)} entries, got the shape {array.shape}"
        )
    return array, array.dtype.char in "fF"


def written(
    items: Items, shape: tuple[int, ...], is_matrix: bool, endian: object, progress: bool = False
) -> Dense:
    """The states or matrices of the items, in an array of this shape."""
    is_big, out = _is_big(endian), empty(shape, np.complex128)
    with progress_bar(progress, shape[0], "items") as report:
        _core.write_dense(items(), is_big, is_matrix, floats(out), report)
    return out


def unitary(tableau: _core.Tableau, endian: object) -> Dense:
    check_dense_size(tableau.num_qubits)
    return written(alone(tableau), (1 << tableau.num_qubits,) * 2, True, endian)


def state_vector(tableau: _core.Tableau, endian: object = "little") -> Dense:
    return written(alone(tableau), (1 << tableau.num_qubits,), False, endian)


def evolved(apply: Callable[[Dense], NDArray[Any]], matrix: Dense) -> NDArray[Any]:
    """UρU† on the last two axes, where `apply` takes each row v to Uv."""
    left = apply(matrix.swapaxes(-1, -2)).swapaxes(-1, -2)
    return apply(left.conj()).conj()


def applied(
    items: Items,
    m: int,
    count: int | None,
    given: Any,
    inverse: object,
    endian: object,
    progress: bool = False,
) -> NDArray[Any]:
    """For a batch of this `count`, or for one item without an axis of its own."""
    flags = _is_big(endian), flag("inverse", inverse)
    states, is_single = vectors_of("states", given, 1 << m)
    shape, dtype = states.shape, np.complex64 if is_single else np.complex128
    if count is not None and states.ndim > 1 and len(states) not in (1, count):
        raise ValueError(
            f"the first axis of states goes with the {show(count)} items, so it must have that "
            f"length or 1; got the shape {shape}"
        )
    shape = shape if count is None else (count, *shape[states.ndim > 1 :])
    is_ready = states.dtype == dtype and states.flags.c_contiguous and states.flags.aligned
    copies = 0 if is_ready else min(_core.get_num_threads(), states.size >> m)
    out = empty(shape, dtype, copies << m)
    if not out.size:
        return out
    if not is_ready and states.size == 1 << m:
        states = np.array(states, dtype)
    elif not is_ready:
        # They are converted into the result, from which each thread copies one at a time.
        out[...], states = states, np.empty(0, dtype)
    with progress_bar(progress, count or 1, "items") as report:
        _core.apply_dense(items(), *flags, (floats(states), floats(out)), report)
    return out
