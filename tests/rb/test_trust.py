"""A fit is right within its error bar, or says why it may not be."""

import functools
import json
import re
from pathlib import Path

import decays
import kerdock as kd
import numpy as np
import pytest
from kerdock import rb

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LENGTHS = [1, 5, 10, 20, 40, 80]


def pooled(rows, m):
    return rb.Results.from_arrays(*zip(*rows, strict=True), num_qubits=m)


def simulated(m=2, **options):
    experiment = rb.Experiment(kd.KerdockDesign(m), LENGTHS, seed=1, **options)
    return rb.simulate(experiment, rb.Noise(two_qubit=0.01), seed=1)


def test_a_shallow_decay_holds_the_asymptote_and_fills_its_plot():
    rng, lengths = np.random.default_rng(1), np.array([2, 100, 300, 1000])
    successes = rng.binomial(10**4, 0.52 + 0.479 * (1 - 6e-5) ** lengths)
    fit = rb.fit(rb.Results.from_arrays(lengths, successes, 10**4, num_qubits=1))
    assert abs(fit.epc - 3e-5) < 2 * fit.epc_stderr < 2e-5
    assert (fit.asymptote, fit.asymptote_fitted, fit.warnings) == (0.5, False, ())
    assert "asymptote B        0.5, held" in str(fit) and "4 rows" in str(fit)
    assert fit.plot().axes[0].get_ylim()[0] > 0.95


@pytest.mark.parametrize(("m", "bias"), [(1, 0.03), (2, -0.02)])
@pytest.mark.parametrize("left", [0.9, 0.4, 0.1, 0.01])
def test_a_shifted_asymptote_stays_within_the_error_bars(left, m, bias):
    scores, fits = decays.trial(lambda rng: decays.lab_data(rng, m, left, bias), 60)
    assert np.mean(abs(scores) < 2) > 0.88 and sum(bool(fit.warnings) for fit in fits) <= 1
    fitted = np.array([fit.asymptote_fitted for fit in fits])
    assert not fitted.any() if left > 0.5 else left > 0.05 or fitted.all()
    assert not fitted.any() or abs(scores[fitted].mean()) < 0.3 + 3 / np.sqrt(fitted.sum())


def test_five_sequences_cover_with_coherent_errors():
    scores, fits = decays.trial(lambda rng: decays.coherent_data(rng, 1, 5), 200, asymptote=0.5)
    assert np.mean(abs(scores) < 2) >= 0.92 and sum(bool(fit.warnings) for fit in fits) <= 2


def test_fewer_sequences_draw_a_warning():
    with pytest.warns(UserWarning, match="only 4 sequences"):
        rb.fit(simulated(num_sequences=4))


def test_a_misfit_is_reported_everywhere(cli):
    results = simulated()
    assert rb.fit(results).warnings == () and rb.fit(results).reduced_chi2 < 4
    with pytest.warns(UserWarning, match="do not follow one exponential"):
        fit = rb.fit(results, asymptote=0.5)
    assert fit.reduced_chi2 > 20 and fit.warnings[0] in str(fit)
    assert "Warning: The standard data do not" in fit.plot().get_supxlabel()
    results.save("results.json")
    assert "warning:" in cli("rb fit results.json --asymptote 0.5").out
    cli("rb fit results.json --asymptote 0.5 -o fit.json")
    assert json.loads(Path("fit.json").read_text())["rows"][0]["warnings"] == fit.warnings[0]


def test_no_failures_give_an_upper_bound():
    fit = rb.fit(pooled([(1, 3, 3), (2, 3, 3), (4, 3, 3)], 2))
    alpha = 1 - fit.epc_upper / 0.75
    assert np.prod([(0.25 + 0.75 * alpha**n) ** 3 for n in (1, 2, 4)]) == pytest.approx(0.05)
    assert fit.epc == 0 and "0, and below 0.14" in str(fit)


def two_curves(standard, interleaved, shots):
    return rb.Results.from_arrays(
        [1, 10, 30] * 2,
        standard + interleaved,
        shots,
        num_qubits=2,
        interleaved=[False] * 3 + [True] * 3,
    )


@pytest.mark.parametrize("interleaved", [[100, 100, 100], [99, 90, 72]])
def test_a_curve_without_failures_leaves_its_doubt_on_the_gate(interleaved):
    fit = rb.fit(two_curves([100] * 3, interleaved, 100), gates_per_element=1.5)
    assert fit.interleaved.epc_stderr > fit.epc_upper / 1.645 > 0
    assert not re.search(r"\+- 0$|gate +0$", str(fit), re.MULTILINE)


