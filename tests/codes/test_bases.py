import functools
import itertools
import operator
import random

import kerdock as kd
import numpy as np
import pytest
from oracles import all_paulis, dense_pauli, equal_up_to_phase, product, simulated


@pytest.mark.parametrize("m", [1, 2, 3, 4])
def test_orthonormal_and_mutually_unbiased(m):
    matrices = [basis.to_unitary() for basis in kd.KerdockMUBs(m)]
    assert len(matrices) == 2**m + 1 and np.array_equal(matrices[-1], np.eye(2**m))
    for u, v in itertools.combinations_with_replacement(matrices, 2):
        assert np.allclose(abs(u.conj().T @ v) ** 2, np.eye(2**m) if u is v else 2.0**-m)


@pytest.mark.parametrize("m", [1, 2, 3, 5])
def test_columns_are_the_stabilizers_eigenvectors_and_the_codes_states(m):
    code = kd.KerdockCode(m)
    for z, basis in enumerate(kd.KerdockMUBs(m)):
        states = basis.to_unitary()
        for j, stabilizer in enumerate(basis.stabilizers):
            signs = (-1) ** (np.arange(2**m) >> j & 1)
            assert np.allclose(dense_pauli(stabilizer) @ states, states * signs)
        if z < 2**m:
            square = code.field.mul(z, z)
            assert np.allclose(states.T, [code.state(square, w) for w in range(2**m)])
        for endian in "little", "big":
            unitary = simulated(basis.circuit()).to_unitary_matrix(endian=endian)
            assert equal_up_to_phase(basis.to_unitary(endian=endian), unitary)


@pytest.mark.parametrize("m", [9, 40, 65, 256])
def test_stabilizers_and_circuits_at_any_size(m):
    bases, field, z = kd.KerdockMUBs(m), kd.Field(m), random.Random(m).getrandbits(m)
    stabilizers = [pauli.to_stim() for pauli in bases[z].stabilizers]
    xs, zs = zip(*(pauli.to_numpy() for pauli in stabilizers), strict=True)
    assert np.array_equal(xs, np.eye(m))
    assert np.array_equal(zs, product(field.mul_matrix(field.mul(z, z)), field.trace_matrix))
    circuit = bases[z].circuit()
    tableau = simulated(circuit)
    assert [tableau.z_output(qubit) for qubit in range(m)] == stabilizers
    assert circuit.cx_count < m**1.585
    assert bases.index_of(stabilizers[0] * stabilizers[-1]) == z
    assert bases.size == 2**m + 1 and bases[-1].index == 2**m


@pytest.mark.parametrize("m", [1, 2, 3, 4])
def test_the_bases_partition_the_paulis(m):
    bases = kd.KerdockMUBs(m)
    groups = bases.group(all_paulis(m))
    assert sorted(groups) == list(range(2**m + 1))
    for z, members in groups.items():
        subsets = (s for k in range(m) for s in itertools.combinations(bases[z].stabilizers, k + 1))
        spanned = {str(functools.reduce(operator.mul, subset))[1:] for subset in subsets}
        assert set(members) == spanned and {bases.index_of(p) for p in members} == {z}


@pytest.mark.parametrize("frobenius", [False, True])
@pytest.mark.parametrize("m", [1, 2, 3])
def test_each_element_permutes_the_bases_as_map_basis_says(m, frobenius):
    matrices = np.array([basis.to_unitary() for basis in kd.KerdockMUBs(m)])
    for element in kd.KerdockDesign(m, frobenius=frobenius).elements():
        targets = matrices[[element.map_basis(z) for z in range(2**m + 1)]]
        overlaps = targets.conj().transpose(0, 2, 1) @ element.clifford.to_unitary() @ matrices
        assert np.allclose(abs(overlaps).max(axis=1), 1)


@pytest.mark.parametrize(("m", "modulus"), [(4, 0b11111), (32, None), (64, None), (65, None)])
def test_map_basis_in_larger_and_other_fields(m, modulus):
    bases = kd.KerdockMUBs(m, modulus=modulus)
    for element in kd.KerdockDesign(m, frobenius=True, modulus=modulus).sample(5, seed=m):
        for z in 0, element.signs % 2**m, 2**m:
            images = map(element.clifford, bases[z].stabilizers)
            assert list(bases.group(images)) == [element.map_basis(z)]


def test_bad_input():
    bases = kd.KerdockMUBs(13)
    with pytest.raises(ValueError, match="identity"):
        bases.index_of("I" * 13)
    with pytest.raises(ValueError, match="on 13 qubits"):
        bases.group(["XX"])
    with pytest.raises(ValueError, match="12 qubits"):
        bases[0].to_unitary()
    with pytest.raises(IndexError):
        bases[2**13 + 1]
