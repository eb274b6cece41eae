"""What the shots of a tomography say of the state."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from kerdock._interop.shots import BIT_ORDERS
from kerdock._io.files import PathLike
from kerdock._io.plots import panels
from kerdock._support import dense
from kerdock._support.arguments import flag
from kerdock._support.memory import require_memory
from kerdock._support.threads import interruptible
from kerdock._support.value import Value
from kerdock._tomography.observables import Terms, projector_of, terms_of
from kerdock._tomography.shots import Shots

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from kerdock._tomography.tomography import Tomography

# Noisy gates and readout took eigenvalues to -0.05 on a model of a device, and a wrong order of
# bits or of circuits took them to -0.14 or below.
_GATE_NOISE = 0.08
_MOST_TICKS = 16
# LAPACK is done with a matrix of this size within a second.
_QUICK_SIZE = 512


def _solved(solve: Callable[[dense.Dense], Any], matrix: dense.Dense) -> Any:
    return solve(matrix) if len(matrix) <= _QUICK_SIZE else interruptible(lambda: solve(matrix))


def _nearest_state(matrix: dense.Dense) -> dense.Dense:
    """Lowers all eigenvalues alike and cuts them off at 0, so that they still add up to 1."""
    values, vectors = np.linalg.eigh(matrix)
    shifts = (np.cumsum(values[::-1]) - 1) / np.arange(1, len(values) + 1)
    weights = np.maximum(values - shifts.max(), 0)
    roots = vectors[:, weights > 0] * np.sqrt(weights[weights > 0])
    state: dense.Dense = roots @ roots.conj().T
    return state


class StateEstimate(Value):
    """The shots of a `Tomography`, from which estimates are made on demand.

    `Tomography.estimate` makes it. An error bar is one standard error from the scatter of the
    shots, with room for outcomes too rare to be seen.
    It does not cover gate errors, or doubt about the readout errors.
    """

    __slots__ = ("_shots", "_tomography")

    def __init__(self, tomography: Tomography, shots: tuple[bytes, ...]) -> None:
        self._tomography, self._shots = tomography, Shots(*shots)

    def _estimate(self, terms: Terms) -> tuple[float, float]:
        if not self._tomography._is_complete:
            terms = terms.as_rows(self._tomography.m)
        value, variance = self._tomography._native.estimate(self._shots.arrays, *terms)
        return value, math.sqrt(variance)

    def expectation(self, observable: Any) -> tuple[float, float]:
        """The unbiased estimate of an observable.

        Parameters
        ----------
        observable : Pauli, str, dict, SparsePauliOp or array_like
            A Pauli, a dictionary from Paulis to real coefficients, a sum of Qiskit or OpenFermion,
            or a Hermitian matrix. In a string qubit 0 is leftmost, and in a matrix it is the lowest
            bit of an index.

        Returns
        -------
        tuple of float
            The value and its standard error.

        Raises
        ------
        ValueError
            If it is not Hermitian, or has a Pauli outside the measured bases.
        """
        return self._estimate(terms_of(observable, self._tomography.m))

    def fidelity(self, target: Any) -> tuple[float, float]:
        """The unbiased estimate of the fidelity with a pure state.

        It is the linear estimate, and may pass 1 by its noise. Projecting onto the density matrices
        first would bias it.

        Parameters
        ----------
        target : array_like or state
            A vector in which qubit 0 is the lowest bit of an index, a Qiskit circuit that makes
            one, or any state that `prepare` takes. A transpiled circuit's layout is applied.

        Returns
        -------
        tuple of float
            The value and its standard error.

        Raises
        ------
        ValueError
            If the target needs a Pauli outside the measured bases, resets a qubit, or has more than
            12 qubits.
        """
        return self._estimate(projector_of(target, self._tomography.m))

    def density_matrix(self, *, physical: bool = True, endian: str = "little") -> dense.Dense:
        """The state by linear inversion, and then by default the nearest density matrix.

        Parameters
        ----------
        physical : bool, default True
            Whether to remove negative eigenvalues. That lowers the error, and adds a bias.
        endian : str, default "little"
            With "little", qubit 0 is the lowest bit of an index; with "big", the highest.

        Returns
        -------
        numpy.ndarray
            A Hermitian matrix of trace 1 and shape (2^m, 2^m).

        Raises
        ------
        ValueError
            If only some Paulis were measured.
        """
        m, physical = self._tomography.m, flag("physical", physical)
        if not self._tomography._is_complete:
            raise ValueError(
                "a density matrix needs all the bases, and this tomography has only those of its "
                "observables"
            )
        order = dense.index_order(m, endian)
        require_memory((80 if physical else 48) << 2 * m, f"a density matrix on {m} qubits")
        matrix = np.empty((1 << m, 1 << m), np.complex128)
        self._tomography._native.write_matrix(self._shots.arrays, dense.floats(matrix))
        matrix = _solved(_nearest_state, matrix) if physical else matrix
        return matrix if endian == "little" else matrix[order[:, None], order]

    def _is_plausible(self, slack: float = 0.0) -> bool:
        """Whether shot noise and a `slack` explain the linear estimate's negative eigenvalues."""
        _, counts, starts, readings = self._shots.arrays
        shots, size = np.add.reduceat(counts, starts[:-1].astype(np.intp)), 1 << self._tomography.m
        growth = np.prod((1 + readings.reshape(-1, 2) ** 2).mean(axis=1) / 2)
        # The noise is like a random matrix, whose eigenvalues end at twice their root mean square.
        # The second term is for a basis with so few shots that single ones stand out.
        edge = 2 * math.sqrt(growth * np.sum(1 / shots) / size)
        allowed = 1.5 * edge + 2 * math.sqrt(growth) * math.log(2 * size) / shots.min()
        matrix = self.density_matrix(physical=False)
        matrix[np.diag_indices(size)] += allowed + slack
        try:
            _solved(np.linalg.cholesky, matrix)
        except np.linalg.LinAlgError:
            return False
        return True

    def _mirrored(self) -> StateEstimate:
        return StateEstimate(self._tomography, self._shots.in_other_order(self._tomography.m))

    def _check_is_a_state(self, bit_order: str | None, can_be_reversed: bool) -> None:
        if self._is_plausible():
            return
        is_gross = not self._is_plausible(_GATE_NOISE)
        if can_be_reversed and self._mirrored()._is_plausible(_GATE_NOISE if is_gross else 0):
            other = BIT_ORDERS[bit_order == "qiskit"]
            raise ValueError(
                f'the counts fit a state only with their bits reversed: try bit_order="{other}"'
            )
        if is_gross:
            raise ValueError(
                "the counts fit no state, as the matrix has eigenvalues far below 0: check the "
                "order of the circuits, the bit order, and any readout errors"
            )
        warnings.warn(
            "The counts are slightly off from any state, so errors of the gates or of the readout "
            "outweigh the shot noise, and the error bars leave those out.",
            stacklevel=3,
        )

    def plot(self, path: PathLike | None = None) -> Figure:
        """Draws the real and the imaginary part of the density matrix.

        Parameters
        ----------
        path : str or path, optional
            Where to save the picture. Its suffix gives the format.

        Returns
        -------
        matplotlib.figure.Figure
            The picture.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        matrix = self.density_matrix()
        limit, m = np.abs(matrix).max(), self._tomography.m
        ticks = range(0, len(matrix), max(len(matrix) // _MOST_TICKS, 1))
        labels = [f"{index:0{m}b}" for index in ticks]
        with panels(2, path) as (figure, axes):
            for panel, part, name in zip(
                axes, (matrix.real, matrix.imag), ("real", "imaginary"), strict=True
            ):
                image = panel.imshow(part, cmap="RdBu_r", vmin=-limit, vmax=limit)
                panel.set(title=f"{name} part", xlabel="qubit 0 is the last bit")
                panel.set_xticks(ticks, labels, rotation=90 * (m > 3), size=8)
                panel.set_yticks(ticks, labels, size=8)
            figure.colorbar(image, ax=axes, shrink=0.8)
        return figure

    def _key(self) -> tuple[Any, ...]:
        return self._tomography, tuple(self._shots)

    def _state(self) -> tuple[Any, ...]:
        return self._key()

    def __repr__(self) -> str:
        shots = int(self._shots.arrays[1].sum())
        return f"<estimate of a state on {self._tomography.m} qubits, from {shots} shots>"
