"""Says why data have no decay to fit, and what would help."""

import numpy as np

from kerdock.rb._fitting.points import Floats, Points

# By how many standard errors survival must move to count as having done so.
_SIGNIFICANCE = 3


def check_direction(points: Points, floor: float, name: str) -> None:
    weights = 1 / points.variances(np.full_like(points.means, points.means.mean()))
    ranks = np.arange(len(weights)) - np.average(np.arange(len(weights)), weights=weights)
    if np.sum(weights * ranks * points.means) > _SIGNIFICANCE * np.sqrt(np.sum(weights * ranks**2)):
        raise ValueError(
            f"in the {name} data survival rises with length, from {points.means[0]:.3g} to "
            f"{points.means[-1]:.3g}: are these failures? Give the shots less the failures"
        )
    if np.all(points.means + _SIGNIFICANCE / np.sqrt(weights) < floor):
        raise ValueError(
            f"the {name} data all lie below the asymptote {floor:.3g}: check the number of qubits, "
            "or give asymptote= (--asymptote)"
        )


def check_decay_is_seen(curve: Floats, floor: float, variances: Floats, name: str) -> None:
    weights = 1 / variances
    level = np.average(curve, weights=weights)
    if np.sum(weights * (curve - level) ** 2) < _SIGNIFICANCE**2:
        cause = (
            "it has ended before the first length, so take shorter sequences"
            if level - floor < (1 - floor) / 4
            else f"it has not begun, as survival stays at {level:.3g}, so take longer sequences"
        )
        raise ValueError(f"the {name} data show no decay above their noise: {cause}")
    if np.sum(weights[1:] * (curve[1:] - floor) ** 2) < _SIGNIFICANCE**2:
        raise ValueError(
            f"the {name} data show no decay to fit, as it ends before the second length: take "
            "shorter sequences"
        )
