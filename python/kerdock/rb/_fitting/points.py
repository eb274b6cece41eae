"""The mean survival at each length, and how uncertain it is."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kerdock._support.extras import require
from kerdock.rb._data.record import Record

Floats = NDArray[np.float64]

# A length's own spread is blended with the model of all lengths, which counts as this many
# sequences.
POOLED_WEIGHT = 4
# Stands for unknown shots until the scatter has given them a scale.
_NOMINAL_SHOTS = 10**4
# A lab that gives one row for each length is taken to have summed this many sequences or more.
_FEWEST_SUMMED = 4


class Points(NamedTuple):
    """By length. `spread` is the variance of the mean as its `freedom` + 1 sequences show it."""

    lengths: Floats
    means: Floats
    shots: Floats
    spread: Floats
    freedom: Floats
    # Where the shots are unknown, the factor on their nominal noise; otherwise None.
    scale: float | None = None
    # How many sequences a row holds at least, if it is the only one of its length.
    summed: int = 1

    @staticmethod
    def of(records: Sequence[Record]) -> Points:
        rows = []
        for length, group in itertools.groupby(
            sorted(records, key=lambda r: r.length), lambda r: r.length
        ):
            pairs = [(r.measured_survival, r.shots or _NOMINAL_SHOTS) for r in group]
            survival, shots = np.array(pairs, float).T
            mean, freedom = np.average(survival, weights=shots), len(shots) - 1
            squares = np.sum((shots * (survival - mean)) ** 2) / shots.sum() ** 2
            rows.append(
                (length, mean, shots.sum(), squares * len(shots) / max(freedom, 1), freedom)
            )
        columns = np.array(rows, float).reshape(-1, 5).T
        scale = None if all(record.shots for record in records) else 1.0
        summed = 1 if any(record.experiment for record in records) else _FEWEST_SUMMED
        return Points._make([*columns, scale, summed])

    def shot_noise(self, survival: Floats) -> Floats:
        bounded = np.clip(survival, 0.5 / self.shots, 1 - 0.5 / self.shots)
        variance: Floats = (self.scale or 1) * bounded * (1 - bounded) / self.shots
        return variance

    def modelled_variances(self, curve: Floats) -> Floats:
        """Shot noise and a smooth model of the spread between sequences.

        Readout spreads the sequences alike at all lengths, and coherent errors in proportion to
        what they have lost. Unlike a length's own spread, the model is not low just where the
        sequences were lucky.
        """
        variances = noise = self.shot_noise(curve)
        if not self.freedom.any():
            return noise
        # On a flat curve the two would be one shape, on which scipy 1.12's solver fails.
        columns = [np.ones_like(curve)] + [(curve * (1 - curve)) ** 2] * bool(np.ptp(curve))
        shapes = np.column_stack(columns) / (self.freedom + 1)[:, None]
        for _ in range(4):
            weights = np.sqrt(self.freedom) / variances
            system, excess = shapes * weights[:, None], (self.spread - noise) * weights
            norms = np.linalg.norm(system, axis=0) + 1e-300
            variances = noise + shapes @ (
                require("scipy.optimize").nnls(system / norms, excess)[0] / norms
            )
        return variances

    def variances(self, curve: Floats) -> Floats:
        """Of each mean. Sequences that happen to agree do not make shots any less noisy."""
        pooled = POOLED_WEIGHT * self.modelled_variances(curve)
        blended = (self.freedom * self.spread + pooled) / (self.freedom + POOLED_WEIGHT)
        variances: Floats = np.maximum(blended, self.shot_noise(curve))
        return variances
