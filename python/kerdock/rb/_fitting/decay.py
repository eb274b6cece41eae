"""Fits one curve A·α^L + B, with an error bar that covers every doubt about its rate."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from kerdock._support.extras import require
from kerdock.rb._data.record import Record
from kerdock.rb._fitting.asymptote import Asymptote
from kerdock.rb._fitting.diagnosis import check_decay_is_seen, check_direction
from kerdock.rb._fitting.errors import errors_of, student
from kerdock.rb._fitting.model import Model
from kerdock.rb._fitting.points import Floats, Points
from kerdock.rb._fitting.residuals import Residuals

MIN_LENGTHS = 3
# B is fitted only if this share of the decay is left at the last length, or less...
_REACH = 0.4
# ...and its standard error would be at most this.
_ASYMPTOTE_PRECISION = 0.025
# Data that cannot be fitted still give a bound, if under this share of the shots failed, or so few.
_RARE_FAILURES = 0.01
_FEW_FAILURES = 10
# A curve that is cut off must still show this share of the decay. So many cuts are tried.
_LEAST_SHARE = 0.2
_MOST_CUTS = 20
ONE_SIDED_95 = 1.645


@dataclasses.dataclass(frozen=True)
class Decay:
    """The fitted curve, and the mean survival at each length with its standard error."""

    alpha: float
    alpha_stderr: float
    amplitude: float
    asymptote: float
    lengths: tuple[int, ...]
    means: tuple[float, ...]
    stderrs: tuple[float, ...]
    asymptote_fitted: bool = False
    reduced_chi2: float | None = None
    is_misfit: bool = False
    # The part of `alpha_stderr` that comes from doubt about a B that was held.
    alpha_shift: float = 0.0
    # With too few failures for a fit, the α that would give as few in 5% of runs.
    least_alpha: float | None = None
    # The standard error of a fitted B, or the doubt about one that was held.
    asymptote_doubt: float = 0.0

    @property
    def alpha_doubt(self) -> float:
        """The standard error, or where there is only a bound, one that gives the same 95% bound."""
        return (
            self.alpha_stderr if self.least_alpha is None else (1 - self.least_alpha) / ONE_SIDED_95
        )

    @property
    def start(self) -> float:
        return self.amplitude + self.asymptote

    @property
    def highest_start(self) -> float:
        """The most that `start` can be without the error of the last, inverting element."""
        lowest_alpha = max(self.alpha - 2 * self.alpha_stderr, 1e-3)
        growth = math.exp(min(self.lengths[0] * math.log(self.alpha / lowest_alpha), 9))
        return self.amplitude * growth / lowest_alpha + self.asymptote + 2 * self.stderrs[0]

    @property
    def is_limited_by_asymptote(self) -> bool:
        return not self.asymptote_fitted and 2 * self.alpha_shift**2 > self.alpha_stderr**2

    def widened(self, stderr: float) -> Decay:
        """With one more independent error of α."""
        if self.least_alpha is not None:
            return self
        return dataclasses.replace(self, alpha_stderr=math.hypot(self.alpha_stderr, stderr))

    def at(self, lengths: Floats) -> Floats:
        return self.amplitude * self.alpha**lengths + self.asymptote


def _least_alpha(records: Sequence[Record], floor: float) -> float:
    """It puts every failure down to the decay, so that errors of readout only loosen it."""
    lengths, shots = np.array([(r.length, r.shots or 1) for r in records], float).T
    failures = sum(record.shots - record.successes for record in records)
    most = float(require("scipy.special").gammaincinv(failures + 1, 0.95))

    def surprise(log_rate: float) -> float:
        lost = (1 - floor) * -np.expm1(-np.exp(log_rate) * lengths)
        # Without a failure the chance is exact, and otherwise Poisson's is on the safe side.
        expected = lost if failures else -np.log1p(-np.minimum(lost, 1 - 1e-16))
        return float(shots @ expected) - most

    if surprise(5) <= 0:
        return 0.0
    return math.exp(-math.exp(require("scipy.optimize").brentq(surprise, -200, 5)))


def _with_scale(points: Points, model: Model) -> Points:
    """Where shots are unknown, the spread or else the scatter about the curve stands for them."""
    parameters = model.fitted(points)
    curve = model.values(parameters)
    noise = points.shot_noise(curve)
    if points.freedom.any():
        scale = np.average(points.spread / noise, weights=points.freedom)
    else:
        scale = np.sum((points.means - curve) ** 2 / noise) / max(len(curve) - len(parameters), 1)
    return points._replace(scale=max(float(scale), 1e-8))


def _fixes_asymptote(points: Points, held: Model, parameters: Floats) -> bool:
    """It goes by the lengths and the noise. Going by a free fit would pick the lucky ones."""
    if math.exp(-parameters[1] * held.steps[-1]) > _REACH:
        return False
    free = held._replace(asymptote=None)
    variances = points.modelled_variances(held.values(parameters))
    if not points.freedom.any():
        # The error bar then comes from the scatter that the three parameters leave.
        if (spare := len(variances) - 3) < (1 if points.scale is None else 2):
            return False
        if points.scale is not None:
            # A wrong B would swell the scatter.
            scaled = _with_scale(points._replace(scale=1.0), free)
            variances = scaled.shot_noise(held.values(parameters))
        variances = variances * student(spare) ** 2
    influence = free.influence(np.append(parameters, held.asymptote or 0), variances)
    return bool(influence[2] ** 2 @ variances <= _ASYMPTOTE_PRECISION**2)


def fit_decay(records: Sequence[Record], asymptote: Asymptote, name: str, is_scarce: bool) -> Decay:
    """`is_scarce` says that longer sequences would not help, so any bound beats a refusal."""
    points, floor = Points.of(records), asymptote.value
    shots, successes = sum(r.shots for r in records), sum(r.successes for r in records)
    if len(points.lengths) < MIN_LENGTHS and not (is_scarce and any(points.lengths)):
        raise ValueError(
            f"too few lengths: a fit needs {MIN_LENGTHS}; the {name} data have {len(points.means)}"
        )
    is_high = successes > shots * (3 + floor) / 4
    is_rare = shots - successes < max(_RARE_FAILURES * shots, _FEW_FAILURES)
    if len(points.lengths) >= MIN_LENGTHS and not (points.means == 1).all():
        try:
            return _fitted(points, asymptote, name)
        except ValueError:
            if not (is_high and (is_rare or is_scarce)):
                raise
    lengths, means = tuple(map(int, points.lengths)), tuple(points.means.tolist())
    least = _least_alpha(records, floor)
    return Decay(1.0, 0.0, 1 - floor, floor, lengths, means, (0.0,) * len(means), least_alpha=least)


def free_decay(records: Sequence[Record], asymptote: Asymptote) -> Decay | None:
    """The fit with B free, however badly the data fix it; None if there is none."""
    points = Points.of(records)
    try:
        return _fitted(points, asymptote, "", True) if len(points.means) >= MIN_LENGTHS else None
    except ValueError:
        return None


def with_other_lengths(decay: Decay, records: Sequence[Record], floor: float) -> Decay:
    """Two error bars then also cover each rate that shorter sequences give, with B at `floor`.

    A curve that is no single exponential has a rate that depends on where it is cut off.
    """
    points = Points.of(records)
    lost = points.means[0] - points.means
    alphas = [decay.alpha]
    for last in np.flatnonzero(lost > max(_LEAST_SHARE * lost.max(), 0))[:_MOST_CUTS]:
        part = Points.of([record for record in records if record.length <= points.lengths[last]])
        alphas.append(math.exp(-Model(part.lengths - part.lengths[0], floor).fitted(part)[1]))
    return decay.widened(max(abs(alpha - decay.alpha) for alpha in alphas) / 2)


def _fitted(
    points: Points, asymptote: Asymptote, name: str, frees_asymptote: bool = False
) -> Decay:
    floor, doubt, lab_qubits = asymptote
    lengths, means = tuple(map(int, points.lengths)), tuple(points.means.tolist())
    check_direction(points, floor, name)
    model, unscaled = Model(points.lengths - points.lengths[0], floor), points
    points = points if points.scale is None else _with_scale(unscaled, model)
    parameters = model.fitted(points)
    if frees_asymptote or (lab_qubits and _fixes_asymptote(points, model, parameters)):
        model, doubt = model._replace(asymptote=None), 0.0
        points = points if points.scale is None else _with_scale(unscaled, model)
        parameters = model.fitted(points)
        floor = float(parameters[2])
    curve, (height, rate) = model.values(parameters), parameters[:2].tolist()
    check_decay_is_seen(curve, floor, points.shot_noise(curve), name)
    amplitude = height * math.exp(min(rate * lengths[0], 700))
    if lab_qubits and doubt:
        doubt = Asymptote.of_lab(lab_qubits, amplitude + floor).doubt

    # The sandwich estimate: how each mean moves the rate, times that mean's real variance.
    _, influence, *on_floor = model.influence(parameters, points.modelled_variances(curve))
    errors = errors_of(points, Residuals(model, parameters, points.means, doubt), influence)
    if not influence**2 @ errors.variances < (2 * rate) ** 2 or floor > 1 or height > 2:
        raise ValueError(
            f"the {name} data show too little of the decay to fix its rate: take longer sequences "
            "or more of them"
        )
    alpha = math.exp(-rate)
    shift = alpha * doubt * abs(float(influence.sum()))
    return Decay(
        alpha,
        math.hypot(alpha * math.sqrt(influence**2 @ errors.widened), shift),
        amplitude,
        floor,
        lengths,
        means,
        tuple(np.sqrt(errors.variances).tolist()),
        asymptote_fitted=model.asymptote is None,
        reduced_chi2=errors.reduced_chi2,
        is_misfit=errors.is_misfit,
        alpha_shift=shift,
        asymptote_doubt=math.sqrt(on_floor[0] ** 2 @ errors.widened) if on_floor else doubt,
    )
