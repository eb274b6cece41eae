import statistics

import kerdock as kd
import numpy as np
import pytest
import stim
from oracles import bivariate_bicycle_code, from_listing, random_code, simulated

NAMES = ["4-2-2", "5-1-3", "6-4-2", "steane", "shor", "15-7-3"]
METHODS = ["auto", "search", "layers", "can", "paper"]
CKT3 = (
    "Permute 1 6 3 5 4 2; CNOT 3 1 4 1 5 1 6 1 6 4 6 5 4 5 3 6 2 3; H 1 2 3 4 5 6; P 3 4 5;"
    "CZ 1 3 1 4 1 5 2 6 3 5 4 5 4 6 5 6; H 1 2; CNOT 2 3 2 4 2 5 2 6; Z 2 6"
)


def acts_as(code, physical, logical):
    """Entangles the logical qubits with references, and has Stim compare the two states."""
    n, k = code.n, code.k
    xs, zs = ([pauli.to_stim() for pauli in side] for side in (code.logical_x, code.logical_z))

    def encoded(pauli):
        result = stim.PauliString(n) * pauli.sign
        for j in range(k):
            result *= [stim.PauliString(n), xs[j], 1j * xs[j] * zs[j], zs[j]][pauli[j]]
        return result

    def stabilizers(gate):
        rows = [pauli.to_stim() + stim.PauliString(k) for pauli in code.stabilizers]
        for reference in stim.PauliString.iter_all(
            k, min_weight=1, max_weight=1, allowed_paulis="XZ"
        ):
            rows.append(encoded(gate(reference)) + reference)
        return rows

    simulator = stim.TableauSimulator()
    simulator.set_state_from_stabilizers(stabilizers(stim.Tableau(k)))
    simulator.do_tableau(physical, range(n))
    wanted = stabilizers(getattr(logical, "clifford", logical).to_stim())
    return all(simulator.peek_observable_expectation(row) == 1 for row in wanted)


def assert_lifts(code, operations, method="auto", free_swaps=False):
    circuits = code.lift_all(operations, method, free_swaps=free_swaps)
    for operation, circuit in zip(operations, circuits, strict=True):
        assert circuit.num_qubits == code.n and acts_as(code, simulated(circuit), operation)
    assert circuits[0] == code.lift(operations[0], method, free_swaps=free_swaps)


def test_the_papers_example():
    code = kd.StabilizerCode.named("6-4-2")
    gate = kd.Clifford.from_stim(
        from_listing("Permute 3 2 1 4; CNOT 4 3 1 4; H 1 2 3 4; P 1 2 3 4; CZ 1 3 2 4 3 4")
    )
    solutions = {solution.symplectic.tobytes() for solution in code.solutions(gate)}
    assert len(solutions) == code.num_solutions == 8
    assert kd.Clifford.from_stim(from_listing(CKT3)).symplectic.tobytes() in solutions
    assert acts_as(code, from_listing(CKT3), gate)
    assert not acts_as(code, from_listing(f"{CKT3}; X 1 2"), gate)
    best = code.lift(gate, "paper", free_swaps=True)
    assert best.clifford.symplectic.tobytes() in solutions
    depths = [solution.circuit("can", free_swaps=True).depth for solution in code.solutions(gate)]
    assert best.depth == min(depths)


