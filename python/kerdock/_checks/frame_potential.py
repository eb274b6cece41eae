"""Exact frame potentials of ensembles that are closed under Paulis."""

import math
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from kerdock import _core
from kerdock._circuits.clifford import Clifford
from kerdock._designs.batch import Batch, as_batch
from kerdock._designs.clifford_group import CliffordGroup
from kerdock._designs.design import KerdockDesign
from kerdock._designs.element import Element
from kerdock._support.arguments import integer, show
from kerdock._support.memory import require_memory
from kerdock._support.progress import progress_bar

MAX_ENUMERATED_ORDER = 1 << 22
# Pairs times the cost of one rank: about an hour on a core.
_MAX_WORK = 4 * 10**12


def fixed_dimensions_by_class(design: KerdockDesign) -> dict[int, int]:
    """How many of the design's matrices fix a space of each dimension.

    In SL(2, q) the identity fixes a plane, the q² - 1 involutions a line each, and the others
    nothing. By Shintani descent, the coset of Frobenius power i has those shares for
    q = 2^gcd(i, m).
    """
    counts: Counter[int] = Counter()
    coset = design.group_order // design._powers
    for degree, cosets in Counter(math.gcd(i, design.m) for i in range(design._powers)).items():
        q = 1 << degree
        for dimension, share in (2 * degree, 1), (degree, q * q - 1), (0, q**3 - q * q - q):
            counts[dimension] += cosets * share * coset // (q**3 - q)
    return dict(counts)


def _fixed_dimensions(design: KerdockDesign) -> dict[int, int]:
    if design.group_order > MAX_ENUMERATED_ORDER:
        return fixed_dimensions_by_class(design)
    return dict(enumerate(_core.fixed_dimensions(design.elements()._native())))


def _quotient_fixed_dimensions(
    ensemble: Batch[Element] | Batch[Clifford], progress: bool
) -> dict[int, int]:
    n, m = ensemble.size, ensemble.num_qubits
    most = math.isqrt(_MAX_WORK // (20 + 2 * m * m * (1 + m // 128)))
    if not 1 <= n <= most:
        raise ValueError(f"an ensemble on {m} qubits must have 1 to {most} members, got {show(n)}")
    require_memory(n * (m * m + 32 * m + 100), f"{n} tableaux")
    with progress_bar(progress, n * n, "pairs") as report:
        return dict(enumerate(_core.quotient_fixed_dimensions(ensemble._native(), report)))


def _clifford_orbits(m: int, length: int) -> int:
    """The orbits of the symplectic group on tuples of vectors.

    By Witt's theorem an orbit is a space of linear relations, and an alternating form on the d
    dimensions left. One of rank 2j fits on m qubits if d - j is at most m.
    """
    orbits, spaces = 0, 1
    for d in range(length + 1):
        forms = 1
        for j in range(d // 2 + 1):
            orbits += spaces * forms * (d - j <= m)
            forms = (
                forms
                * 4**j
                * (2 ** (d - 2 * j) - 1)
                * (2 ** max(d - 2 * j - 1, 0) - 1)
                // (4 ** (j + 1) - 1)
            )
        spaces = spaces * (2 ** (length - d) - 1) // (2 ** (d + 1) - 1)
    return orbits


def frame_potential(
    ensemble: KerdockDesign | CliffordGroup | Iterable[Clifford | Element],
    t: int = 2,
    *,
    progress: bool = False,
) -> Fraction:
    """The mean of ``|tr(U† V)|^2t`` over all pairs of an ensemble.

    Each member is taken with all Paulis, whether or not the ensemble holds them. A t-design has
    Haar's value, which is t! for t ≤ 2^m.

    Parameters
    ----------
    ensemble : KerdockDesign or CliffordGroup or iterable of Clifford or Element
        A design or group, or any Cliffords or elements.
    t : int, default 2
        The order, from 1 to 100.
    progress : bool, default False
        Whether to show a progress bar on standard error.

    Returns
    -------
    Fraction
        The exact value.

    Raises
    ------
    ValueError
        If the ensemble is empty, or has too many pairs to visit.

    Examples
    --------
    >>> kd.frame_potential(kd.KerdockDesign(3)), kd.frame_potential(kd.KerdockDesign(3), t=3)
    (Fraction(2, 1), Fraction(17, 1))
    """
    t = integer("t", t, 1, 100)
    if isinstance(ensemble, CliffordGroup):
        return Fraction(_clifford_orbits(ensemble.m, t - 1))
    if isinstance(ensemble, KerdockDesign):
        counts = _fixed_dimensions(ensemble)
    else:
        batch = as_batch("ensemble", ensemble)
        if batch._origin.design and batch._is_whole_group():
            counts = _fixed_dimensions(batch._origin.design)
        else:
            counts = _quotient_fixed_dimensions(batch, progress)
    moment = sum(count << dimension * (t - 1) for dimension, count in counts.items())
    return Fraction(moment, sum(counts.values()))
