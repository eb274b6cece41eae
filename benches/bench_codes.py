"""Classical codes and the bases."""

import kerdock as kd
import numpy as np
import pytest


def bench_decode(ours, table):
    code = kd.KerdockCode(9)
    word = code.codeword(300, 77, 1)
    noisy = (word + (np.arange(512) % 3 == 0)) % 4
    measured, decoded = ours(lambda: code.decode(noisy))
    assert np.array_equal(decoded, word)
    table.deadline("decode K(9)", measured, 0.02)


@pytest.mark.parametrize(("m", "r", "seconds"), [(15, 1, 1), (11, 2, 10)])
def bench_weight_distribution(ours, table, m, r, seconds):
    measured, weights = ours(lambda: kd.DelsarteGoethalsCode(m, r).weight_distribution())
    assert sum(weights.values()) == kd.DelsarteGoethalsCode(m, r).size
    table.deadline(f"weights of DG({m},{r})", measured, seconds)


def bench_grouping(ours, table):
    letters = np.random.default_rng(1).choice(list("IXYZ"), (10**5, 32))
    strings = ["".join(row) for row in letters]
    measured, groups = ours(lambda: kd.KerdockMUBs(32).group(strings), parallel=False)
    assert sum(map(len, groups.values())) == len(strings)
    table.deadline("group 10^5 Paulis on 32 qubits", measured, 1)
