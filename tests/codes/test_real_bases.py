"""The real bases are unbiased, and integrate exactly to degree 5."""

import itertools
import math
import pickle
from fractions import Fraction

import kerdock as kd
import numpy as np
import pytest


@pytest.mark.parametrize("d", [4, 16, 64])
def test_the_bases_are_orthogonal_unbiased_and_made_of_codewords(d):
    bases, code = kd.RealKerdockMUBs(d), kd.KerdockCode(d.bit_length() - 2)
    assert len(bases) == d // 2 + 1 and np.array_equal(bases[-1], np.eye(d))
    for (i, a), (j, b) in itertools.combinations_with_replacement(enumerate(bases), 2):
        assert np.array_equal(abs(a.T @ b), np.eye(d) if i == j else np.full((d, d), d**-0.5))
    for z, basis in enumerate(bases[:-1]):
        words = (code.codeword(z, w, kappa) for w in range(d // 2) for kappa in range(4))
        assert {*map(tuple, basis.T < 0)} < {tuple(kd.gray_map(word)) for word in words}


@pytest.mark.parametrize("d", [4, 16, 64])
def test_the_moments_are_exact_to_degree_5_and_no_further(d):
    points, rng = kd.RealKerdockMUBs(d).points(), np.random.default_rng(d)
    assert points.shape == (d * (d + 2), d)
    assert np.array_equal(points[: len(points) // 2], np.hstack(kd.RealKerdockMUBs(d)).T)
    whole = (points * math.isqrt(d)).astype(int)
    # The powers of linear forms span the polynomials, and these are exact in integers.
    for degree, direction in itertools.product(range(1, 7), rng.integers(-99, 100, (5, d))):
        values, half = (whole @ direction).astype(object), degree // 2
        sphere = math.prod(Fraction(2 * i + 1, d + 2 * i) for i in range(half)) * (1 - degree % 2)
        wanted = sphere * int(d * direction @ direction) ** half
        assert (Fraction(sum(values**degree), len(points)) == wanted) == (degree < 6)


@pytest.mark.parametrize("d", [4, 16, 256])
@pytest.mark.parametrize("dtype", ["f", "d", "F", "D"])
def test_inner_products_are_those_with_the_bases(d, dtype):
    bases, given = kd.RealKerdockMUBs(d), np.random.default_rng(1).normal(size=(2, 3, 2 * d))
    given = (given * (1 + 2j) if dtype.isupper() else given).astype(dtype)[..., ::2]
    found = bases.inner_products(given)
    assert found.dtype == dtype and np.array_equal(bases.inner_products(given[1, 2]), found[1, 2])
    assert np.allclose(found, np.stack([given @ basis for basis in bases], axis=2), atol=1e-5)
    assert np.array_equal(bases[::-2].inner_products(given), found[:, :, ::-2])


def test_it_is_a_lazy_value():
    bases = kd.RealKerdockMUBs(4**10)
    assert pickle.loads(pickle.dumps(bases[5:7])) == bases[5:7] != bases
    assert np.allclose(np.linalg.norm(bases[5:7].inner_products(np.ones(4**10)), axis=1), 2**10)
    for call in bases.points, lambda: bases[0]:
        with pytest.raises(kd.TooLargeError):
            call()


@pytest.mark.parametrize(("d", "working"), [(-1, 4), (1, 4), (2, 4), (5, 16), (32, 64), (65, 256)])
def test_any_other_dimension_names_the_next_that_works(d, working):
    with pytest.raises(ValueError, match=f"next one that works is {working}$"):
        kd.RealKerdockMUBs(d)
