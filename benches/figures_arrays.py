"""Draws the picture of docs/arrays.md."""

from pathlib import Path

import kerdock as kd
import numpy as np
from kerdock._io.plots import panels
from scipy.stats import norm, qmc

D, TRIALS = 64, 40
SCALES = np.geomspace(0.1, 3, 12)
# Each function of a standard normal t and a scale s, with its true mean.
FUNCTIONS = {
    "smooth: cos(s t)": (lambda t, s: np.cos(s * t), lambda s: np.exp(-s * s / 2)),
    "with a kink: max(t − s, 0)": (
        lambda t, s: np.maximum(t - s, 0),
        lambda s: norm.pdf(s) - s * norm.sf(s),
    ),
}


def rules(rng: np.random.Generator) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Each has about 4,200 points, with their weights."""
    points = np.vstack([np.zeros(D), (D + 2) ** 0.5 * kd.RealKerdockMUBs(D).points()])
    weights = np.r_[2 / (D + 2), np.full(len(points) - 1, (D + 2) ** -2.0)]
    sobol = norm.ppf(qmc.Sobol(D, seed=rng).random_base2(12))
    return {
        "Kerdock rule": (points, weights),
        "Monte Carlo": (rng.normal(size=points.shape), np.full(len(points), 1 / len(points))),
        "Sobol": (sobol, np.full(len(sobol), 1 / len(sobol))),
    }


def draw_errors() -> None:
    rng, samples = np.random.default_rng(1), {}
    for _ in range(TRIALS):
        direction = rng.normal(size=D)
        for name, (points, weights) in rules(rng).items():
            values = points @ direction / np.linalg.norm(direction)
            samples.setdefault(name, []).append((values[:, None], weights))
    with panels(2, Path(__file__).parents[1] / "docs" / "integration.png") as (_, axes):
        for panel, (title, (function, truth)) in zip(axes, FUNCTIONS.items(), strict=True):
            for name, trials in samples.items():
                errors = [weights @ function(t, SCALES) - truth(SCALES) for t, weights in trials]
                panel.loglog(SCALES, np.sqrt(np.mean(np.square(errors), axis=0)), "o-", label=name)
            panel.set(title=title, xlabel="s", ylabel="root mean square error")
            panel.legend()


if __name__ == "__main__":
    draw_errors()
