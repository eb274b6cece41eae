"""Benchmarking on a code, with a round of syndrome measurement after each block."""

import itertools
import json
import pickle
from collections import Counter

import cirq
import kerdock as kd
import numpy as np
import pytest
import stim
from kerdock import rb
from oracles import random_code
from qiskit import qasm2, qasm3
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def experiment_on(code, lengths, n=2, **options):
    code = kd.StabilizerCode.named(code) if isinstance(code, str) else code
    design = kd.KerdockDesign(code.k)
    options |= {"num_sequences": n, "seed": 1, "code": code, "syndromes": True}
    return rb.Experiment(design, lengths, **options)


def counts_of(samples):
    return Counter("".join(map(str, row)) for row in np.asarray(samples, int))


def total(results, name):
    return sum(row[name] for row in results.rows)


def listed_alpha(name, p, correct):
    """From every Pauli error: corrected by least weight, or kept if it has no syndrome."""
    code = kd.StabilizerCode.named(name)
    checks, logicals = (
        [stim.PauliString(str(pauli)) for pauli in paulis]
        for paulis in (code.stabilizers, code.logical_x + code.logical_z)
    )
    errors = sorted(stim.PauliString.iter_all(code.n), key=lambda error: error.weight)
    lightest, kept, harmless = {}, 0, 0
    for error in errors:
        syndrome = tuple(not error.commutes(check) for check in checks)
        if correct or not any(syndrome):
            chance = (p / 3) ** error.weight * (1 - p) ** (code.n - error.weight)
            left = error * lightest.setdefault(syndrome, error)
            kept += chance
            harmless += chance * all(map(left.commutes, logicals))
    return (4**code.k * harmless / kept - 1) / (4**code.k - 1)


@pytest.mark.parametrize(
    ("lengths", "free_swaps"), [([1, 3, 6, 10], False), ([8, 16, 30], False), ([2, 9, 20], True)]
)
@pytest.mark.parametrize(("name", "p"), [("5-1-3", 0.05), ("4-2-2", 0.03)])
def test_alpha_is_that_of_listing_every_error(name, p, lengths, free_swaps):
    experiment = experiment_on(name, lengths, 10, free_swaps=free_swaps)
    results = rb.simulate(experiment, rb.Noise(per_element=p), shots=20_000, seed=1)
    fit = rb.fit(results.corrected() if name == "5-1-3" else results.postselect())
    assert abs(fit.alpha - listed_alpha(name, p, name == "5-1-3")) < 4 * fit.alpha_stderr < 2e-3
    assert not any("exponential" in warning for warning in fit.warnings)


def test_the_corrected_error_of_the_steane_code_goes_as_p_squared():
    experiment = experiment_on("steane", [1, 50, 100], 8)
    noises = (rb.Noise(per_element=p) for p in (0.005, 0.01))
    low, high = (rb.simulate(experiment, noise, shots=2000, seed=1) for noise in noises)
    assert 3.3 < rb.fit(high.corrected()).epc / rb.fit(low.corrected()).epc < 4.6


def measured_products(instruction):
    return [stim.PauliString(text.lstrip("!")) for text in str(instruction).split()[1:]]


def test_with_free_swaps_the_rounds_follow_the_qubits():
    (moving,) = experiment_on("5-1-3", [9], 1, free_swaps=True).sequences
    (still,) = experiment_on("5-1-3", [9], 1).sequences
    assert "SWAP" not in str(moving.to_stim())
    kinds = [{str(i) for i in s.to_stim() if i.name == "MPP"} for s in (moving, still)]
    assert len(kinds[0]) > len(kinds[1]) == 1


@pytest.mark.parametrize("name", ["5-1-3", "steane", "shor", "15-7-3"])
@pytest.mark.parametrize("free_swaps", [False, True])
def test_one_error_after_each_block_is_corrected_and_fires_its_detectors_once(name, free_swaps):
    experiment, rng = experiment_on(name, [4], 1, free_swaps=free_swaps), np.random.default_rng(1)
    code, (sequence,), faulty, expected = experiment.code, experiment.sequences, stim.Circuit(), []
    for instruction in sequence.to_stim():
        if instruction.name == "MPP":
            error = stim.PauliString(code.n)
            error[int(rng.integers(code.n))] = letter = "XYZ"[rng.integers(3)]
            faulty.append(f"{letter}_ERROR", error.pauli_indices(), 1)
            expected += [not error.commutes(check) for check in measured_products(instruction)]
        faulty.append(instruction)
    assert faulty.compile_detector_sampler().sample(1)[0].tolist() == expected
    counts = [counts_of(faulty.compile_sampler().sample(5))]
    results = rb.Results.from_counts(experiment, counts, bit_order="stim")
    assert total(results.corrected(), "successes") == 5
    assert results.postselect().rows == []


def test_a_flipped_syndrome_bit_is_undone_by_the_next_round():
    experiment = experiment_on("steane", [3], 1)
    clean = "0" * 30 + experiment.sequences[0].expected
    counts = {clean[:bit] + "1" + clean[bit + 1 :]: 1 for bit in range(24)}
    results = rb.Results.from_counts(experiment, [counts], bit_order="stim")
    assert total(results.corrected(), "successes") == 24
    noisy = rb.simulate(experiment, rb.Noise(measure=0.05), shots=20_000, seed=1)
    assert total(noisy, "clean_shots") / 20_000 == pytest.approx(0.95**30, abs=0.02)


