"""Where a decay should settle, and how far uneven readout may move that."""

import math
from typing import NamedTuple

from kerdock.rb._data.record import LEAST_BIAS

# Survival shows the error of reading one outcome only, and the other's may be ten times as large.
_BIAS_PER_ERROR = 5
_MOST_BIAS = 0.15
# Readout is poor from this error for each qubit on.
POOR_READOUT = 0.05


class Asymptote(NamedTuple):
    value: float
    # How far off it may be.
    doubt: float = 0.0
    # For a lab's data, the number of qubits. Then the doubt grows with the error of readout, and B
    # is fitted where the data allow.
    lab_qubits: int = 0

    @staticmethod
    def of_lab(m: int, start: float = 1.0) -> "Asymptote":
        """`start` is the survival at length 0."""
        bias = min(math.hypot(LEAST_BIAS, _BIAS_PER_ERROR * max(1 - start, 0) / m), _MOST_BIAS)
        return Asymptote(2.0**-m, max(bias * m * 2.0**-m, 1e-6), m)


def plausible_range(m: int, start: float) -> tuple[float, float]:
    """Where readout can put B. It cannot lower B by more than it lowers the survival at `start`."""
    least = min(start, 1) * 2.0**-m - Asymptote.of_lab(m).doubt
    return least, 2.0**-m + 2 * Asymptote.of_lab(m, start).doubt
