"""Twirls, against Qiskit's channels."""

import kerdock as kd
import numpy as np
import pytest
from qiskit.quantum_info import PTM, Kraus, Operator, random_quantum_channel


@pytest.mark.parametrize("m", [1, 2, 3])
def test_a_batch_is_taken_as_it_is(m):
    channel, batch = random_quantum_channel(2**m, seed=m), kd.KerdockDesign(m).sample(7, seed=1)
    gates = [PTM(Operator(element.to_qiskit().to_circuit())).data for element in batch]
    expected = np.mean([gate.T @ PTM(channel).data @ gate for gate in gates], axis=0)
    assert np.allclose(kd.twirl(channel, batch), expected)
    assert np.allclose(kd.twirl(Kraus(channel).data, list(batch)), expected)


@pytest.mark.parametrize("m", [1, 2, 5])
def test_a_design_or_group_makes_any_channel_depolarising(m):
    kraus = Kraus(random_quantum_channel(2**m, rank=2, seed=m)).data
    alpha = (sum(abs(np.trace(k)) ** 2 for k in kraus) - 1) / (4**m - 1)
    ensembles = [kd.KerdockDesign(m), kd.CliffordGroup(m)]
    for ensemble in ensembles + [kd.KerdockDesign(m).elements(paulis=True)] * (m < 3):
        assert np.allclose(kd.twirl(kraus, ensemble), np.diag([1] + [alpha] * (4**m - 1)))


def test_without_the_paulis_it_is_not_depolarising():
    twirled = kd.twirl(random_quantum_channel(4, seed=1), kd.KerdockDesign(2).elements())
    assert np.abs(twirled - np.diag(twirled.diagonal())).max() > 1e-3


@pytest.mark.parametrize(
    ("channel", "ensemble", "cause"),
    [
        ([np.eye(2)], kd.KerdockDesign(2), "4 by 4"),
        ([np.eye(64)], kd.KerdockDesign(6), "limited to 5"),
        (np.eye(2), kd.KerdockDesign(1), "list of Kraus"),
        ([np.full((2, 2), np.nan)], kd.KerdockDesign(1), "finite"),
        ([np.eye(2)], [], "1 to 10"),
    ],
)
def test_bad_input(channel, ensemble, cause):
    with pytest.raises(ValueError, match=cause):
        kd.twirl(channel, ensemble)
