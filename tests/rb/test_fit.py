import json
from pathlib import Path

import kerdock as kd
import numpy as np
import pytest
import stim
from kerdock import rb

LENGTHS = [1, 5, 10, 20, 40, 80]


def alpha_of(m, p):
    return (4**m * (1 - p) ** m - 1) / (4**m - 1)


def simulated_results(m, noise, seed=1, shots=1000, lengths=LENGTHS, **options):
    experiment = rb.Experiment(kd.KerdockDesign(m), lengths, seed=seed, **options)
    return rb.simulate(experiment, noise, shots=shots, seed=seed)


@pytest.mark.parametrize(("m", "p"), [(1, 0.02), (2, 0.01), (5, 0.004), (16, 0.001)])
def test_finds_the_alpha_of_depolarising_noise(m, p):
    noise = rb.Noise(per_element=p, measure=0.01)
    fit = rb.fit(simulated_results(m, noise, method="layers"))
    assert abs(fit.alpha - alpha_of(m, p)) < 4 * fit.alpha_stderr < (1 - alpha_of(m, p)) / 10
    assert fit.epc == pytest.approx((2**m - 1) * (1 - fit.alpha) / 2**m)
    assert fit.asymptote == 2.0**-m and fit.interleaved is None


@pytest.mark.parametrize(("m", "shots"), [(1, 100), (3, 3000)])
def test_error_bars_cover_as_often_as_they_claim(m, shots):
    noise, lengths, scores = rb.Noise(per_element=0.03), [1, 3, 6, 12, 24], []
    for seed in range(150):
        fit = rb.fit(simulated_results(m, noise, seed, shots, lengths, num_sequences=10))
        scores.append(abs(fit.alpha - alpha_of(m, 0.03)) / fit.alpha_stderr)
    # Over three binomial deviations from 68.3% and 95.4%, as Stim's streams vary by processor.
    assert 0.54 < np.mean(np.less(scores, 1)) < 0.82
    assert np.mean(np.less(scores, 2)) > 0.88


@pytest.mark.filterwarnings("ignore:.*one exponential")
def test_error_bars_include_the_spread_between_sequences():
    """With a million shots, shot noise alone would cover almost nothing."""
    experiment = rb.Experiment(kd.KerdockDesign(2), LENGTHS, num_sequences=15, seed=1)
    rng, scores = np.random.default_rng(1), []
    for _ in range(150):
        counts = []
        for sequence in experiment.sequences:
            survival = 0.25 + 0.6 * 0.97**sequence.length + rng.uniform(-0.05, 0.05)
            hits, wrong = int(1e6 * survival), "01" if sequence.expected != "01" else "10"
            counts.append({sequence.expected: hits, wrong: 10**6 - hits})
        fit = rb.fit(rb.Results.from_counts(experiment, counts, bit_order="stim"))
        scores.append(abs(fit.alpha - 0.97) / fit.alpha_stderr)
    assert 0.56 < np.mean(np.less(scores, 1)) < 0.8
    assert np.mean(np.less(scores, 2)) > 0.9


def test_a_known_interleaved_error_is_recovered():
    noise = rb.Noise(one_qubit=0, two_qubit=0.01)
    fit = rb.fit(simulated_results(2, noise, interleave=stim.Circuit("CZ 0 1"), num_sequences=60))
    # Stim's probability p is a depolarising parameter of 16p/15, and so an error of 4p/5.
    gate, true_error = fit.interleaved, 0.008
    assert abs(gate.epc - true_error) < 4 * gate.epc_stderr < true_error / 4
    assert gate.bounds[0] <= true_error <= gate.bounds[1]
    assert len(fit.plot().axes[0].containers) == 2


def test_postselection_at_the_end_alone_keeps_its_shots_but_has_no_fit():
    code = kd.StabilizerCode.named("4-2-2")
    results = simulated_results(2, rb.Noise(per_element=0.005), code=code, lengths=LENGTHS[:5])
    assert sum(results.syndromes.values()) == 5 * 30 * 1000 and len(results.syndromes) == 4
    kept = results.postselect()
    assert sum(row["shots"] for row in kept.rows) == results.syndromes["00"]
    with pytest.raises(ValueError, match=r"Post-selection at the end alone.*syndromes=True"):
        rb.fit(kept)


def test_perfect_data_gives_zero_error():
    fit = rb.fit(simulated_results(3, rb.Noise(), shots=10))
    assert (fit.alpha, fit.epc, fit.epc_stderr) == (1, 0, 0)


@pytest.mark.parametrize(
    ("noise", "lengths", "cause"),
    [
        (rb.Noise(per_element=0.01), [1, 20], "too few lengths"),
        (rb.Noise(per_element=0.75), LENGTHS, "no decay"),
        (rb.Noise(measure=0.1), LENGTHS, "no decay"),
    ],
)
def test_data_that_cannot_be_fitted_get_a_message(noise, lengths, cause):
    with pytest.raises(ValueError, match=cause):
        rb.fit(simulated_results(2, noise, lengths=lengths))


def test_a_labs_asymptote_is_fitted(tmp_path):
    rows = [f"{n},{round(10**4 * (0.6 * 0.95**n + 0.33))},10000" for n in LENGTHS]
    (tmp_path / "lab.csv").write_text("\n".join(["length,successes,shots", *rows]))
    fit = rb.fit(rb.Results.read(tmp_path / "lab.csv", 2))
    assert [fit.alpha, fit.amplitude, fit.asymptote] == pytest.approx([0.95, 0.6, 0.33], abs=1e-3)


def test_three_commands_from_nothing_to_a_plot(cli):
    assert cli("rb generate -m 3 --lengths 1,5,10,20,40,80 --seed 1 -o run").status == 0
    assert cli("rb simulate run --per-element 0.01 --seed 1 -o results.json").status == 0
    (row,) = json.loads(cli("rb fit results.json --plot decay.png --format json").out)["rows"]
    assert row["alpha"] == rb.fit(simulated_results(3, rb.Noise(per_element=0.01))).alpha
    assert Path("decay.png").read_bytes().startswith(b"\x89PNG")
    assert "error per element" in cli("rb fit results.json").out


def test_a_devices_counts_in_place_of_the_simulation(cli):
    assert cli("rb generate -m 2 -n 2 --interleave 'CZ 0 1' --format qasm3 -o run").status == 0
    entries = json.loads(Path("run/manifest.json").read_text())["sequences"]
    Path("counts.json").write_text(json.dumps({e["id"]: {e["expected"][::-1]: 9} for e in entries}))
    assert (
        "error of the gate  0 " in cli("rb fit counts.json --experiment run --bit-order qiskit").out
    )
    assert cli("rb fit counts.json --experiment run").is_one_line_error("--bit-order")
    assert cli("rb simulate run --two-qubit 2").is_one_line_error("probability")
    assert cli("rb generate -o other").is_one_line_error("-m or --code")
