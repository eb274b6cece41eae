import itertools
import json
from collections import Counter

import kerdock as kd
import numpy as np
import pytest
from oracles import dense_pauli, rank

SMALL = [(1, 0), (2, 0), (3, 0), (3, 1), (4, 0), (4, 1), (5, 0), (5, 1)]


def all_words(code, binary=False):
    return np.vstack(list(code.codewords(binary)))


def random_names(code, rng):
    return rng.integers(2**code.m, size=code.r + 1), rng.integers(2**code.m), rng.integers(4)


def all_states(code):
    names = itertools.product(range(2**code.m), repeat=code.r + 1)
    return {z: np.array([code.state(z, w) for w in range(2**code.m)]) for z in names}


@pytest.mark.parametrize(("m", "r"), [(3, 1), (4, 1), (7, 3), (65, 2)])
def test_matrices_are_the_trace_forms(m, r):
    code, rng = kd.DelsarteGoethalsCode(m, r), np.random.default_rng(m)
    field, z = code.field, [int.from_bytes(rng.bytes(9), "little") % 2**m for _ in range(r + 1)]
    matrix = code.matrix(z)
    for i, j in rng.integers(m, size=(40, 2)).tolist():
        x, y = 1 << i, 1 << j
        total = field.mul(z[0], field.mul(x, y))
        for k in range(1, r + 1):
            mixed = field.mul(field.pow(x, 2**k), y) ^ field.mul(x, field.pow(y, 2**k))
            total ^= field.mul(z[k], mixed)
        assert matrix[i, j] == field.trace(total)


@pytest.mark.parametrize(("m", "r"), SMALL)
def test_codewords_are_as_defined(m, r):
    code = kd.DelsarteGoethalsCode(m, r)
    z, w, kappa = random_names(code, np.random.default_rng(m))
    xs = np.arange(2**m)[:, None] >> np.arange(m) & 1
    expected = [(x @ code.matrix(z) @ x + 2 * xs[w] @ x + kappa) % 4 for x in xs]
    assert code.codeword(z, w, kappa).tolist() == expected


@pytest.mark.parametrize(("m", "r"), [*SMALL, (6, 0), (6, 1), (7, 0)])
def test_distributions_agree_with_brute_force(m, r):
    code = kd.DelsarteGoethalsCode(m, r)
    ranks = Counter(map(rank, code.matrices()))
    assert code.rank_distribution() == ranks
    assert min(ranks.keys() - {0}) >= m - 2 * r
    weights = Counter()
    for chunk in code.codewords(binary=True):
        weights.update(chunk.sum(axis=1).tolist())
    assert code.weight_distribution() == weights


def test_reference_distributions():
    assert kd.KerdockCode(4).weight_distribution() == {0: 1, 12: 240, 16: 542, 20: 240, 32: 1}
    code = kd.DelsarteGoethalsCode(5, 1)
    assert code.rank_distribution() == {0: 1, 3: 155, 4: 496, 5: 372}
    assert list(code.weight_distribution().values()) == [1, 10416, 23808, 62622, 23808, 10416, 1]


@pytest.mark.parametrize(("m", "r"), [(9, 2), (15, 1)])
def test_rank_bound_past_brute_force(m, r):
    code = kd.DelsarteGoethalsCode(m, r)
    assert min(code.rank_distribution().keys() - {0}) == m - 2 * r
    assert sum(code.weight_distribution().values()) == code.size


