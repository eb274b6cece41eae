"""How far a statistic lies beyond chance, without scipy."""

import math

import numpy as np
from numpy.typing import NDArray


def chi2_score(value: float, mean: float, variance: float) -> float:
    """The normal score of a multiple of a chi2, by its cube root (Wilson and Hilferty)."""
    if not mean > 0 < variance:
        return 0.0
    spread = variance / (9 * mean**2)
    return float((max(value / mean, 0) ** (1 / 3) - 1 + spread) / math.sqrt(spread))


def contingency(
    rows: NDArray[np.intp], columns: NDArray[np.intp], counts: NDArray[np.float64]
) -> tuple[float, float, float]:
    """Pearson's statistic of a table that is given cell by cell, with its mean and its variance.

    They are Haldane's exact ones for rows that are alike, which hold for sparse tables too.
    """
    cells, places = np.unique(rows * (columns.max() + 1) + columns, return_inverse=True)
    margins, total = (np.bincount(rows, counts), np.bincount(columns, counts)), counts.sum()
    if total < 4:
        return 0.0, 0.0, 0.0
    row, column = np.divmod(cells, columns.max() + 1)
    shares = np.bincount(places, counts) ** 2 / (margins[0][row] * margins[1][column])
    (a, b), (c, d) = (
        (
            (len(sums) - 1) * (total - len(sums)) / (total - 1),
            (total * np.sum(1 / sums) - len(sums) ** 2) / (total - 2),
        )
        for sums in margins
    )
    mean = (len(margins[0]) - 1) * (len(margins[1]) - 1) * total / (total - 1)
    variance = 2 * total / (total - 3) * (a - b) * (c - d) + total**2 / (total - 1) * b * d
    return total * (shares.sum() - 1), mean, variance
