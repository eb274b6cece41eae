"""Fits one curve A·α^L + B, with error bars that include the spread between sequences."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kerdock._support.extras import require
from kerdock.rb._record import Record

Floats = NDArray[np.float64]

MIN_LENGTHS = 3
# By how many standard errors the curve must fall, and stand above its floor, to count as seen.
_SIGNIFICANCE = 3
# A length's own spread is blended with that of all lengths, which counts as this many sequences.
_POOLED_WEIGHT = 2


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

    def at(self, lengths: Floats) -> Floats:
        return self.amplitude * self.alpha**lengths + self.asymptote


class _Points(NamedTuple):
    """By length. `spread` is the variance of the mean as the sequences show it."""

    lengths: Floats
    means: Floats
    shots: Floats
    spread: Floats
    freedom: Floats

    def shot_noise(self, survival: Floats) -> Floats:
        bounded = np.clip(survival, 0.5 / self.shots, 1 - 0.5 / self.shots)
        variance: Floats = bounded * (1 - bounded) / self.shots
        return variance


def _points(records: Sequence[Record]) -> _Points:
    rows = []
    for length, group in itertools.groupby(
        sorted(records, key=lambda r: r.length), lambda r: r.length
    ):
        successes, shots = np.array([(r.successes, r.shots) for r in group], float).T
        mean, freedom = successes.sum() / shots.sum(), len(shots) - 1
        squares = np.sum((successes - mean * shots) ** 2) / shots.sum() ** 2
        rows.append((length, mean, shots.sum(), squares * len(shots) / max(freedom, 1), freedom))
    return _Points(*np.array(rows, float).reshape(-1, 5).T)


class _Model(NamedTuple):
    """The parameters are the height at the first length, -ln α and, if not given, B."""

    steps: Floats
    asymptote: float | None

    def values(self, parameters: Floats) -> Floats:
        floor = parameters[2] if self.asymptote is None else self.asymptote
        curve: Floats = parameters[0] * np.exp(-parameters[1] * self.steps) + floor
        return curve

    def jacobian(self, parameters: Floats) -> Floats:
        decay = np.exp(-parameters[1] * self.steps)
        columns = [decay, -parameters[0] * self.steps * decay, np.ones_like(decay)]
        return np.column_stack(columns[: len(parameters)])

    def first_guess(self, means: Floats, scales: Floats) -> Floats:
        """For a fixed rate the model is linear, so a scan over rates avoids false minima."""
        guesses = []
        for rate in np.geomspace(1e-3 / self.steps[-1], 10 / self.steps[1], 60):
            decay = np.exp(-rate * self.steps)
            columns = [decay] + [np.ones_like(decay)] * (self.asymptote is None)
            system, target = (
                np.column_stack(columns) / scales[:, None],
                (means - (self.asymptote or 0)) / scales,
            )
            height, *floor = np.clip(np.linalg.lstsq(system, target, rcond=None)[0], 0, 1)
            guesses.append(np.array([height, rate, *floor]))
        return min(
            guesses, key=lambda guess: float(np.sum(((self.values(guess) - means) / scales) ** 2))
        )

    def solve(self, means: Floats, scales: Floats, guess: Floats) -> Floats:
        solution: Any = require("scipy.optimize").least_squares(
            lambda parameters: (self.values(parameters) - means) / scales,
            guess,
            jac=lambda parameters: self.jacobian(parameters) / scales[:, None],
            bounds=(0, np.inf),
            x_scale="jac",
        )
        return np.asarray(solution.x)


def _variances(points: _Points, curve: Floats, parameter_count: int) -> Floats:
    """Of each mean. With one row a length, the scatter about the curve stands in for the spread."""
    noise = points.shot_noise(curve)
    if points.freedom.any():
        excess = np.sum(points.freedom * points.spread / noise) / points.freedom.sum()
    else:
        excess = np.sum((points.means - curve) ** 2 / noise) / max(len(curve) - parameter_count, 1)
    pooled = max(excess, 1) * noise
    blended = (points.freedom * points.spread + _POOLED_WEIGHT * pooled) / (
        points.freedom + _POOLED_WEIGHT
    )
    # Sequences that happen to agree do not make shots any less noisy.
    variances: Floats = np.maximum(blended, noise / 2)
    return variances


def _check_decay_is_seen(curve: Floats, floor: float, variances: Floats, name: str) -> None:
    weights = 1 / variances
    level = np.sum(weights * curve) / weights.sum()
    if np.sum(weights * (curve - level) ** 2) < _SIGNIFICANCE**2:
        advice = (
            "it has ended before the first length"
            if level - floor < (1 - floor) / 4
            else "take longer sequences or more shots"
        )
        raise ValueError(f"the {name} data show no decay above their noise: {advice}")
    if np.sum(weights[1:] * (curve[1:] - floor) ** 2) < _SIGNIFICANCE**2:
        raise ValueError(
            f"the {name} data show no decay to fit, as it ends before the second length"
        )


def fit_decay(records: Sequence[Record], asymptote: float | None, name: str) -> Decay:
    """B is fitted unless `asymptote` gives it."""
    points = _points(records)
    if len(points.lengths) < MIN_LENGTHS:
        raise ValueError(
            f"too few lengths: a fit needs {MIN_LENGTHS}; the {name} data have {len(points.means)}"
        )
    lengths, means = tuple(map(int, points.lengths)), tuple(points.means.tolist())
    if all(record.successes == record.shots for record in records):
        floor = asymptote or 0.0
        return Decay(1.0, 0.0, 1 - floor, floor, lengths, means, (0.0,) * len(means))

    # Weights come from the curve, since weights from the data would favour lucky points.
    model = _Model(points.lengths - points.lengths[0], asymptote)
    scales = np.sqrt(points.shot_noise(points.means))
    parameters = model.first_guess(points.means, scales)
    for _ in range(3):
        parameters = model.solve(points.means, scales, parameters)
        scales = np.sqrt(points.shot_noise(model.values(parameters)))
    curve, (height, rate) = model.values(parameters), parameters[:2].tolist()
    floor = float(parameters[2]) if asymptote is None else asymptote
    variances = _variances(points, curve, len(parameters))
    _check_decay_is_seen(curve, floor, variances, name)

    # The sandwich estimate: how each mean moves the rate, times that mean's real variance.
    jacobian = model.jacobian(parameters) / scales[:, None]
    norms = np.linalg.norm(jacobian, axis=0)
    influence = np.linalg.pinv(jacobian / norms)[1] / norms[1] / scales
    rate_stderr = float(np.sqrt(np.sum(influence**2 * variances)))
    if not rate_stderr < rate or floor > 1 or height > 2:
        raise ValueError(
            f"the {name} data show too little of the decay to fix its rate: take longer sequences"
        )
    alpha = float(np.exp(-rate))
    amplitude = height * float(np.exp(min(rate * lengths[0], 700)))
    return Decay(
        alpha,
        alpha * rate_stderr,
        amplitude,
        floor,
        lengths,
        means,
        tuple(np.sqrt(variances).tolist()),
    )