@pytest.mark.parametrize(("n", "k"), [(2, 2), (3, 2), (5, 2), (5, 1)])
def test_solutions_are_distinct_and_fix_each_stabilizer(n, k):
    code, gate = random_code(n, k, seed=n), kd.random_cliffords(k, 1, seed=k)[0]
    solutions = list(code.solutions(gate))
    assert len({s.symplectic.tobytes() for s in solutions}) == 2 ** ((n - k) * (n - k + 1) // 2)
    for solution in solutions[:: 1 + len(solutions) // 64]:
        assert tuple(map(solution, code.stabilizers)) == code.stabilizers
        assert acts_as(code, solution.to_stim(), gate)


def test_solutions_are_lazy():
    code, gate = random_code(30, 2, seed=1), kd.KerdockDesign(2).sample(1, seed=1)[0]
    assert code.solutions(gate).size == code.num_solutions == 2**406
    solutions = code.solutions(gate)
    assert acts_as(code, solutions[-1].to_stim(), gate)
    assert solutions[-1] in solutions and solutions[-1] not in solutions[:-1]
    assert kd.Clifford.identity(30) not in solutions


@pytest.mark.parametrize("free_swaps", [False, True])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", NAMES)
def test_named_codes(name, method, free_swaps):
    code = kd.StabilizerCode.named(name)
    assert_lifts(
        code, kd.KerdockDesign(code.k, frobenius=True).sample(6, seed=1), method, free_swaps
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("n", "k"), [(1, 1), (2, 1), (4, 4), (7, 3), (12, 9), (32, 2), (33, 5), (64, 6), (70, 65)]
)
def test_random_codes(n, k, method):
    code = random_code(n, k, seed=n)
    assert_lifts(code, kd.KerdockDesign(k).sample(2, seed=n), method, free_swaps=n % 2)
    if method != "layers":
        assert_lifts(code, kd.random_cliffords(k, 1, seed=n), method)


def test_many_small_codes_with_found_logicals():
    for seed in range(100):
        n = 2 + seed % 7
        code = kd.StabilizerCode(random_code(n, 1 + seed % (n - 1), seed).stabilizers)
        assert_lifts(code, kd.random_cliffords(code.k, 2, seed=seed), free_swaps=seed % 2)


def test_a_gate_on_few_logical_qubits_stays_short():
    code = kd.StabilizerCode.named("15-7-3")
    gates = [kd.Circuit(7, gates).clifford for gates in ([], [("X", [2])], [("CZ", [1, 4])])]
    assert_lifts(code, gates)
    identity, pauli, cz = (circuit.cx_count for circuit in code.lift_all(gates))
    assert identity == pauli == 0 and cz < code.encoder().cx_count


def test_bivariate_bicycle_code():
    code = bivariate_bicycle_code()
    assert (code.n, code.k) == (144, 12)
    assert_lifts(code, kd.KerdockDesign(12).sample(2, seed=1))


def test_lifts_are_shorter_than_decode_apply_encode():
    code, batch = kd.StabilizerCode.named("15-7-3"), kd.KerdockDesign(7).sample(10, seed=1)
    plain = 2 * code.encoder().cx_count + statistics.mean(c.cx_count for c in batch.circuits())
    assert max(circuit.cx_count for circuit in code.lift_all(batch)) < plain


@pytest.mark.parametrize(
    "code",
    [*map(kd.StabilizerCode.named, NAMES), random_code(9, 3, 1), random_code(5, 0, 1)],
    ids=lambda code: f"{code.n}-{code.k}",
)
def test_encoder(code):
    simulator, data = stim.TableauSimulator(), np.random.default_rng(1).choice(list("XZ"), code.k)
    simulator.h(*np.flatnonzero(data == "X"))
    simulator.do(code.encoder().to_stim())
    logicals = [(code.logical_x if a == "X" else code.logical_z)[j] for j, a in enumerate(data)]
    for pauli in *code.stabilizers, *logicals:
        assert simulator.peek_observable_expectation(pauli.to_stim()) == 1


def test_bad_input():
    element = kd.KerdockDesign(2).sample(1, seed=1)[0]
    with pytest.raises(ValueError, match=r"k = 1 .* m = 2"):
        kd.StabilizerCode.named("steane").lift(element)
    with pytest.raises(ValueError, match="k = 0"):
        kd.StabilizerCode(["XX", "ZZ"]).lift(element)
    with pytest.raises(ValueError, match="design elements"):
        kd.StabilizerCode.named("4-2-2").lift(element.clifford, "layers")
    assert len(kd.StabilizerCode.named("4-2-2").lift_all([])) == 0


def test_logical_command(cli):
    code, batch = kd.StabilizerCode.named("6-4-2"), kd.KerdockDesign(4).sample(3, seed=1)
    expected = "".join(f"# element {i}\n{c}\n" for i, c in enumerate(code.lift_all(batch)))
    assert cli("logical 6-4-2 -n 3 --seed 1") == (0, expected, "")
    assert cli("logical 4-2-2 --all --format jsonl").out.count("\n") == 60
    assert cli("logical Steane --describe").out.startswith("[[7,1]]")
    assert cli("logical steane -m 2").is_one_line_error("k = 1")
    assert cli("logical nowhere").is_one_line_error("no file nowhere")
