"""A seed's stream never changes. If a test here fails, the change is wrong, not the test."""

import hashlib
import itertools
import struct

import kerdock as kd
import numpy as np
import pytest
from scipy.stats import chisquare


def chacha8(key, stream, position):
    """The 32-bit words of ChaCha8 from a position on."""
    for counter in itertools.count(position // 16):
        start = struct.unpack(
            "<16I", b"expand 32-byte k" + key + struct.pack("<QQ", counter, stream)
        )
        x = list(start)
        for diagonal, i in itertools.product([0, 1] * 4, range(4)):
            a, b, c, d = (4 * row + (i + diagonal * row) % 4 for row in range(4))
            for p, q, r, turn in (a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7):
                x[p] = (x[p] + x[q]) % 2**32
                x[r] = ((x[r] ^ x[p]) << turn | (x[r] ^ x[p]) >> 32 - turn) % 2**32
        block = [(u + v) % 2**32 for u, v in zip(x, start, strict=True)]
        yield from block[max(0, position - 16 * counter) :]


def documented_element(design, seed, index):
    """Follows docs/sampling.md."""
    m, field, width = design.m, design.field, -(-design.m // 32)
    key = hashlib.sha256(f"kerdock/design/{seed:x}".encode()).digest()
    for attempt in itertools.count():
        position = index % 2**32 * (5 * width + design.frobenius)
        words = chacha8(key, attempt << 32 | index >> 32, position)
        x, y, c, low, high = (
            sum(next(words) << 32 * i for i in range(width)) % 2**m for _ in range(5)
        )
        draw = next(words) if design.frobenius else 0
        if (x or c) and draw < 2**32 // m * m:
            a = 1 ^ field.mul(x, c)
            matrix = (
                (a, x ^ field.mul(a, y), c, 1 ^ field.mul(c, y)) if c else (x, y, 0, field.inv(x))
            )
            return design.element(*matrix, power=draw % m, signs=low | high << m)


def digest(batch):
    data = b"".join(array.tobytes() for array in batch.to_numpy(bit_packed=True))
    return hashlib.sha256(data).hexdigest()[:16]


@pytest.mark.parametrize("start", [0, 2**32 - 9, 2**62])
@pytest.mark.parametrize("frobenius", [False, True])
@pytest.mark.parametrize("m", [1, 2, 3, 16, 31, 32, 33, 64, 100])
def test_stream_is_as_documented(m, frobenius, start):
    design, seed = kd.KerdockDesign(m, frobenius=frobenius), 2**300 + 7
    expected = [documented_element(design, seed, start + i) for i in range(20)]
    assert list(design.sample(20, seed=seed, start=start)) == expected


@pytest.mark.parametrize(("m", "start"), [(1, 0), (2, 0), (27, 77614661 - 70)])
def test_rejected_attempts_are_drawn_again_in_a_long_run(m, start):
    # At 27 qubits, element 70 draws one of the few values that would bias its Frobenius power.
    design = kd.KerdockDesign(m, frobenius=True)
    batch = design.sample(150, seed=1, start=start)
    expected = [documented_element(design, 1, start + i) for i in range(150)]
    rows = [(g.a, g.b, g.c, g.d, g.signs % 2**m, g.signs >> m, g.power) for g in expected]
    assert list(zip(*batch.parameters(), strict=True)) == rows and batch[70] == expected[70]


@pytest.mark.parametrize(
    ("m", "expected"),
    [
        (2, ["1ce7800854062251", "3a2ab7a4f656bef0", "0d5d76ee197489f8"]),
        (16, ["bbac70519fe55bf3", "fafa141fab9d523a", "26f63c39c253a0a3"]),
        (64, ["0357b0ed22935bbf", "4adbde17c9321d45", "903540272140cc6e"]),
        (129, ["147484aaa8658803", "d4b33c11104d8e2e", "b66ac73f0314f963"]),
    ],
)
def test_streams_are_pinned(m, expected):
    batches = [kd.KerdockDesign(m, frobenius=f).sample(300, seed=1) for f in (False, True)]
    assert [digest(batch) for batch in [*batches, kd.random_cliffords(m, 300, seed=1)]] == expected


@pytest.mark.parametrize(
    "sample", [kd.KerdockDesign(9).sample, lambda n, **k: kd.random_cliffords(9, n, **k)]
)
def test_stream_does_not_depend_on_threads_or_batch_size(sample):
    digests = set()
    try:
        for threads in (1, 2, 5):
            kd.set_num_threads(threads)
            digests |= {
                digest(sample(30_000, seed=4)[777:]),
                digest(sample(29_223, seed=4, start=777)),
            }
    finally:
        kd.set_num_threads(None)
    assert len(digests) == 1


def test_fresh_and_generator_seeds_are_reported():
    design = kd.KerdockDesign(20)
    for seed in None, np.random.default_rng(1):
        first, second = design.sample(5, seed=seed), design.sample(5, seed=seed)
        assert first != second and first == design.sample(5, seed=first.seed)


@pytest.mark.parametrize(
    ("batch", "size"),
    [
        (kd.KerdockDesign(1).sample(10_000, seed=1), 24),
        (kd.KerdockDesign(2).sample(200_000, seed=1), 960),
        (kd.KerdockDesign(2, frobenius=True).sample(200_000, seed=1), 1920),
        (kd.random_cliffords(2, 600_000, seed=1), 11_520),
    ],
)
def test_sampling_is_uniform(batch, size):
    rows = np.hstack([array.reshape(len(batch), -1) for array in batch.to_numpy()])
    _, counts = np.unique(rows @ 2 ** np.arange(rows.shape[1]), return_counts=True)
    assert len(counts) == size and 0.001 < chisquare(counts).pvalue < 0.999


def test_random_cliffords_are_uniform_across_words():
    x2x, x2z, z2x, z2z, x_signs, z_signs = kd.random_cliffords(70, 4000, seed=1).to_numpy()
    for array in x2x, x2z, z2x, z2z, x_signs, z_signs:
        assert np.abs(array.mean(axis=0) - 0.5).max() < 5.5 * 0.5 / np.sqrt(4000)
