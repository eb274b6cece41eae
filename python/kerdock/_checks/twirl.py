"""Twirls a channel, in the Pauli basis."""

import functools
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerdock import _core
from kerdock._circuits.circuit import Circuit
from kerdock._designs.batch import Batch, as_batch
from kerdock._designs.clifford_group import CliffordGroup
from kerdock._designs.design import KerdockDesign
from kerdock._interop.qiskit.operators import read_channel
from kerdock._support.arguments import listed, show, wrong_type
from kerdock._support.progress import progress_bar

MAX_TWIRL_QUBITS = 5
MAX_TWIRL_ITEMS = 10**9
_ENTRIES_AT_ONCE = 1 << 18
_PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])

Real = NDArray[np.float64]


def _check_dimensions(dimensions: tuple[int, ...], m: int) -> None:
    if dimensions != (1 << m, 1 << m):
        raise ValueError(
            f"the ensemble acts on {m} qubits, so the channel must be {1 << m} by {1 << m}; "
            f"got {dimensions}"
        )


def _of_kraus(channel: Any, m: int) -> NDArray[np.complex128]:
    matrices = listed("channel", channel, "Kraus matrices", 1 << 20)
    try:
        kraus = np.array(matrices, complex)
    except (TypeError, ValueError, OverflowError):
        raise wrong_type("channel", "a list of Kraus matrices of one size", channel) from None
    if kraus.ndim != 3:
        raise ValueError("channel must be a list of Kraus matrices; write [U] for a unitary")
    _check_dimensions(kraus.shape[1:], m)
    basis = functools.reduce(np.kron, [_PAULIS] * m).reshape(4**m, -1)
    superoperator = np.tensordot(kraus, kraus.conj(), (0, 0)).transpose(0, 2, 1, 3)
    transfer: NDArray[np.complex128] = (
        basis.conj() @ superoperator.reshape(4**m, -1) @ basis.T / 2**m
    )
    return transfer


def _transfer_matrix(channel: Any, m: int) -> Real:
    if m > MAX_TWIRL_QUBITS:
        raise ValueError(f"twirl is limited to {MAX_TWIRL_QUBITS} qubits, got {m}")
    if found := read_channel(channel):
        _check_dimensions(found[0], m)
        transfer = found[1]()
    else:
        transfer = _of_kraus(channel, m)
    if not np.isfinite(transfer).all() or np.abs(transfer.imag).max() > 1e-8:
        raise ValueError("the channel must be finite, and keep Hermitian matrices Hermitian")
    return np.ascontiguousarray(transfer.real)


def _images(batch: Batch[Any]) -> tuple[NDArray[np.intp], Real]:
    """For each item and each Pauli, which Pauli its image is, and the sign."""
    images = np.empty((len(batch), 4**batch.num_qubits), np.uint32)
    _core.write_pauli_images(batch._native(), images.reshape(-1))
    return (images >> 1).astype(np.intp), np.where(images & 1, -1.0, 1.0)


def _generators(group: KerdockDesign | CliffordGroup) -> Batch[Any]:
    if isinstance(group, KerdockDesign):
        return as_batch("generators", group.generators())
    m = group.m
    gates = [(name, [q]) for name in "HS" for q in range(m)]
    gates += [("CZ", [q - 1, q]) for q in range(1, m)]
    return as_batch("generators", [Circuit(m, [gate]).clifford for gate in gates])


def _over_group(transfer: Real, group: KerdockDesign | CliffordGroup) -> Real:
    """The Paulis leave only the diagonal, and the group averages that over each orbit."""
    (places, _), orbits = _images(_generators(group)), np.arange(len(transfer))
    while ((least := np.minimum(orbits, orbits[places].min(axis=0))) != orbits).any():
        orbits = least
    sums = np.bincount(orbits, transfer.diagonal())
    return np.diag(sums[orbits] / np.bincount(orbits)[orbits])


def _over_batch(transfer: Real, batch: Batch[Any], progress: bool) -> Real:
    if not 0 < batch.size <= MAX_TWIRL_ITEMS:
        raise ValueError(f"an ensemble has 1 to 10^9 items, got {show(batch.size)}")
    total, done = np.zeros_like(transfer), 0
    with progress_bar(progress, batch.size, "twirl") as report:
        for part in batch._slices(max(1, _ENTRIES_AT_ONCE // transfer.size)):
            places, signs = _images(part)
            moved = transfer[places[:, :, None], places[:, None, :]]
            total += np.einsum("ni,nij,nj->ij", signs, moved, signs)
            done += len(part)
            if report:
                report(done)
    return total / done


def twirl(
    channel: Any, ensemble: KerdockDesign | CliffordGroup | Iterable[Any], *, progress: bool = False
) -> Real:
    """The Pauli transfer matrix of the mean of C† ∘ channel ∘ C over an ensemble.

    Parameters
    ----------
    channel : list of array_like, or a Qiskit channel
        The Kraus matrices, on up to five qubits. Qubit 0 is the least significant bit of their
        indices, as in Qiskit and in `Clifford.to_unitary`.
    ensemble : KerdockDesign, CliffordGroup, Batch or list
        A design or group includes its Paulis. A batch or list is taken as it is.
    progress : bool, default False
        Whether to show a progress bar on standard error.

    Returns
    -------
    numpy.ndarray
        A real matrix of shape (4^m, 4^m), with the Paulis ordered as in Qiskit's ``PTM``.

    Raises
    ------
    ValueError
        If the ensemble is empty or has more than five qubits, or the channel's size differs.

    Examples
    --------
    >>> import numpy as np
    >>> dephasing = [0.7**0.5 * np.eye(2), 0.3**0.5 * np.diag([1, -1])]
    >>> kd.twirl(dephasing, kd.KerdockDesign(1)).diagonal().round(6).tolist()
    [1.0, 0.6, 0.6, 0.6]
    """
    if not isinstance(ensemble, KerdockDesign | CliffordGroup):
        batch = as_batch("ensemble", ensemble)
        return _over_batch(_transfer_matrix(channel, batch.num_qubits), batch, progress)
    return _over_group(_transfer_matrix(channel, ensemble.m), ensemble)
