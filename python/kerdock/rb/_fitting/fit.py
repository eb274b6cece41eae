"""From decays to error rates."""

from __future__ import annotations

import dataclasses
import math
import warnings
from typing import Any

from kerdock._io.files import PathLike
from kerdock._support.arguments import instance, positive, probability
from kerdock._support.value import PickledFields
from kerdock.rb._data.notes import USED_UP, check_can_be_fitted, spread
from kerdock.rb._data.record import Record
from kerdock.rb._data.results import Results
from kerdock.rb._fitting import report as _report
from kerdock.rb._fitting.asymptote import Asymptote
from kerdock.rb._fitting.decay import ONE_SIDED_95, Decay, fit_decay, with_other_lengths
from kerdock.rb._fitting.diagnosis import blind_readout, check_readout_moves
from kerdock.rb._fitting.doubts import asymptote_doubts, check_qubits, curve_doubts, settles_high

# A gate's error that is this many standard errors below 0 is not chance.
_NEGATIVE_SCORE = 3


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
        Each reason why the error bar is wide, as a sentence.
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
        # The gate's fidelity is the g-th root of the element's, so their logarithms give 1/g.
        scale, share = _gate_scales(self.num_qubits)
        element, gate = 1 - share * (1 - self.alpha), 1 - self.error_per_gate / scale
        slope = gate * math.log(max(gate, 1e-300)) / (element * math.log(element))
        return scale * slope * share * self.alpha_stderr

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


def _gate_scales(m: int) -> tuple[float, float]:
    """The error of a gate whose fidelity is 0, and what an element's fidelity loses for α = 0.

    On two qubits the gates' α multiply, and on more their process fidelities very nearly do.
    """
    return (1 - 2.0**-m, 1.0) if m <= 2 else (0.8, 1 - 4.0**-m)


def _error_per_gate(alpha: float, m: int, gates: float) -> float:
    scale, share = _gate_scales(m)
    return float(scale * (1 - (1 - share * (1 - alpha)) ** (1 / gates)))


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

    Each doubt that has widened the error bar is a Python warning, and is kept in `Fit.warnings`.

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
        If there are too few lengths, no decay to see or several groups, or if the data show that a
        rate would be wrong, as for another number of qubits. The message gives the cause.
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
    check_can_be_fitted(results._notes)
    check_readout_moves(results._records)
    try:
        decays = _decays(curves, floor, USED_UP in results._notes)
    except ValueError as error:
        check_qubits(None, curves[_report.CURVES[0]], floor)
        best = max((record.measured_survival for record in results._records), default=1)
        causes = [f"{error}.", *results._notes, *filter(None, [blind_readout(best, best, m)])]
        raise ValueError(" ".join(causes).removesuffix(".")) from None
    notes = [*results._notes, *asymptote_doubts(decays[0], m)]
    for kind, (name, records) in enumerate(curves.items()):
        check_qubits(decay := decays[kind], records, floor)
        if decay.is_misfit or settles_high(decay, m):
            decay = with_other_lengths(decay, records, floor.value)
        decays[kind] = decay.widened(spread(results._notes, bool(kind)) / (1 - 2.0**-m))
        notes += curve_doubts(decays[kind], records, name, results.uniform_outcomes)
    gate = _gate_error(decays[0], decays[1], m) if decays[1:] else None
    if gate and gate.epc < -_NEGATIVE_SCORE * gate.epc_stderr:
        raise ValueError(
            "the interleaved sequences decay more slowly than the standard ones, so the gate's "
            f"error would be negative, {gate.epc:.2g} +- {gate.epc_stderr:.2g}: look for exchanged "
            "labels, drift or coherent errors"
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
