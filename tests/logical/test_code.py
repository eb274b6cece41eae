import itertools

import kerdock as kd
import numpy as np
import pytest
import scipy.sparse
import stim
from oracles import random_code
from qiskit.quantum_info import PauliList

Code = kd.StabilizerCode
HAMMING = np.array([[0, 0, 0, 1, 1, 1, 1], [0, 1, 1, 0, 0, 1, 1], [1, 0, 1, 0, 1, 0, 1]])


@pytest.mark.parametrize(
    ("name", "n", "k", "distance"),
    [
        ("4-2-2", 4, 2, 2),
        ("5-1-3", 5, 1, 3),
        ("6-4-2", 6, 4, 2),
        ("steane", 7, 1, 3),
        ("shor", 9, 1, 3),
        ("15-7-3", 15, 7, 3),
    ],
)
def test_named_codes_have_their_parameters(name, n, k, distance):
    code = Code.named(name)
    checks = [pauli.to_stim() for pauli in code.stabilizers]
    logicals = [pauli.to_stim() for pauli in code.logical_x + code.logical_z]
    undetected = next(
        error
        for error in stim.PauliString.iter_all(n)
        if all(map(error.commutes, checks)) and not all(map(error.commutes, logicals))
    )
    assert (code.n, code.k, undetected.weight) == (n, k, distance)


@pytest.mark.parametrize(("n", "k"), [(1, 0), (3, 1), (8, 3), (65, 20)])
def test_found_logicals_pair_up(n, k):
    code = Code(random_code(n, k, seed=n).stabilizers)
    assert code.k == k
    rows = [pauli.to_stim() for pauli in code.logical_x + code.logical_z + code.stabilizers]
    for i, j in itertools.combinations(range(n + k), 2):
        assert rows[i].commutes(rows[j]) != (i < k and j == i + k)


@pytest.mark.parametrize("stabilizers", [["XXXX", "YYYY"], Code.named("15-7-3").stabilizers])
def test_a_css_code_gets_logicals_of_x_type_and_z_type(stabilizers):
    code = Code(stabilizers)
    assert set("".join(map(str, code.logical_x))) <= set("+X_")
    assert set("".join(map(str, code.logical_z))) <= set("+Z_")


def test_what_is_given_is_kept():
    code = Code(["-ZZI", "IZZ", "-ZIZ"], ["-YYY"], ["IIZ"])
    assert code.k == 1
    assert list(map(str, code.stabilizers)) == ["-ZZ_", "+_ZZ"]
    assert list(map(str, code.logical_x + code.logical_z)) == ["-YYY", "+__Z"]


def test_every_form_of_input_gives_the_same_code():
    code = Code(Code.named("steane").stabilizers)
    matrix = np.kron(np.eye(2, dtype=int), HAMMING)
    forms = [
        [pauli.to_stim() for pauli in code.stabilizers],
        np.array([str(pauli) for pauli in code.stabilizers]),
        iter(code.stabilizers),
        matrix.tolist(),
        np.asfortranarray(matrix, dtype=bool),
        scipy.sparse.csr_matrix(matrix),
        scipy.sparse.coo_array(matrix),
    ]
    assert {Code(form) for form in forms} == {code}
    assert Code.css(scipy.sparse.csc_array(HAMMING), HAMMING.tolist()) == code
    assert Code.css([], [[1, 1, 0], [0, 1, 1]]) == Code(["ZZI", "IZZ"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([["YY", "YX"]], r"row 0 .*YY.* row 1 .*YX.* anticommute"),
        ([["ZZI", "IZZ", "-ZIZ"]], r"-I .*row 0.*row 1.*row 2"),
        ([["XX", "ZZ", "YY"]], "-I"),
        ([["ZZ", "ZZI"]], "ragged: row 1"),
        ([[[1, 0], [1, 0, 0, 1]]], "ragged.*row 1"),
        ([["iZZ"]], "row 0.*Hermitian"),
        ([["ZZ", "ZQ"]], "row 1"),
        ([[[1, 0, 1]]], "even number"),
        ([[[1, 2]]], "0 or 1"),
        ([["ZZ"], ["XX"], ["ZZ"]], r"pair up: logical_x\[0\].*logical_z\[0\]"),
        ([["ZZ"], ["XI"], ["ZI"]], r"logical_x\[0\].*anticommutes.*row 0"),
        ([["ZZI"], ["XXI"], ["ZII"]], "k = 2"),
        ([["ZZ"], ["XX"]], "both"),
        ([scipy.sparse.coo_array((10**9, 10**9))], "too large"),
        ([[]], "number of qubits"),
    ],
)
def test_refusals_name_the_rows_at_fault(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        Code(*arguments)


def test_products_as_in_files():
    dense = kd.StabilizerCode(["-ZZI", "IZZ"], ["XXX"], ["ZII"])
    assert kd.StabilizerCode(["-Z0 Z1", "z1*z2"], ["X0X1X2"], ["Z0"]) == dense
    for rows, cause in (
        (["Z1 Z2"], "count from 0 or from 1"),
        (["Z0 X0"], "row 0.*repeats"),
        (["Z0 Z9999"], "too large"),
    ):
        with pytest.raises(ValueError, match=cause):
            kd.StabilizerCode(rows)


def test_qiskits_paulis_keep_their_qubits_and_signs():
    # Qiskit's labels have qubit 0 on the right.
    assert kd.StabilizerCode(PauliList(["-IYZ", "XYI"])) == kd.StabilizerCode(["-ZYI", "IYX"])
