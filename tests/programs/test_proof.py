"""The core's proof of equality, beside dense simulation of fences that are random operators."""

import functools

import kerdock as kd
import numpy as np
import pytest
import stim
from kerdock import _core
from kerdock._interop import gates

WIDTH = 3
# The wires lie on both sides of a word's end, once 62 others have come before them.
PADDING = [((gates.code("I", [0]),), (qubit,)) for qubit in range(WIDTH, WIDTH + 62)]


@functools.cache
def matrix(name):
    return stim.Tableau.from_named_gate(name).to_unitary_matrix(endian="big").astype(complex)


def step(name, *qubits):
    return (gates.code(name, range(len(qubits))),), qubits


def random_gates(rng, count):
    names = rng.choice([*gates.GATE_NAMES, *["CX", "CZ", "H"] * 8], count)
    return [(name, *rng.permutation(WIDTH)[: len(matrix(name)) // 2].tolist()) for name in names]


def simulated(body, fences, from_zero):
    """A reset exchanges its qubit for a new one, so that nothing is lost."""
    state = np.eye(2**WIDTH, dtype=complex)[:, : 1 if from_zero else None]
    state, remaining = state.reshape([2] * WIDTH + [-1]), iter(fences)
    for item in body:
        operator, *qubits = next(remaining)[1:] if item is None else (matrix(item[0]), *item[1:])
        if operator is None:
            state = np.stack([state, 0 * state], -1).swapaxes(qubits[0], -1)
            continue
        size = len(qubits)
        state = np.tensordot(
            operator.reshape([2] * 2 * size), state, (range(size, 2 * size), qubits)
        )
        state = np.moveaxis(state, range(size), qubits)
    return state


@pytest.mark.parametrize("from_zero", [False, True])
@pytest.mark.parametrize("padding", [[], PADDING], ids=["narrow", "wide"])
def test_the_verdict_is_that_of_dense_matrices(from_zero, padding):
    rng, verdicts = np.random.default_rng(1), []
    for _ in range(1500):
        first, fences = [], []
        for kind in rng.choice(["any", "diagonal", "reset", "reset"], rng.integers(6)):
            operator = rng.normal(size=(2, 2)) + 1j * rng.normal(size=(2, 2))
            operator = {"any": operator, "diagonal": operator * np.eye(2), "reset": None}[kind]
            fences.append((kind, operator, int(rng.integers(WIDTH))))
            first += [*random_gates(rng, rng.integers(3)), None]
        first += random_gates(rng, 2)
        # One more gate often does nothing to a qubit in |0>, and two equal ones may cancel.
        second, (extra,) = list(first), random_gates(rng, 1)
        for _ in range(rng.integers(1, 3)):
            second.insert(rng.integers(len(second) + 1), extra)
        states = [simulated(body, fences, from_zero) for body in (first, second)]
        bodies = [padding + [item and step(*item) for item in body] for body in (first, second)]
        kinds = [((qubit,), kind == "diagonal", kind == "reset") for kind, _, qubit in fences]
        is_equal = _core.find_difference(70, bodies, kinds, from_zero) is None
        phases = np.exp(0.25j * np.pi * np.arange(8))
        is_same = any(np.allclose(phase * states[0], states[1], atol=1e-5) for phase in phases)
        assert is_equal == is_same, (first, second, fences)
        verdicts.append(is_equal)
    assert 0.1 < np.mean(verdicts) < 0.9


@pytest.mark.parametrize("width", [2, 63, 64, 65, 130])
def test_two_preparations_of_one_state_agree_only_from_zero(width):
    tableau = kd.random_cliffords(width, 1, seed=1)[0].to_stim()
    bodies = [
        [
            step(op.name, *(target.value for target in group))
            for op in tableau.to_circuit(method)
            for group in op.target_groups()
            if op.name != "RX"
        ]
        for method in ("elimination", "graph_state")
    ]
    bodies[1][:0] = [step("H", qubit) for qubit in range(width)]
    bodies[0].insert(0, step("CX", 0, 1))
    bodies[0].insert(0, step("S", 0))
    assert _core.find_difference(width, bodies, [], True) is None
    reset = [(tuple(range(width)), False, True)]
    assert _core.find_difference(width, [[None, *body] for body in bodies], reset, False) is None
    bodies[0].insert(0, step("X", width - 1))
    assert _core.find_difference(width, bodies, [], True) is not None


def rotation(axis, angle, count):
    pauli = stim.PauliString(axis).to_unitary_matrix(endian="big").astype(complex)
    entries = np.exp(0.7j) * (np.cos(angle / 2) * np.eye(2) - 1j * np.sin(angle / 2) * pauli)
    return entries.view(float).reshape(4, 2).tolist(), 0, count


@pytest.mark.parametrize(
    ("between", "last", "merged", "is_equal"),
    [
        ([], ("Z", np.pi / 2 - 0.3), "S", True),
        ([], ("Z", np.pi / 2 - 0.3), "S_DAG", False),
        ([], ("Z", -0.29), "I", False),
        ([("H", 0)], ("X", np.pi / 2 - 0.3), "SQRT_X", True),
        ([("SQRT_X", 0)], ("Y", 0.3), "I", True),
        ([("X", 0), ("CX", 0, 1)], ("Z", 0.3), "I", True),
        ([("CX", 1, 0)], ("Z", -0.3), "I", False),
        ([("SWAP", 1, 0)], ("Z", -0.3), "I", False),
    ],
)
def test_merged_rotations_are_multiplied_again(between, last, merged, is_equal):
    between = [step(*gate) for gate in between]
    bodies = [rotation("Z", 0.3, 0), *between, rotation(*last, 2)], [*between, step(merged, 0)]
    assert (_core.find_difference(2, bodies, [], False) is None) == is_equal


@pytest.mark.parametrize("axis", "XZ")
@pytest.mark.parametrize("is_diagonal", [False, True])
def test_a_merged_rotation_passes_only_a_fence_with_which_it_commutes(axis, is_diagonal):
    bodies = [rotation(axis, 0.3, 0), None, rotation(axis, -0.3, 2)], [None]
    found = _core.find_difference(1, bodies, [((0,), is_diagonal, False)], False)
    assert found == (None if is_diagonal and axis == "Z" else (0, 0))
