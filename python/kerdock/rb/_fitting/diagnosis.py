"""Says why data have no decay to fit or a false one, and what would help."""

from collections.abc import Sequence

import numpy as np

from kerdock.rb._data.record import Record
from kerdock.rb._fitting.asymptote import POOR_READOUT
from kerdock.rb._fitting.points import Floats, Points

# By how many standard errors survival must move to count as having done so.
_SIGNIFICANCE = 3
# One readout that is a coin flip halves survival, which leaves it well under this.
_LOW_START = 0.6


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
            else f"it has not begun, as survival stays at {level:.3g}, so take longer sequences, "
            "and check that the readout is not stuck"
        )
        raise ValueError(f"the {name} data show no decay above their noise: {cause}")
    if np.sum(weights[1:] * (curve[1:] - floor) ** 2) < _SIGNIFICANCE**2:
        raise ValueError(
            f"the {name} data show no decay to fit, as it ends before the second length: take "
            "shorter sequences"
        )


def check_readout_moves(records: Sequence[Record]) -> None:
    """A bit that never changes fails every shot of the sequences that expect the other value."""
    best: dict[int, float] = {}
    for record in records:
        best[record.length] = max(best.get(record.length, 0), record.measured_survival)
    clear = [record for record in records if best[record.length] * record.shots >= 30]
    failed = sum(record.measured_survival < 0.03 * best[record.length] for record in clear)
    if failed >= max(len(clear) / 4, 4):
        raise ValueError(
            f"{failed} of {len(records)} sequences almost never succeed, while others do: a "
            "qubit's readout is stuck at 0 or 1, the bit order is wrong, or the counts are not in "
            "the order of the sequences"
        )


def blind_readout(start: float, most: float, m: int) -> str | None:
    """From the survival at the `start`, and the `most` that it can be but for readout."""
    if most >= min(_LOW_START, (1 - POOR_READOUT) ** m):
        return None
    return (
        f"Survival starts at only {start:.2g}: check each qubit's readout, as one may be no better "
        "than a coin flip."
    )
