"""The default modulus of each field."""

import functools
from collections.abc import Iterator

from kerdock import _core

# For m = 1 to 16, the exponents below x^m of the polynomials behind the paper's figures.
_PAPER_EXPONENTS = (
    (0,), (0, 1), (0, 1), (0, 1), (0, 2), (0, 1), (0, 3), (0, 2, 3, 4),
    (0, 4), (0, 3), (0, 2), (0, 1, 4, 6), (0, 1, 3, 4), (0, 1, 6, 10), (0, 1), (0, 1, 3, 12),
)  # fmt: skip


def _sparse_tails(m: int) -> Iterator[int]:
    """The terms below x^m of trinomials and then pentanomials, each ascending."""
    # Swan's theorem: a trinomial whose degree is a multiple of 8 is reducible.
    if m % 8:
        # Past m/2 they are the reversals of earlier ones.
        yield from (1 << k | 1 for k in range(1, m // 2 + 1))
    for high in range(3, m):
        for middle in range(2, high):
            yield from (1 << high | 1 << middle | 1 << low | 1 for low in range(1, middle))


@functools.cache
def default_modulus(m: int) -> int:
    """The paper's up to m = 16; above, the least irreducible among those with fewest terms."""
    if m <= len(_PAPER_EXPONENTS):
        return 1 << m | sum(1 << exponent for exponent in _PAPER_EXPONENTS[m - 1])
    return next(1 << m | tail for tail in _sparse_tails(m) if _core.is_irreducible(1 << m | tail))
