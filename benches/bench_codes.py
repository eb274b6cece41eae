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
    table.timed("decode K(9)", measured, 0.7)


@pytest.mark.parametrize(("m", "r", "most"), [(15, 1, 2), (11, 2, 110)])
def bench_weight_distribution(ours, table, m, r, most):
    measured, weights = ours(lambda: kd.DelsarteGoethalsCode(m, r).weight_distribution())
    assert sum(weights.values()) == kd.DelsarteGoethalsCode(m, r).size
    table.timed(f"weights of DG({m},{r})", measured, most)


def bench_grouping(ours, table):
    letters = np.random.default_rng(1).choice(list("IXYZ"), (10**5, 32))
    strings = ["".join(row) for row in letters]
    measured, groups = ours(lambda: kd.KerdockMUBs(32).group(strings), parallel=False)
    assert sum(map(len, groups.values())) == len(strings)
    table.timed("group 10^5 Paulis on 32 qubits", measured, 170)
