"""From decays to error rates."""

from __future__ import annotations

import dataclasses
import math
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any

from kerdock._io.files import PathLike
from kerdock._support.arguments import instance, positive, probability
from kerdock._support.value import PickledFields
from kerdock.rb._data.record import Record
from kerdock.rb._data.results import USED_UP, Results
from kerdock.rb._fitting import report as _report
from kerdock.rb._fitting.asymptote import POOR_READOUT, Asymptote, is_plausible
from kerdock.rb._fitting.decay import ONE_SIDED_95, Decay, fit_decay
from kerdock.rb._fitting.diagnosis import blind_readout, stuck_readout

MIN_SEQUENCES = 5
# A gate's error that is this many standard errors below 0 is not chance.
_NEGATIVE_SCORE = 3
# Doubt about B matters once it moves the rate by this share.
_LARGE_SHIFT = 0.2


@dataclasses.dataclass(frozen=True)
class InterleavedFit(PickledFields):
    """The error of an interleaved gate, from the ratio of two decays.

    `bounds` assumes that the gate's error and the elements' errors cannot cancel or reinforce one
    another, as holds for random Pauli errors (Magesan et al., 2012). Coherent errors can, and then
    the true error may lie outside them, up to `coherent_bound`. Neither includes `epc_stderr`.

    Attributes
    ----------
    alpha : float
        The decay of the interleaved sequences.
    alpha_stderr : float
        Its standard error.
    epc : float
        The error of the gate alone, on all m qubits together, idle ones included.
    epc_stderr : float
        Its standard error. A curve without any failure adds what its upper bound allows.
    systematic_error : float
        How far the true error may lie from `epc`, if the errors are not coherent.
    coherent_bound : float or None
        The most that the true error can be if they are.
    """

    alpha: float
    alpha_stderr: float
    epc: float
    epc_stderr: float
    systematic_error: float
    coherent_bound: float | None = None

    @property
    def bounds(self) -> tuple[float, float]:
        """The range within `systematic_error` of `epc`, if the errors are not coherent."""
        return max(self.epc - self.systematic_error, 0.0), min(
            self.epc + self.systematic_error, 1.0
        )


