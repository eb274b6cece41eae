from collections import Counter
from fractions import Fraction

import kerdock as kd
import numpy as np
import pytest
import stim
from kerdock._checks.frame_potential import fixed_dimensions_by_class
from oracles import all_paulis, dense_pauli, rank


@pytest.mark.parametrize("m", [1, 2, 3, 4, 5, 16, 100])
def test_the_design_has_2_and_2n_plus_1(m):
    design = kd.KerdockDesign(m)
    assert [kd.frame_potential(design, t) for t in (1, 2, 3)] == [1, 2, 2 * 2**m + 1]
    assert kd.frame_potential(kd.KerdockDesign(m, frobenius=True)) == 2


@pytest.mark.parametrize(("m", "expected"), [(2, Fraction(33, 16)), (3, Fraction(129, 64))])
def test_the_papers_sampler_is_no_exact_design(m, expected):
    elements = list(kd.KerdockDesign(m).elements())
    assert kd.frame_potential(elements) == 2
    assert kd.frame_potential([g for g in elements if g.c]) == expected


@pytest.mark.parametrize("t", [1, 2, 3])
def test_agrees_with_dense_traces(t):
    batch = kd.random_cliffords(2, 7, seed=t)
    paulis = [dense_pauli(kd.Pauli(text)) for text in ["II", *all_paulis(2)]]
    members = np.array([(p @ c.to_unitary()).ravel() for c in batch for p in paulis])
    dense = np.mean(abs(members.conj() @ members.T) ** (2 * t))
    assert float(kd.frame_potential(batch, t)) == pytest.approx(dense)


@pytest.mark.parametrize("frobenius", [False, True])
@pytest.mark.parametrize("m", [1, 2, 3, 4, 6])
def test_the_class_formula_counts_as_enumeration_does(m, frobenius):
    design = kd.KerdockDesign(m, frobenius=frobenius)
    counts = Counter(fixed_dimensions_by_class(design))
    moment = sum(count * 8**dimension for dimension, count in counts.items())
    assert kd.frame_potential(design, 4) == Fraction(moment, design.group_order)
    if m <= 3:
        moved = (g.clifford.symplectic ^ np.eye(2 * m, dtype=np.uint8) for g in design.elements())
        assert counts == Counter(2 * m - rank(matrix) for matrix in moved)


def test_bad_input():
    for ensemble in [], kd.random_cliffords(3, 10**12):
        with pytest.raises(ValueError, match="members"):
            kd.frame_potential(ensemble)
    with pytest.raises(ValueError, match="t must"):
        kd.frame_potential(kd.KerdockDesign(2), 0)


@pytest.mark.parametrize("m", [1, 2])
def test_the_clifford_group_against_all_its_matrices(m):
    members = [kd.Clifford.from_stim(t) for t in stim.Tableau.iter_all(m, unsigned=True)]
    assert kd.CliffordGroup(m).size == len(members) * 4**m
    for t in range(1, 7):
        assert kd.frame_potential(kd.CliffordGroup(m), t) == kd.frame_potential(members, t)
    assert kd.frame_potential(kd.CliffordGroup(100), 4) == 30
