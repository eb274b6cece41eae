"""Slow, obvious twins of what the library computes, and other shared test tools."""

import functools
import os
import subprocess
import sys
import types
from pathlib import Path

import kerdock as kd
import numpy as np
import pytest
import stim

SAVED = Path(__file__).parent / "saved"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc, limits or fork")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals or /dev")
WORD_BOUNDARIES = [63, 64, 65, 127, 128, 129]
PAULI_MATRICES = {
    "_": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
}


def bits(text):
    return np.array([[int(bit) for bit in row] for row in text.split()])


def product(*matrices):
    return functools.reduce(lambda a, b: (np.asarray(a, float) @ b % 2).astype(int), matrices)


def rank(matrix):
    basis = []
    for row in matrix:
        value = int("".join(str(int(bit)) for bit in row), 2)
        for vector in basis:
            value = min(value, value ^ vector)
        basis += [value] * bool(value)
    return len(basis)


def dense_pauli(pauli):
    """Little-endian, so qubit 0 is the last factor."""
    letters = str(pauli).lstrip("+-i")
    return pauli.sign * functools.reduce(np.kron, [PAULI_MATRICES[c] for c in reversed(letters)])


def equal_up_to_phase(a, b):
    return np.isclose(abs(np.vdot(a, b)), np.vdot(a, a).real, atol=1e-4)


def simulated(circuit):
    return stim.Tableau.from_circuit(circuit.to_stim())


def from_listing(text):
    """A circuit that the paper lists, with qubits counted from 1."""
    circuit = stim.Circuit()
    for line in text.split(";"):
        name, *qubits = line.split()
        qubits = [int(qubit) - 1 for qubit in qubits]
        if name != "Permute":
            circuit.append({"P": "S"}.get(name, name), qubits)
            continue
        standing = sorted(qubits)
        for position, wanted in enumerate(qubits):
            if (at := standing.index(wanted)) != position:
                circuit.append("SWAP", [position, at])
                standing[at], standing[position] = standing[position], wanted
    return stim.Tableau.from_circuit(circuit)


def python(code, **options):
    """Runs code in a new interpreter, and returns what it printed."""
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=600, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def command(*words):
    return [sys.executable, "-m", "kerdock", *map(str, words)]


def all_paulis(m):
    """Without the identity. Number i has the bits `x | z << m` of i + 1."""
    return [
        "".join("_XZY"[(code >> qubit & 1) + 2 * (code >> m + qubit & 1)] for qubit in range(m))
        for code in range(1, 4**m)
    ]


def random_code(n, k, seed):
    """With Y and negative signs, from the images of a random Clifford."""
    tableau = kd.random_cliffords(n, 1, seed=seed)[0].to_stim()
    xs, zs = ([output(q) for q in range(n)] for output in (tableau.x_output, tableau.z_output))
    return kd.StabilizerCode(zs[k:], xs[:k], zs[:k])


def bivariate_bicycle_code():
    """The [[144,12,12]] code, with A = x³ + y + y² and B = y³ + x + x²."""

    def monomial(i, j):
        return np.kron(np.roll(np.eye(12, dtype=int), i, 1), np.roll(np.eye(6, dtype=int), j, 1))

    a = monomial(3, 0) + monomial(0, 1) + monomial(0, 2)
    b = monomial(0, 3) + monomial(1, 0) + monomial(2, 0)
    return kd.StabilizerCode.css(np.hstack([a, b]), np.hstack([b.T, a.T]))


def public_objects():
    """Each public class, function, method and property, by its full name."""
    for package in kd, kd.rb:
        for name in set(package.__all__) - {"rb"}:
            value, path = getattr(package, name), f"{package.__name__}.{name}"
            yield path, value
            for owner in getattr(value, "__mro__", ()):
                if owner.__module__.startswith("kerdock"):
                    for member, item in vars(owner).items():
                        is_code = isinstance(item, property | staticmethod | types.FunctionType)
                        if is_code and (member == "__call__" or not member.startswith("_")):
                            yield f"{path}.{member}", getattr(value, member)


def assert_answers_ctrl_c(call, setup=""):
    """The call is repeated until the signal comes, and then has five seconds of processor time.

    A shell starts a background job with SIGINT ignored, so the handler is set here.
    """
    code = f"""
import os, signal, threading, time, kerdock as kd, numpy as np
{setup}
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt():
    global sent
    sent = time.process_time()
    os.kill(os.getpid(), signal.SIGINT)
try:
    threading.Timer(0.5, interrupt).start()
    while True: {call}
except KeyboardInterrupt: print(time.process_time() - sent, flush=True)
os._exit(0)
"""
    assert float(python(code)) < 5