@dataclasses.dataclass(frozen=True)
class Fit(PickledFields):
    """The curve A·α^L + B, and the error rates that follow from it. Printing it gives a summary.

    Attributes
    ----------
    num_qubits : int
        The number of qubits, m.
    alpha : float
        The factor by which survival above B falls with each element.
    alpha_stderr : float
        Its standard error.
    epc : float
        The error per element, (d - 1)(1 - α)/d with d = 2^m.
    epc_stderr : float
        Its standard error.
    amplitude : float
        A.
    asymptote : float
        B.
    interleaved : InterleavedFit or None
        The interleaved gate's error, if there was one.
    asymptote_fitted : bool or None
        Whether B was fitted, and not held.
    reduced_chi2 : float or None
        About 1 if the data follow the curve. It is None if they cannot test it.
    epc_upper : float or None
        A one-sided 95% upper bound on `epc`, which is meaningful even without a failure.
    error_per_gate : float or None
        The error for each two-qubit gate, with that of the one-qubit gates counted in. It is None
        where their number is unknown.
    warnings : tuple of str
        Each reason to doubt the result, as a sentence.
    """

    num_qubits: int
    alpha: float
    alpha_stderr: float
    epc: float
    epc_stderr: float
    amplitude: float
    asymptote: float
    interleaved: InterleavedFit | None
    _decays: tuple[Decay, ...] = dataclasses.field(repr=False)
    asymptote_fitted: bool | None = None
    reduced_chi2: float | None = None
    epc_upper: float | None = None
    error_per_gate: float | None = None
    warnings: tuple[str, ...] = ()
    _rows: int = dataclasses.field(default=0, repr=False)

    @property
    def error_per_gate_stderr(self) -> float | None:
        """The standard error of `error_per_gate`."""
        if not self.error_per_gate:
            return None
        return self.error_per_gate * self.epc_stderr / self.epc

    def plot(self, path: PathLike | None = None) -> Any:
        """Draws the data and the fitted curves, with any warnings.

        Parameters
        ----------
        path : str or path, optional
            An image file in which to save the figure.

        Returns
        -------
        matplotlib.figure.Figure
            The figure.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        return _report.plot(self, path)

    def _state(self) -> tuple[Any, ...]:
        return (dict(vars(self), _decays=[vars(decay) for decay in self._decays]),)

    @classmethod
    def _restore(cls, *state: Any) -> Fit:
        decays = tuple(Decay(**fields) for fields in state[0]["_decays"])
        return super()._restore(dict(state[0], _decays=decays))

    def __str__(self) -> str:
        return _report.text(self)


def _gate_error(reference: Decay, interleaved: Decay, m: int) -> InterleavedFit:
    share, alpha, ratio = 1 - 2.0**-m, reference.alpha, interleaved.alpha / reference.alpha
    # A wrong B moves both rates the same way, so most of that doubt cancels.
    variance = interleaved.alpha_doubt**2 + (ratio * reference.alpha_doubt) ** 2
    variance -= 2 * ratio * interleaved.alpha_shift * reference.alpha_shift
    # d² - 1, capped where a float ends; the first bound is far the smaller there.
    paulis = 4.0 ** min(m, 500) - 1
    systematic = min(
        share * (abs(alpha - ratio) + 1 - alpha),
        (2 * (1 - 4.0**-m) * (1 - alpha) + 4 * math.sqrt((1 - alpha) * paulis)) / alpha,
    )
    # Rotations add their angles, and the sine of an angle is the root of a process infidelity.
    angle = sum(
        math.asin(math.sqrt((1 - 4.0**-m) * (1 - d.alpha))) for d in (reference, interleaved)
    )
    coherent = math.sin(min(angle, math.pi / 2)) ** 2 / (1 + 2.0**-m)
    stderr = share * math.sqrt(max(variance, 0)) / alpha
    return InterleavedFit(
        interleaved.alpha,
        interleaved.alpha_stderr,
        share * (1 - ratio),
        stderr,
        systematic,
        coherent,
    )


def _error_per_gate(alpha: float, m: int, gates: float) -> float:
    """On two qubits the gates' α multiply, and on more their process fidelities very nearly do."""
    if m <= 2:
        return float((1 - 2.0**-m) * (1 - alpha ** (1 / gates)))
    return float(0.8 * (1 - (alpha + 4.0**-m * (1 - alpha)) ** (1 / gates)))


