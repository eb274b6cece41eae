import itertools
import random

import galois
import kerdock as kd
import numpy as np
import pytest
from oracles import bits, product


def is_irreducible(polynomial):
    return galois.Poly([int(digit) for digit in f"{polynomial:b}"]).is_irreducible()


def slow_product(a, b, modulus):
    result = 0
    for bit in reversed(range(b.bit_length())):
        result <<= 1
        result = min(result, result ^ modulus) ^ a * (b >> bit & 1)
    return result


def test_matrices_of_the_papers_example():
    field = kd.Field(4)
    assert np.array_equal(field.trace_matrix, bits("0001 0010 0100 1001"))
    assert np.array_equal(field.frobenius_matrix, bits("1000 0010 1100 0011"))
    assert np.array_equal(field.mul_matrix(2), bits("0100 0010 0001 1100"))


def test_w_at_15_is_a_permutation_but_not_the_reversal():
    w = kd.Field(15).trace_matrix
    assert w.sum() == 15 and w[0, 0] == 1


@pytest.mark.parametrize("m", [1, 2, 4, 7, 16, 64, 65])
def test_lemma_of_field_identities(m):
    field, rng = kd.Field(m), random.Random(m)
    a, w, r = field.mul_matrix, field.trace_matrix, field.frobenius_matrix
    x, z = rng.randrange(1, 2**m), rng.randrange(1, 2**m)
    assert np.array_equal(product(a(z), a(x)), a(field.mul(x, z)))
    assert np.array_equal(a(x) ^ a(z), a(x ^ z))
    assert np.array_equal(product(a(z), w), product(w, a(z).T))
    for i in {0, 1 % m, m // 2, m - 1}:
        forward, back = (product(np.eye(m), *[r] * count) for count in (i, m - i))
        assert np.array_equal(product(forward, a(field.pow(x, 2**i))), product(a(x), forward))
        assert np.array_equal(
            product(back, a(field.pow(x, -2))), product(a(field.pow(x, -(2 ** (i + 1)))), back)
        )
        assert np.array_equal(product(forward, w), product(w, back.T))


@pytest.mark.parametrize("m", [2, 8, 16, 33])
def test_arithmetic_agrees_with_galois(m):
    field, rng = kd.Field(m), random.Random(m)
    peer = galois.GF(2**m, irreducible_poly=field.modulus, compile="python-calculate")
    for _ in range(20):
        a, b, exponent = rng.randrange(1, 2**m), rng.randrange(2**m), rng.randrange(-99, 99)
        assert field.mul(a, b) == int(peer(a) * peer(b))
        assert field.pow(a, exponent) == int(peer(a) ** exponent)
        assert field.trace(a) == int(peer(a).field_trace())


DENSE_MODULI = [(4, 0b11111), (100, 2**101 - 1), (130, 2**131 - 1), (1, 0b10)]


@pytest.mark.parametrize(
    ("m", "modulus"),
    [*((m, None) for m in [1, 32, 63, 64, 65, 128, 129, 571, 4096]), *DENSE_MODULI],
)
def test_arithmetic_agrees_with_shift_and_add(m, modulus):
    field, rng = kd.Field(m, modulus), random.Random(m)
    for _ in range(5):
        a, b = rng.randrange(1, 2**m), rng.randrange(2**m)
        assert field.mul(a, b) == slow_product(a, b, field.modulus)
        assert slow_product(a, field.inv(a), field.modulus) == 1
        assert slow_product(field.sqrt(b), field.sqrt(b), field.modulus) == b


@pytest.mark.parametrize(
    ("m", "exponents"),
    [(8, [2, 3, 4]), (17, [3]), (64, [1, 3, 4]), (571, [2, 5, 10]), (1024, [1, 6, 19])],
)
def test_default_moduli(m, exponents):
    assert kd.Field(m).modulus == sum(2**e for e in [0, *exponents, m])


@pytest.mark.parametrize("m", [18, 19, 24, 26])
def test_default_modulus_is_the_least_with_fewest_terms(m):
    candidates = (
        2**m + 1 + middle
        for terms in (1, 3)
        for middle in sorted(
            sum(2**e for e in c) for c in itertools.combinations(range(1, m), terms)
        )
    )
    assert kd.Field(m).modulus == next(filter(is_irreducible, candidates))


def test_powers_of_zero():
    field = kd.Field(3)
    assert (field.pow(0, 0), field.pow(0, 7), field.pow(5, 7)) == (1, 0, 1)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: kd.Field(0), ValueError, "from 1 to 4096"),
        (lambda: kd.Field(4097), ValueError, "from 1 to 4096"),
        (lambda: kd.Field(4.0), TypeError, "integer"),
        (lambda: kd.Field(True), TypeError, "integer"),
        (lambda: kd.Field(4, 0b10101), ValueError, "reducible"),
        (lambda: kd.Field(4, 0b11), ValueError, "degree"),
        (lambda: kd.Field(4).mul(16, 1), ValueError, "from 0 to 15"),
        (lambda: kd.Field(4).inv(0), ValueError, "no inverse"),
        (lambda: kd.Field(4).pow(0, -1), ZeroDivisionError, "no inverse"),
    ],
)
def test_bad_input(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
