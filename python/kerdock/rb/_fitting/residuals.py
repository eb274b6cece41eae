"""Judges what a fitted curve leaves over: by its size, or where the noise is unknown, its shape."""

from typing import NamedTuple

import numpy as np

from kerdock._support.extras import require
from kerdock.rb._fitting.model import Model
from kerdock.rb._fitting.points import Floats

# The rates of a second decay that are tried, as multiples of the fitted one.
_OTHER_RATES = (0.3, 2, 5, 15)
# How often chance may pass for each of those, and for a stray point anywhere.
_CHANCE_OF_DECAY, _CHANCE_OF_STRAY = 0.012, 0.005
# No spread between sequences scatters their sums by this share of the whole decay.
_MOST_SCATTER = 0.2


class Residuals(NamedTuple):
    model: Model
    parameters: Floats
    means: Floats
    # That about a B which was held.
    doubt: float

    @property
    def curve(self) -> Floats:
        return self.model.values(self.parameters)

    @property
    def values(self) -> Floats:
        return self.means - self.curve

    @property
    def spare(self) -> int:
        return len(self.means) - len(self.parameters)

    def chi2(self, variances: Floats, *extra: Floats) -> float:
        """The curve may still move, as these are not quite its weights, and B as far as its doubt.

        Any multiple of an `extra` curve may be added too.
        """
        scales = np.sqrt(variances)
        system = np.column_stack([self.model.jacobian(self.parameters), *extra]) / scales[:, None]
        scores = self.values / scales
        if self.doubt:
            prior = np.eye(1, system.shape[1] + 1, system.shape[1])
            system = np.vstack([np.column_stack([system, self.doubt / scales]), prior])
            scores = np.append(scores, 0)
        system = system / (np.linalg.norm(system, axis=0) + 1e-300)
        return float(
            np.sum((scores - system @ np.linalg.lstsq(system, scores, rcond=None)[0]) ** 2)
        )

    def variances(self, noise: Floats) -> list[Floats]:
        """Three guesses of the variances of the means, each scaled to the residuals.

        Sequences may differ alike at all lengths, the more the more they have lost, or most halfway
        down the decay.
        """
        curve, squares = self.curve, np.sum(self.values**2) / self.spare
        lost = (curve.max() - curve + 0.1 * np.ptp(curve)) ** 2
        halfway = lost * (curve - self.model.floor(self.parameters) + 0.03 * np.ptp(curve)) ** 2
        shapes = np.ones_like(lost), lost, halfway
        guesses = (noise + squares * shape / shape.mean() for shape in shapes)
        return [each * self.chi2(each) / self.spare for each in guesses]

    def have_pattern(self, noise: Floats) -> bool:
        """Whether a second decay or one stray point explains too much of them for chance."""
        if np.sum(self.values**2) > self.spare * (_MOST_SCATTER * np.ptp(self.means)) ** 2:
            return True
        guesses = [np.maximum(each, noise) for each in self.variances(noise)]
        left, count = self.spare - 1, len(self.means)

        def stands_out(extra: Floats, chance: float) -> bool:
            bar = 1 + require("scipy.stats").f.isf(chance, 1, left) / left
            return all(self.chi2(each) > bar * self.chi2(each, extra) for each in guesses)

        steps = self.parameters[1] * self.model.steps
        stray = (np.arange(count) == np.argmax(abs(self.values))).astype(float)
        return left > 0 and (
            any(stands_out(np.exp(-factor * steps), _CHANCE_OF_DECAY) for factor in _OTHER_RATES)
            or stands_out(stray, _CHANCE_OF_STRAY / count)
        )