@pytest.mark.parametrize(
    ("seed", "options"),
    [
        (0, {}),
        (1, {"qubits": [5, 0, 3, 2]}),
        (3, {"free_swaps": True}),
        (4, {"free_swaps": True, "qubits": [5, 0, 3, 2]}),
        (2, {"qubits": [1, 0, 6, 2, 5, 3]}),
    ],
)
def test_every_export_gives_clean_rounds_on_a_code_with_signs(seed, options):
    gate = stim.Circuit("CZ 0 1")
    options = {"interleave": gate, "interleave_on": "logical", **options}
    experiment = experiment_on(random_code(4, 2, seed), [2], 1, **options)
    simulator = AerSimulator(method="stabilizer")
    for sequence, native in zip(experiment.sequences, experiment.to_qiskit(simulator), strict=True):
        rounds = len(sequence.blocks) - 1
        record = "00" * rounds + sequence.expected
        assert counts_of(sequence.to_stim().compile_sampler().sample(9)) == {record: 9}
        texts = [qasm2.loads(sequence.to_qasm()), qasm3.loads(sequence.to_qasm(3))]
        for circuit in [sequence.to_qiskit(), *texts]:
            assert simulator.run(circuit, shots=9).result().get_counts() == {record[::-1]: 9}
        assert AerSimulator().run(native, shots=2).result().get_counts() == {record[::-1]: 2}
        measured = cirq.Simulator().run(sequence.to_cirq(), repetitions=2).measurements
        keys = [*(f"round{index}" for index in range(rounds)), "c"]
        assert counts_of(np.hstack([measured[key] for key in keys])) == {record: 2}


@pytest.mark.parametrize(("named", "ancillas"), [([], [1, 4]), ([9, 7], [9, 7])])
def test_ancillas_are_those_named_or_the_lowest_free_qubits(named, ancillas, tmp_path):
    experiment = experiment_on("4-2-2", [0], 1, qubits=[5, 0, 3, 2, *named])
    experiment.save(tmp_path / "e")
    (circuit,) = rb.Experiment.load(tmp_path / "e").to_qiskit()
    measured = [circuit.find_bit(i.qubits[0]).index for i in circuit.data if i.name == "measure"]
    assert measured == [*ancillas, *ancillas, 5, 0, 3, 2]
    with pytest.raises(ValueError, match="4 different qubits, or 6 with the ancillas"):
        experiment_on("4-2-2", [0], qubits=range(5))


def test_counts_from_ancilla_circuits_on_aer_are_decoded():
    # The interleaved identity is the only noisy gate, and one error at a time is correctable.
    gate = stim.Circuit("I 2")
    experiment = experiment_on("steane", [5], 2, interleave=gate, interleave_on="physical")
    noise = NoiseModel()
    noise.add_quantum_error(depolarizing_error(0.5, 1), "id", [2])
    simulator = AerSimulator(method="stabilizer", noise_model=noise, seed_simulator=1)
    result = simulator.run(experiment.to_qiskit(), shots=100).result()
    results = rb.Results.from_qiskit(experiment, result)
    assert total(results, "clean_shots") < 260
    assert total(results, "successes") < total(results.corrected(), "successes") == 400


def no_correction(syndromes):
    return np.zeros((len(syndromes), 10), bool)


def test_a_decoder_of_ones_own():
    experiment, noise = experiment_on("5-1-3", [5]), rb.Noise(per_element=0.03)
    results = rb.simulate(experiment, noise, seed=1, decoder=no_correction)
    assert total(results.corrected(), "successes") == total(results, "successes")
    for decoder, cause in [(lambda s: s, "shape"), (lambda s: no_correction(s) + 2, "zeros and")]:
        with pytest.raises(ValueError, match=cause):
            rb.simulate(experiment, noise, decoder=decoder)


def test_refusals_name_their_cause():
    large = kd.StabilizerCode([f"Z{q} Z{q + 1}" for q in range(21)])
    with pytest.raises(ValueError, match="pass a decoder"):
        rb.simulate(experiment_on(large, [1]), rb.Noise())
    with pytest.raises(ValueError, match=r"syndromes.*coupling_map"):
        experiment_on("5-1-3", [1], coupling_map="line")
    plain = rb.Experiment(kd.KerdockDesign(1), [1])
    for call, cause in [
        (lambda: rb.Experiment(plain.design, [1], syndromes=True), "needs a code"),
        (rb.simulate(plain, rb.Noise()).corrected, "syndromes=True"),
        (lambda: rb.simulate(plain, rb.Noise(), decoder=no_correction), "syndromes=True"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()


@pytest.mark.parametrize("free_swaps", [False, True])
def test_experiments_and_results_with_rounds_are_saved_whole(tmp_path, free_swaps):
    experiment = experiment_on("5-1-3", [1, 4], free_swaps=free_swaps)
    results = rb.simulate(experiment, rb.Noise(per_element=0.05), shots=40_000, seed=1)
    experiment.save(tmp_path / "e", format="qasm3")
    assert (
        rb.Experiment.load(tmp_path / "e") == experiment == pickle.loads(pickle.dumps(experiment))
    )
    for value, name in itertools.product([results, results.corrected()], ["r.csv", "r.json"]):
        value.save(tmp_path / name)
        assert rb.Results.read(tmp_path / name) == value == pickle.loads(pickle.dumps(value))
    assert results.corrected().postselect() == results.postselect()


def test_the_command_line(cli, tmp_path):
    where, saved = tmp_path / "e", tmp_path / "r.json"
    cli(f"rb generate --code 5-1-3 --syndromes --lengths 1,9,20 -n 5 --seed 1 -o {where}")
    rates = []
    for flags in ["", f"--decoder {__name__}:no_correction"]:
        cli(f"rb simulate {where} --per-element 0.01 --seed 1 {flags} -o {saved}")
        cli(f"rb fit {saved} --corrected -o {tmp_path / 'fit.json'}")
        rates.append(json.loads((tmp_path / "fit.json").read_text())["rows"][0]["epc"])
    assert 5 * rates[0] < rates[1]