@pytest.mark.parametrize("m", [3, 5, 7])
def test_the_largest_r_gives_the_ranks_of_all_symmetric_matrices(m):
    # A new row and column keep the rank, or raise it by one or by two.
    counts = Counter({0: 1})
    for size in range(m):
        grown = Counter()
        for k, count in counts.items():
            grown.update({k: count * 2**k, k + 1: count * 2**k})
            grown[k + 2] += count * (2 ** (size + 1) - 2 ** (k + 1))
        counts = +grown
    assert kd.DelsarteGoethalsCode(m, m // 2).rank_distribution() == counts


@pytest.mark.parametrize("m", [3, 5, 9, 101])
def test_theorem_1(m):
    n, offset, side = 2**m, 2 ** (m // 2), 2 ** (2 * m + 1) - 2 ** (m + 1)
    expected = {0: 1, n - offset: side, n: 4 * n - 2, n + offset: side, 2 * n: 1}
    assert kd.KerdockCode(m).weight_distribution() == expected


@pytest.mark.parametrize(("m", "r"), SMALL[:5])
def test_z4_linear_with_the_generator_matrix(m, r):
    code = kd.DelsarteGoethalsCode(m, r)
    generators = code.generator_matrix
    choices = itertools.product(*[range(4)] * (m + 1), *[range(2)] * (m * r))
    span = {tuple(word) for word in np.array(list(choices)) @ generators % 4}
    assert span == {tuple(word) for word in all_words(code)} and len(span) == code.size
    assert {tuple((word + generators[-1]) % 4) for word in all_words(code)} == span


def test_membership():
    code, rng = kd.KerdockCode(3), np.random.default_rng(1)
    members = {tuple(word) for word in all_words(code)}
    larger = all_words(kd.DelsarteGoethalsCode(3, 1))[::5]
    for word in [*larger, *rng.integers(4, size=(100, 8))]:
        assert (word in code) == (tuple(word) in members)


def test_gray_map_is_an_isometry():
    u, v = np.random.default_rng(1).integers(4, size=(2, 50, 16))
    hamming = (kd.gray_map(u) != kd.gray_map(v)).sum(axis=1)
    assert np.array_equal(hamming, kd.lee_weight((u - v) % 4))
    assert np.allclose((abs(1j**u - 1j**v) ** 2).sum(axis=1), 2 * hamming)
    assert np.array_equal(kd.inverse_gray_map(kd.gray_map(u)), u)


@pytest.mark.parametrize(("m", "r"), [(2, 0), (3, 1), (5, 2)])
def test_states_are_eigenvectors_of_their_group(m, r):
    code = kd.DelsarteGoethalsCode(m, r)
    z, w, _ = random_names(code, np.random.default_rng(m))
    state = code.state(z, w)
    for x_part, z_part in zip(np.eye(m, dtype=int), code.matrix(z), strict=True):
        pauli = kd.Pauli("".join("_XZY"[code] for code in x_part + 2 * z_part))
        assert abs(state.conj() @ dense_pauli(pauli) @ state) == pytest.approx(1)
    assert np.array_equal(code.state(z, w, endian="big"), state.reshape([2] * m).T.ravel())


@pytest.mark.parametrize(("m", "r"), [(2, 0), (3, 0), (3, 1)])
def test_inner_products_and_chordal_distance(m, r):
    code, closest = kd.DelsarteGoethalsCode(m, r), 0
    for (y, first), (z, second) in itertools.combinations(all_states(code).items(), 2):
        k = rank(code.matrix(y) ^ code.matrix(z))
        overlaps = np.sort(abs(first.conj() @ second.T) ** 2)
        assert np.allclose(overlaps, [0] * (2**m - 2**k) + [2.0**-k] * 2**k)
        closest = max(closest, overlaps.max())
    assert code.chordal_distance == pytest.approx(np.sqrt(1 - closest))


@pytest.mark.parametrize(("m", "r"), SMALL[:7])
def test_decode_finds_a_nearest_codeword(m, r):
    code = kd.DelsarteGoethalsCode(m, r)
    words = all_words(code)
    for word in np.random.default_rng(m).integers(4, size=(10, 2**m)):
        decoded = code.decode(word)
        assert decoded in code
        assert kd.lee_weight((decoded - word) % 4) == kd.lee_weight((words - word) % 4).min()


@pytest.mark.parametrize(("m", "r"), [(3, 0), (6, 1), (8, 0), (9, 0)])
def test_decode_corrects_below_half_the_distance(m, r):
    code, rng = kd.DelsarteGoethalsCode(m, r), np.random.default_rng(m)
    distance = sorted(code.weight_distribution())[1]
    for _ in range(5):
        sent = kd.gray_map(code.codeword(*random_names(code, rng)))
        errors = rng.permutation(len(sent)) < (distance - 1) // 2
        assert np.array_equal(code.decode(sent ^ errors, binary=True), sent)


def test_enumeration_is_lazy():
    assert next(kd.KerdockCode(16).codewords()).nbytes <= 2**21
    assert next(kd.DelsarteGoethalsCode(300, 100).matrices()).shape == (300, 300)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: kd.DelsarteGoethalsCode(4, 2), "from 0 to 1"),
        (lambda: kd.KerdockCode(3).decode([0] * 7), "length 8"),
        (lambda: kd.KerdockCode(3).decode([4] * 8), "0 to 3"),
        (lambda: [0] * 16 in kd.KerdockCode(3), "inverse_gray_map"),
        (lambda: kd.inverse_gray_map([0, 1, 1]), "even length"),
        (lambda: kd.DelsarteGoethalsCode(3, 1).matrix(1), "2 field elements"),
        (lambda: kd.DelsarteGoethalsCode(21, 5).weight_distribution(), "limit"),
        (lambda: kd.DelsarteGoethalsCode(11, 3).decode([0] * 2048), "limit"),
        (lambda: kd.KerdockCode(40).codewords(), "limited to 24"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_weights_command(cli):
    rows = json.loads(cli("weights -m 3 -r 1 --format json").out)["rows"]
    assert [row["count"] for row in rows] == [1, 140, 448, 870, 448, 140, 1]
    assert cli("weights -m 3 --ranks").out.split() == ["rank", "count", "0", "1", "3", "7"]
    assert str(2**8191 - 2**4096) in cli("weights -m 4095").out
    assert cli("weights -m 3 -r 2").is_one_line_error("from 0 to 1")
