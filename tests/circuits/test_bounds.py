"""Mean gates and depth of seeded circuits. Each bound is 1% above a deterministic count."""

import itertools
from statistics import fmean

import kerdock as kd
import pytest
import structured

HEAVY_HEX = structured.HEAVY_HEX_27
# The source, the qubits, the samples, the options, and the most gates and depth in the mean.
BOUNDS = [
    ("element", 4, 400, {}, 6.1, 5.2),
    ("element", 8, 200, {}, 20.9, 12.7),
    ("element", 16, 100, {}, 85.7, 35.7),
    ("element", 16, 100, {"free_swaps": True}, 77.0, 32.9),
    ("element", 16, 10, {"method": "search", "beam": 32}, 78.4, 31.2),
    ("element", 32, 20, {}, 336, 92.7),
    ("element", 64, 20, {"method": "layers"}, 1539, 238),
    ("element", 256, 10, {}, 13972, 779),
    ("element", 1024, 2, {}, 125914, 3853),
    ("element", 8, 40, {"minimize": "depth"}, 25.0, 9.5),
    ("element", 16, 10, {"minimize": "depth"}, 110, 24.8),
    ("element", 64, 10, {"minimize": "depth"}, 3025, 104),
    ("element", 256, 4, {"minimize": "depth"}, 28979, 335),
    ("clifford", 64, 4, {}, 1376, 262),
    ("clifford", 256, 2, {}, 20768, 3050),
    ("clifford", 64, 2, {"minimize": "depth"}, 2056, 129),
    ("clifford", 16, 20, {"method": "can"}, 232, 93.6),
    ("clifford", 8, 40, {"coupling_map": "line"}, 44.8, 26.3),
    ("clifford", 16, 20, {"coupling_map": "line"}, 230, 77.4),
    ("clifford", 16, 20, {"coupling_map": "grid:4x4"}, 145, 73.9),
    ("clifford", 27, 6, {"coupling_map": HEAVY_HEX}, 595, 206),
    ("clifford", 16, 10, {"coupling_map": "line", "minimize": "depth"}, 240, 72.8),
]


@pytest.mark.parametrize(("source", "m", "n", "options", "gates", "depth"), BOUNDS)
def test_mean_gates_and_depth(source, m, n, options, gates, depth):
    group = kd.KerdockDesign(m) if source == "element" else kd.CliffordGroup(m)
    circuits = group.sample(n, seed=1).circuits(**options)
    count = "entangling_count" if options.get("free_swaps") else "cx_count"
    assert fmean(getattr(circuit, count) for circuit in circuits) <= gates
    assert fmean(circuit.depth for circuit in circuits) <= depth


@pytest.mark.parametrize("start", [64, 68, 96, 128, 136, 192, 256, 512, 1024])
def test_one_more_qubit_adds_few_gates_to_hankel_layers(start):
    def mean_gates(m):
        # An upper triangular element is one Hankel layer, without the modulus's own gates.
        design = kd.KerdockDesign(m)
        layers = [design.element(1, g.b, 0, 1) for g in design.sample(8192 // m, seed=1)]
        return fmean(element.circuit("layers").cx_count for element in layers)

    means = [mean_gates(m) for m in range(start, start + 5)]
    assert all(later <= 1.05 * earlier for earlier, later in itertools.pairwise(means))