def test_a_gate_error_well_below_zero_is_refused():
    fast, slow = [9850, 8630, 6590], [9925, 9280, 8050]
    assert rb.fit(two_curves(slow, fast, 10_000)).warnings == ()
    with pytest.raises(ValueError, match="negative"):
        rb.fit(two_curves(fast, slow, 10_000))


@pytest.mark.parametrize(
    ("survival", "cause"),
    [
        ([970] * 4, "not begun.*longer"),
        ([250] * 4, "ended before the first length.*shorter"),
        ([20, 150, 400, 600], "rises.*failures"),
        ([120, 90, 60, 50], "below the asymptote.*number of qubits"),
    ],
)
def test_a_refusal_names_the_real_cause(survival, cause):
    with pytest.raises(ValueError, match=cause):
        rb.fit(rb.Results.from_arrays([1, 10, 30, 90], survival, 1000, num_qubits=2))


@pytest.mark.parametrize(("m", "lengths"), [(3, LENGTHS), (2, [20, 60, 120, 200, 300])])
def test_the_wrong_bit_order_is_refused(m, lengths):
    experiment = rb.Experiment(kd.KerdockDesign(m), lengths, seed=1)
    counts = []
    for seed, sequence in enumerate(experiment.sequences):
        shots = sequence.to_stim(rb.Noise(two_qubit=0.01)).compile_sampler(seed=seed).sample(300)
        keys, times = np.unique(
            ["".join(map(str, shot)) for shot in shots.astype(int)], return_counts=True
        )
        counts.append(dict(zip(keys.tolist(), times.tolist(), strict=True)))
    assert rb.fit(rb.Results.from_counts(experiment, counts, bit_order="stim")).warnings == ()
    with pytest.raises(ValueError, match='bit_order="stim"'):
        rb.Results.from_counts(experiment, counts, bit_order="qiskit")


def test_coherent_errors_can_leave_the_bounds_but_not_the_coherent_one():
    rng, rows = np.random.default_rng(1), []
    for kind, gate_angle in (False, None), (True, -0.3):
        for length in 1, 10, 25, 50, 100:
            survival = decays.coherent_survival(rng, 1, 0.1, length, 400, gate_angle)
            rows += [(length, hits, 1000, kind) for hits in rng.binomial(1000, survival.clip(0, 1))]
    *arrays, kinds = zip(*rows, strict=True)
    fit = rb.fit(rb.Results.from_arrays(*arrays, num_qubits=1, interleaved=kinds), asymptote=0.5)
    truth = 2 / 3 * np.sin(0.15) ** 2
    assert (
        fit.interleaved.bounds[1] < truth == pytest.approx(fit.interleaved.coherent_bound, rel=0.1)
    )
    assert "interleaved gate" in fit.plot().axes[0].get_title()


@pytest.mark.parametrize("m", [2, 4])
def test_the_error_for_each_two_qubit_gate(m):
    # Stim's probability p is an error of 4p/5.
    assert rb.fit(simulated(m)).error_per_gate == pytest.approx(0.008, rel=0.04)


def test_a_lab_gives_its_own_number_of_gates():
    results = pooled(
        [(n, round(10**5 * (0.25 + 0.75 * 0.99 ** (1.5 * n))), 10**5) for n in LENGTHS], 2
    )
    assert rb.fit(results).error_per_gate is None
    assert rb.fit(results, gates_per_element=1.5).error_per_gate == pytest.approx(0.0075, rel=1e-3)


@pytest.mark.parametrize("sequences", [1, 8])
def test_survival_without_shots_takes_its_noise_from_the_scatter(tmp_path, sequences):
    def make(rng):
        results, alpha = decays.lab_data(rng, 1, 0.3, 0, sequences, count=8)
        rows = "".join(
            f"{row['length']},{row['successes'] / row['shots']}\n" for row in results.rows
        )
        (tmp_path / "lab.csv").write_text("length,survival\n" + rows)
        return rb.Results.read(tmp_path / "lab.csv", 1), alpha

    scores, _ = decays.trial(make, 60, asymptote=0.5)
    assert np.mean(abs(scores) < 2) > 0.85 and np.mean(abs(scores) < 0.3) < 0.5


@pytest.mark.parametrize("spread", [0.001, 0.004])
@pytest.mark.parametrize(("count", "asymptote"), [(3, 0.5), (4, None), (4, 0.5), (5, None)])
def test_a_few_summed_rows_are_covered(count, asymptote, spread):
    make = functools.partial(decays.summed_data, count=count, spread=spread, growth=1)
    scores, _ = decays.trial(make, 100, asymptote=asymptote)
    assert np.mean(abs(scores) < 2) >= 0.92


