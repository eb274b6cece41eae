"""From ranks to Hamming weights."""

from collections import Counter
from collections.abc import Mapping


def weights_from_ranks(m: int, ranks: Mapping[int, int]) -> dict[int, int]:
    """The weight distribution of the Gray image of a code whose matrices have these ranks.

    A word's weight is N less the real part of the sum of its phases. For a matrix of rank k, that
    sum is a Gaussian integer of norm 2^(2m - k) for 2^k values of w and is 0 for the others, and
    κ turns it through all four quadrants.
    """
    length = 1 << m
    weights: Counter[int] = Counter()
    for rank, matrices in ranks.items():
        # The sum lies on an axis for an even rank, and on a diagonal for an odd one.
        deviation, on_each_side = length >> (rank + 1) // 2, 1 << rank + rank % 2
        weights[length - deviation] += matrices * on_each_side
        weights[length + deviation] += matrices * on_each_side
        weights[length] += matrices * (4 * length - 2 * on_each_side)
    return {weight: count for weight, count in sorted(weights.items()) if count}