def _doubts(decay: Decay, records: list[Record], name: str, results: Results) -> Iterator[str]:
    if decay.least_alpha is not None:
        return
    if decay.is_misfit:
        advice = (
            ""
            if decay.asymptote_fitted
            else f" Check that survival settles at {decay.asymptote:.3g}."
        )
        yield (
            f"The {name} data do not follow one exponential: the reduced chi2 is "
            f"{decay.reduced_chi2:.3g}, so do not trust this rate.{advice}"
        )
    if 1 - decay.alpha < decay.alpha_stderr:
        yield f"The {name} data barely fix the rate: take longer sequences or more of them."
    repeats = sorted(Counter(record.length for record in records).values())
    typical = repeats[(len(repeats) - 1) // 2]
    # A lab's one row for each length is taken to be the sum of many sequences.
    if typical < MIN_SEQUENCES and (repeats[-1] > 1 or results.uniform_outcomes):
        yield (
            f"The {name} data have only {typical} sequence{'s' * (typical > 1)} at a length, so "
            f"the error bar may be too small: take at least {MIN_SEQUENCES}."
        )


def _asymptote_doubts(decay: Decay, m: int) -> Iterator[str]:
    if decay.asymptote_fitted and not is_plausible(
        decay.asymptote, decay.asymptote_doubt, m, decay.start
    ):
        yield (
            f"The data settle at {decay.asymptote:.3g}, and not near 1/2^m = {2.0**-m:.3g}: is the "
            f"number of qubits really m = {m}, or is there leakage?"
        )
    matters = decay.alpha_shift > _LARGE_SHIFT * (1 - decay.alpha)
    if decay.is_limited_by_asymptote and 1 - decay.start > POOR_READOUT * m * (1 if matters else 2):
        yield (
            f"Survival starts at {decay.start:.3g}, so readout is poor, and doubt about the "
            "asymptote dominates the error bar: take longer sequences, or give asymptote= "
            "(--asymptote)."
        )


def _decays(curves: dict[str, list[Record]], floor: Asymptote, is_scarce: bool) -> list[Decay]:
    """Two curves settle at one B. If either fixes it, both are held at the best estimate."""
    decays = [fit_decay(records, floor, name, is_scarce) for name, records in curves.items()]
    fixing = [decay for decay in decays if decay.asymptote_fitted]
    if len(decays) == 1 or not fixing:
        return decays
    weights = [max(decay.asymptote_doubt, 1e-9) ** -2 for decay in fixing]
    mean = sum(w * decay.asymptote for w, decay in zip(weights, fixing, strict=True)) / sum(weights)
    shared = _decays(curves, Asymptote(mean, sum(weights) ** -0.5), is_scarce)
    return [dataclasses.replace(decay, asymptote_fitted=True) for decay in shared]


def fit(
    results: Results, *, asymptote: float | None = None, gates_per_element: float | None = None
) -> Fit:
    """Fits the decay A·α^L + B, and gives the error rate.

    Each reason to doubt the result is a Python warning, and is kept in `Fit.warnings`.

    Parameters
    ----------
    results : Results
        What was measured.
    asymptote : float, optional
        The value at which to hold B. By default it is 1/2^m, and for a lab's data it is fitted if
        they reach far enough to fix it.
    gates_per_element : float, optional
        The mean number of two-qubit gates in an element, for a lab's data.

    Returns
    -------
    Fit
        The error rate with its error bar.

    Raises
    ------
    ValueError
        If there are too few lengths, no decay to see, or several groups. The message gives the
        cause.
    """
    if len(instance("results", results, Results).groups) > 1:
        raise ValueError(
            f"the results hold {len(results.groups)} groups: fit them with fit_each, or take one "
            "with results[group]"
        )
    fitted = quiet_fit(results, asymptote, gates_per_element)
    for note in fitted.warnings:
        warnings.warn(note, stacklevel=2)
    return fitted


def quiet_fit(results: Results, asymptote: float | None, gates_per_element: float | None) -> Fit:
    m, gates = results.num_qubits, results.gates_per_element
    floor = Asymptote(2.0**-m) if results.uniform_outcomes else Asymptote.of_lab(m)
    if asymptote is not None:
        floor = Asymptote(probability("asymptote", asymptote))
    if gates_per_element is not None:
        gates = positive("gates_per_element", gates_per_element)
    curves = {
        name: records
        for kind, name in enumerate(_report.CURVES)
        if (records := [r for r in results._records if r.interleaved == kind]) or not kind
    }
    stuck = stuck_readout(results._records)
    try:
        decays = _decays(curves, floor, USED_UP in results._notes)
    except ValueError as error:
        best = max((record.measured_survival for record in results._records), default=1)
        causes = [f"there is no fit, as {stuck}" if stuck else f"{error}.", *results._notes]
        causes += filter(None, [None if stuck else blind_readout(best, best, m)])
        raise ValueError(" ".join(causes).removesuffix(".")) from None
    fault = stuck or blind_readout(decays[0].start, decays[0].highest_start, m)
    notes = [*results._notes, *([fault] if fault else _asymptote_doubts(decays[0], m))]
    for decay, (name, records) in zip(decays, curves.items(), strict=True):
        notes += () if stuck else _doubts(decay, records, name, results)
    gate = _gate_error(decays[0], decays[1], m) if decays[1:] else None
    if gate and gate.epc < -_NEGATIVE_SCORE * gate.epc_stderr:
        notes.append(
            "The interleaved sequences decay more slowly than the standard ones, so the gate's "
            "error comes out negative: look for drift, coherent errors or exchanged labels."
        )
    decay, share = decays[0], 1 - 2.0**-m
    return Fit(
        num_qubits=m,
        alpha=decay.alpha,
        alpha_stderr=decay.alpha_stderr,
        epc=share * (1 - decay.alpha),
        epc_stderr=share * decay.alpha_stderr,
        amplitude=decay.amplitude,
        asymptote=decay.asymptote,
        interleaved=gate,
        _decays=tuple(decays),
        asymptote_fitted=decay.asymptote_fitted,
        reduced_chi2=decay.reduced_chi2,
        epc_upper=share * (1 - decay.alpha + ONE_SIDED_95 * decay.alpha_doubt),
        error_per_gate=None if gates is None else _error_per_gate(decay.alpha, m, gates),
        warnings=tuple(notes),
        _rows=len(results._records),
    )
