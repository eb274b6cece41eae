"""The curve A·α^L + B, and its least-squares fit."""

from typing import Any, NamedTuple

import numpy as np

from kerdock._support.extras import require
from kerdock.rb._fitting.points import Floats, Points


class Model(NamedTuple):
    """The parameters are the height at the first length, -ln α and, if not given, B."""

    steps: Floats
    asymptote: float | None

    def floor(self, parameters: Floats) -> float:
        return float(parameters[2]) if self.asymptote is None else self.asymptote

    def values(self, parameters: Floats) -> Floats:
        curve: Floats = parameters[0] * np.exp(-parameters[1] * self.steps) + self.floor(parameters)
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
            system = np.column_stack(columns) / scales[:, None]
            target = (means - (self.asymptote or 0)) / scales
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

    def fitted(self, points: Points) -> Floats:
        """Weights come from the curve, since weights from the data would favour lucky points."""
        scales = np.sqrt(points.shot_noise(points.means))
        parameters = self.first_guess(points.means, scales)
        for _ in range(3):
            parameters = self.solve(points.means, scales, parameters)
            scales = np.sqrt(points.modelled_variances(self.values(parameters)))
        return parameters

    def influence(self, parameters: Floats, variances: Floats) -> Floats:
        """How far each mean moves each parameter, in a fit weighted by these variances."""
        scales = np.sqrt(variances)
        jacobian = self.jacobian(parameters) / scales[:, None]
        norms = np.linalg.norm(jacobian, axis=0) + 1e-300
        influence: Floats = np.linalg.pinv(jacobian / norms) / norms[:, None] / scales
        return influence