def test_summed_rows_on_the_floor_do_not_dilute_the_scatter():
    def make(rng):
        left = 0.992 ** (lengths := np.array([1, 100, 300, 600, 1000]))
        survival = 0.5 + 0.48 * left + rng.normal(0, 0.1 * left * (1 - left))
        return pooled(
            [(*row, 20_000) for row in zip(lengths, rng.binomial(20_000, survival), strict=True)], 1
        ), 0.992

    assert np.mean(abs(decays.trial(make, 100)[0]) < 2) >= 0.92


def test_our_tables_that_are_stacked_are_pooled_as_runs_are(tmp_path):
    def stacked(*runs):
        texts = []
        for run in runs:
            run.save(tmp_path / "all.csv")
            texts.append((tmp_path / "all.csv").read_text())
        (tmp_path / "all.csv").write_text(texts[0] + texts[1].partition("\n")[2])
        return rb.Results.read(tmp_path / "all.csv")

    for seed in 1, 2:
        own = rb.Experiment(kd.KerdockDesign(2), LENGTHS, seed=seed)
        runs = simulated(), rb.simulate(own, rb.Noise(two_qubit=0.02), seed=2)
        fit, wanted = rb.fit(stacked(*runs)), rb.fit(rb.Results.concatenate(runs))
        assert (fit.epc, fit.epc_stderr) == (wanted.epc, wanted.epc_stderr) and fit.warnings
    with pytest.raises(ValueError, match="another experiment"):
        stacked(simulated(), simulated(method="can"))


def test_the_bar_of_a_misfit_covers_the_rate_of_its_start():
    rows = [(n, round(10**5 * (0.5 + 0.25 * (0.99**n + 0.9**n))), 10**5) for n in LENGTHS] * 5
    fit, early = (rb.fit(pooled(part, 1), asymptote=0.5) for part in (rows, rows[:3] * 5))
    assert "one exponential" in fit.warnings[0] and early.epc > 1.5 * fit.epc
    assert early.epc - fit.epc < 2 * fit.epc_stderr


@pytest.mark.parametrize(("m", "gates"), [(1, 2), (2, 1.5), (3, 4), (12, 120)])
def test_the_bar_of_the_error_for_each_gate_is_propagated(m, gates):
    def fitted(alpha):
        rows = [(n, round(10**7 * (2.0**-m + 0.4 * alpha**n)), 10**7) for n in (1, 2, 3, 4)]
        return rb.fit(pooled(rows, m), asymptote=2.0**-m, gates_per_element=gates)

    low, high = fitted(0.3), fitted(0.301)
    slope = (low.error_per_gate - high.error_per_gate) / (high.alpha - low.alpha)
    assert low.error_per_gate_stderr == pytest.approx(slope * low.alpha_stderr, rel=0.01)


@pytest.mark.parametrize("sequences", [1, 10])
@pytest.mark.parametrize(("true", "given"), [(2, 1), (1, 2), (3, 2), (2, 3), (1, 4)])
def test_a_wrong_number_of_qubits_is_refused(true, given, sequences):
    rows = decays.lab_data(np.random.default_rng(1), true, 0.02, 0, sequences, 10**4, 6)[0].rows
    results = pooled([(row["length"], row["successes"], row["shots"]) for row in rows], given)
    with pytest.raises(ValueError, match=f"number of qubits really m = {given}"):
        rb.fit(results)
    assert rb.fit(results, asymptote=2.0**-true).alpha == pytest.approx(0.02**0.001, abs=2e-4)


