"""What a batch gives as arrays, and products in the field."""

import pickle

import kerdock as kd
import numpy as np
import pytest
import stim
from oracles import WORD_BOUNDARIES, equal_up_to_phase
from qiskit.quantum_info import Operator

SIZES = [1, 2, 7, 8, 9, 15, 16, 17, *WORD_BOUNDARIES, 256, 300]


def batches(m, n):
    designs = [kd.KerdockDesign(m), kd.KerdockDesign(m, frobenius=True)]
    return [*(design.sample(n, seed=m) for design in designs), kd.random_cliffords(m, n, seed=m)]


@pytest.mark.parametrize("m", [1, 16, 64, 65, 200])
def test_parameters_are_those_of_the_elements(m):
    batch = kd.KerdockDesign(m, frobenius=True).sample(30, seed=1)[::-3]
    *arrays, powers = batch.parameters()
    assert {(a.shape, a.dtype.name) for a in arrays} == {
        ((10,) + (-(-m // 64),) * (m > 64), "uint64")
    }
    for index, g in enumerate(batch):
        a, b, c, d, x, z = (int.from_bytes(p[index].tobytes(), "little") for p in arrays)
        assert g == g.design.element(a, b, c, d, power=powers[index], signs=x | z << m)
    assert batch[:0].parameters().a.size == 0
    with pytest.raises(ValueError, match="design elements"):
        kd.random_cliffords(m, 1).parameters()


@pytest.mark.parametrize("m", SIZES)
def test_conjugate_agrees_with_stim(m):
    rng = np.random.default_rng(m)
    for batch in batches(m, 300 if m < 20 else 8):
        pauli = stim.PauliString(rng.integers(4, size=m).tolist()) * int(rng.choice([1, -1]))
        images = [item.to_stim()(pauli) for item in batch]
        for packed in (False, True):
            xs, zs, signs = batch.conjugate(pauli, bit_packed=packed)
            expected = np.array([image.to_numpy(bit_packed=packed) for image in images])
            assert np.array_equal(np.stack([xs, zs], axis=1), expected)
            assert xs.dtype == expected.dtype
            assert signs.tolist() == [image.sign == -1 for image in images]
    with pytest.raises(ValueError, match="Hermitian"):
        batch.conjugate("i" + "X" * m)


@pytest.mark.parametrize("m", [1, 2, 4])
def test_unitaries_agree_with_qiskit(m):
    for batch in batches(m, 20):
        for item, little, big in zip(
            batch, batch.to_unitary(), batch.to_unitary("big"), strict=True
        ):
            operator = Operator(item.to_qiskit().to_circuit())
            assert equal_up_to_phase(little, operator.data)
            assert equal_up_to_phase(big, operator.reverse_qargs().data)
            assert np.array_equal(little, item.to_unitary())
    with pytest.raises(kd.TooLargeError):
        kd.KerdockDesign(10).sample(10**9).to_unitary()


def test_indices_and_masks_pick_a_batch(tmp_path):
    for whole in [*batches(3, 20), kd.KerdockDesign(3).elements()[:20]]:
        batch = whole[::-2]
        for indices in ([3, -1, 3, 0], np.array([1], np.uint8), np.arange(10) % 3 == 0, []):
            picked = batch[indices]
            assert list(picked) == [batch[i] for i in np.arange(10)[indices]]
            assert picked.start is None
            picked.save(tmp_path / "b.npz")
            assert kd.load(tmp_path / "b.npz") == picked == pickle.loads(pickle.dumps(picked))
        for bad in ([10], [-11], [True], [2**70], np.array([2**64 - 1], np.uint64)):
            with pytest.raises(IndexError):
                batch[bad]
        for bad in ([0.5], [[1]], ["1"]):
            with pytest.raises(TypeError):
                batch[bad]
    for vast in (kd.KerdockDesign(40).elements(), kd.random_cliffords(2, 2**62, seed=1)):
        indices = [5, -1, vast.size // 2]
        assert list(vast[indices]) == [vast[index] for index in indices]


def dense_modulus(m):
    """The reverse of a default modulus with x + 1 put for x has many terms."""
    default, modulus = kd.Field(m).modulus, 0
    for bit in range(m + 1):
        modulus = (modulus << 1 ^ modulus) ^ (default >> bit & 1)
    return modulus


@pytest.mark.parametrize("m", [1, 2, 64, 193, 200, 256, 333])
@pytest.mark.parametrize("frobenius", [False, True])
def test_products_and_inverses_agree_with_stim(m, frobenius):
    for modulus in [None] + [dense_modulus(m)] * (m > 1):
        g, h = kd.KerdockDesign(m, frobenius=frobenius, modulus=modulus).sample(2, seed=m)
        assert g.then(h).to_stim() == g.to_stim().then(h.to_stim())
        assert g.inverse().to_stim() == g.to_stim().inverse()


@pytest.mark.parametrize("sizes", [range(start, start + 110) for start in (2, 112, 222)])
def test_packed_rows_are_right_at_every_size(sizes):
    for m, modulus in [(m, None) for m in sizes] + [(m, dense_modulus(m)) for m in sizes[::9]]:
        design = kd.KerdockDesign(m, frobenius=True, modulus=modulus)
        plain = kd.KerdockDesign(m, modulus=modulus)
        field = design.field
        for batch in (plain.sample(40, seed=m), design.sample(40, seed=m)):
            arrays = batch.to_numpy(bit_packed=True)
            # A row that spills would damage the next item, and the last has no room to spill.
            for index in (1, 39):
                g, own = batch[index], [array[index] for array in arrays]
                for tableau in (g.clifford, g.to_stim()):
                    assert all(map(np.array_equal, own, tableau.to_numpy(bit_packed=True)))
                row, root = field.mul(g.d, g.d), field.pow(2, 2 ** (m - g.power))
                for packed in own[0]:
                    assert int.from_bytes(packed.tobytes(), "little") == row
                    row = field.mul(row, root)


@pytest.mark.parametrize("m", [1, 4, 5, 33, 49, 56, 64, 65, 72, 74, 128, 129, 257])
def test_elements_in_a_long_run_are_as_they_are_alone(m):
    for batch in batches(m, 700)[:2]:
        for arrays in (lambda b: b.to_numpy(bit_packed=True), lambda b: b.conjugate("Y" * m)):
            whole = arrays(batch)
            for index in [*range(20), *range(680, 700)]:
                alone = arrays(batch[index : index + 1])
                assert all(
                    np.array_equal(a[index], b[0]) for a, b in zip(whole, alone, strict=True)
                )
