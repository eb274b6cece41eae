"""Seeded programs, through the command and the library, beside judges that share nothing with us.

KERDOCK_PROGRAMS sets how many there are of each kind.
"""

import os
import random
import re
from math import pi
from pathlib import Path

import kerdock as kd
import numpy as np
import pytest
import qasm_programs
import stim
import stim_programs
from qiskit import QuantumCircuit
from qiskit.circuit.library import UGate
from qiskit.quantum_info import Statevector

SEEDS = range(int(os.environ.get("KERDOCK_PROGRAMS", 6)))
OPTIONS = {
    "": {},
    "--coupling-map line": {"coupling_map": "line"},
    "--from-zero --minimize depth": {"from_zero": True, "minimize": "depth"},
    "--no-keep-barriers": {"keep_barriers": False},
    "--no-keep-barriers --from-zero --coupling-map line": {
        "keep_barriers": False,
        "from_zero": True,
        "coupling_map": "line",
    },
}


def are_neighbours(groups):
    return all(max(group) - min(group) == 1 for group in groups)


def test_the_stim_programs_have_every_instruction():
    text = "".join(stim_programs.program(seed, 400) for seed in SEEDS[:3])
    names = {item.name for item in stim_programs.pieces(stim.Circuit(text))}
    assert names | {"REPEAT"} == stim.gate_data().keys()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("flags", OPTIONS)
def test_stim(cli, seed, flags):
    options = OPTIONS[flags]
    text = stim_programs.program(seed, 400 if seed < 3 else 40, "coupling_map" in options)
    Path("in").write_text(text, encoding="utf-8")
    outcome = cli(f"shorten in {flags}")
    assert outcome.status == 0, outcome.err
    assert re.findall("# [ro].*", outcome.out) == re.findall("# [ro].*", text)
    given = stim.Circuit(text)
    settings = options.get("keep_barriers", True), options.get("from_zero", False)
    before = stim_programs.Judge(given, *settings)
    for result in stim.Circuit(outcome.out), kd.shorten_program(given, **options):
        after = stim_programs.Judge(result, *settings)
        assert after.kept == before.kept and after.state == before.state
        assert result.num_qubits == given.num_qubits
        assert "coupling_map" not in options or are_neighbours(after.joining)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("flags", OPTIONS)
def test_openqasm(cli, seed, flags):
    Path("in").write_text(given := qasm_programs.program(seed, on_line="line" in flags))
    outcome = cli(f"shorten in {flags}")
    assert outcome.status == 0, outcome.err
    result = outcome.out
    assert result.startswith(qasm_programs.HEAD)
    assert sorted(qasm_programs.KEPT.findall(result)) == sorted(qasm_programs.KEPT.findall(given))
    values = {"theta": 0.7, "flags": [seed % 2, seed // 2 % 2], "has_fences": "no-" not in flags}
    before, after = (qasm_programs.Judge(text, **values) for text in (given, result))
    columns = slice(1 if "zero" in flags else None)
    assert np.allclose(before.state[..., columns], after.state[..., columns])
    assert "line" not in flags or are_neighbours(after.joining)


def random_circuit(rng, width, length, depth=0):
    circuit = QuantumCircuit(width, global_phase=rng.random())
    for _ in range(length):
        a, b = rng.sample(range(width), 2)
        near = rng.randrange(width - 1)
        angle = rng.choice([0.3, -0.3, pi / 2 - 0.3, pi / 4, 1e-6, -1e-6, 0, pi])
        kind = rng.choices(range(8), [6, 9, 7, 1, 1, 1, not depth, not depth])[0]
        if kind == 0:
            getattr(circuit, rng.choice(["h", "s", "x", "sx", "id"]))(a)
        elif kind == 1:
            getattr(circuit, rng.choice(["cx", "cx", "cz", "swap", "ecr", "iswap"]))(a, b)
        elif kind == 2 and not depth:
            getattr(circuit, rng.choice(["rz", "rz", "p", "rx", "ry"]))(angle, rng.choice([0, a]))
        elif kind == 3 and not depth:
            circuit.cp(angle, near, near + 1)
        elif kind == 4:
            circuit.barrier(a, b)
        elif kind == 5:
            circuit.delay(10, a)
        elif kind == 6:
            inner = random_circuit(rng, 3, rng.choice([0, 2, 8]), depth + 1)
            circuit.append(inner.to_instruction(), rng.sample(range(width), 3))
        elif kind == 7 and rng.random() < 0.5:
            circuit.reset(rng.sample(range(width), rng.choice([1, 2])))
    return circuit


def unitary(circuit, keep_barriers):
    """A pause is a rotation that no gate could pass unseen, and a reset takes a new qubit."""
    result = QuantumCircuit(4 + circuit.count_ops().get("reset", 0))
    unused = iter(range(4, result.num_qubits))

    def add(part, wires):
        result.global_phase += part.global_phase
        for gate in part.data:
            at = [wires[part.find_bit(qubit).index] for qubit in gate.qubits]
            if gate.name in ("barrier", "delay"):
                for qubit in at * keep_barriers:
                    result.append(UGate(0.3, 0.7, 1.1), [qubit])
            elif gate.name == "reset":
                result.swap(*at, next(unused))
            elif gate.is_standard_gate():
                result.append(gate.operation, at)
            else:
                add(gate.operation.definition, at)

    add(circuit, range(4))
    return result


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("flags", OPTIONS)
def test_qiskit(seed, flags):
    options, given = OPTIONS[flags], random_circuit(random.Random(seed), 4, 80)
    result = kd.shorten_program(given, **options)
    before, after = (unitary(c, options.get("keep_barriers", True)) for c in (given, result))
    for start in [0] if "zero" in flags else range(16):
        ends = (Statevector.from_int(start, 2**c.num_qubits).evolve(c) for c in (before, after))
        assert np.allclose(*(end.data for end in ends), atol=1e-4)
    gates = (gate for gate in result.data if gate.qubits[1:] and gate.name != "barrier")
    pairs = [[result.find_bit(qubit).index for qubit in gate.qubits] for gate in gates]
    assert "line" not in flags or are_neighbours(pairs)