@pytest.mark.parametrize(
    "note",
    [
        "The reversed keys match far better (9 shots against 1), so the bit order is wrong.",
        "The column 'qubit' explains the scatter beyond chance.",
        "Post-selection at the end alone does not decay exponentially, so this rate depends.",
    ],
)
def test_results_that_were_saved_with_a_fault_open_but_give_no_number(tmp_path, note):
    simulated().save(path := tmp_path / "results.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"warnings": [note]}))
    results = rb.Results.read(path)
    with pytest.raises(ValueError, match=note[:17]):
        rb.fit(results)
    assert "column" not in note or rb.fit(rb.Results.read(path, by=[])) == rb.fit(simulated())


@pytest.mark.parametrize("growth", [0, 1])
def test_summed_rows_are_judged_by_the_shape_of_their_residuals(growth):
    scores, fits = decays.trial(lambda rng: decays.summed_data(rng, growth=growth), 60)
    assert np.mean(abs(scores) < 2) > 0.88 and sum(bool(fit.warnings) for fit in fits) <= 2
    _, fits = decays.trial(lambda rng: decays.summed_data(rng, (0.01, 0.08), growth), 20)
    assert sum("one exponential" in str(fit) for fit in fits) >= 18


def test_one_stray_row_is_a_misfit():
    rows = decays.summed_data(np.random.default_rng(1))[0].rows
    rows[5]["successes"] -= 60_000
    results = pooled([(row["length"], row["successes"], row["shots"]) for row in rows], 1)
    assert "one exponential" in rb.fit(results).warnings[0]


@pytest.mark.parametrize(("start", "is_poor"), [(0.94, False), (0.8, True)])
def test_readout_is_poor_only_where_that_matters(start, is_poor):
    rows = [(n, round(10**5 * (0.5 + (start - 0.5) * 0.998**n)), 10**5) for n in LENGTHS]
    assert ("readout is poor" in str(rb.fit(pooled(rows, 1)))) == is_poor


@pytest.mark.parametrize(
    "last", ["Total,1403,2398,3000", "all,351,3438,4000", "Q1 mean,88,860,1000"]
)
def test_a_row_of_totals_is_named(tmp_path, last):
    rows = "Q1,1,990,1000\nQ1,50,900,1000\nQ1,100,826,1000\nQ1,200,722,1000\n"
    (tmp_path / "lab.csv").write_text(f"qubit,length,successes,shots\n{rows}{last}\n")
    with pytest.raises(ValueError, match="line 6: this row is a total"):
        rb.Results.read(tmp_path / "lab.csv", 1)
    assert len(rb.Results.read(tmp_path / "lab.csv", 1, by="qubit")["Q1"].rows) == 4


def test_runs_that_disagree_widen_the_bar_of_their_group_alone(tmp_path):
    def run(seed, qubits, error):
        lengths = LENGTHS if seed == 1 else [2, 8, 30, 60]
        experiment = rb.Experiment(kd.KerdockDesign(2), lengths, seed=seed, qubits=qubits)
        return rb.simulate(experiment, rb.Noise(two_qubit=error), seed=seed)

    alike = [run(1, [2, 3], 0.005), run(2, [2, 3], 0.005)]
    with pytest.warns(UserWarning, match="group 0 1 disagree") as caught:
        results = rb.Results.concatenate([run(1, [0, 1], 0.005), run(2, [0, 1], 0.007), *alike])
    fits = rb.fit_each(results)
    assert len(caught) == 1 and "disagree" in fits[0, 1].warnings[0] and not fits[2, 3].warnings
    singles = [rb.fit(run(seed, [0, 1], error)) for seed, error in ((1, 0.005), (2, 0.007))]
    assert all(abs(fits[0, 1].epc - one.epc) < 2 * fits[0, 1].epc_stderr for one in singles)
    assert fits[2, 3].epc_stderr < singles[0].epc_stderr < fits[0, 1].epc_stderr / 5
    for name in "own.csv", "own.json":
        results.save(tmp_path / name)
        assert rb.fit_each(rb.Results.read(tmp_path / name)) == fits
    for groups in results, fits:
        with pytest.raises(KeyError, match=r"no group 'Q1'; the groups are \(0, 1\), \(2, 3\)"):
            groups["Q1"]


@pytest.mark.filterwarnings("error::UserWarning")
def test_runs_that_agree_draw_no_warning():
    rng = np.random.default_rng(1)
    for _ in range(100):
        parts = [decays.coherent_data(rng, 1, 5)[0] for _ in range(3)]
        assert len(rb.Results.concatenate(parts).rows) == 75


def test_corrected_and_uncorrected_runs_are_not_pooled():
    code, noise = (
        kd.StabilizerCode(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]),
        rb.Noise(per_element=0.01),
    )
    first, second = (
        rb.simulate(
            rb.Experiment(kd.KerdockDesign(1), [1, 4, 9], seed=seed, code=code, syndromes=True),
            noise,
            seed=1,
        )
        for seed in (1, 2)
    )
    with pytest.raises(ValueError, match="some are corrected"):
        rb.Results.concatenate([first.corrected(), second])
    assert rb.Results.concatenate([first.corrected(), second.corrected()]).rows


@pytest.mark.parametrize(("fault", "cause"), [("coin", "coin flip"), ("stuck", "stuck at 0")])
@pytest.mark.parametrize("m", [1, 2, 4])
def test_a_readout_that_says_nothing_is_named(m, fault, cause):
    experiment, rng = rb.Experiment(kd.KerdockDesign(m), LENGTHS, seed=1), np.random.default_rng(1)
    noise, shots = rb.Noise(per_element=0.005), []
    for sequence in experiment.sequences:
        shots.append(sequence.to_stim(noise).compile_sampler(seed=len(shots)).sample(300))
        shots[-1][:, 0] = rng.random(300) < (0.5 if fault == "coin" else 0)
    fits = rb.fit_each(rb.Results.from_counts(experiment, shots))
    assert cause in str(fits) and "readout" in str(fits) and "longer" not in str(fits)
