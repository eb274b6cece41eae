"""How uncertain the means are, so that two error bars cover the truth in 92% of runs or more."""

import math
from typing import NamedTuple

import numpy as np

from kerdock._support.extras import require
from kerdock.rb._data.record import UNSEEN_SPREAD
from kerdock.rb._fitting.points import Floats, Points
from kerdock.rb._fitting.residuals import Residuals

# Good data are called a misfit this often.
_FALSE_ALARMS = 0.002
# Where no residual is left to show it, a summed row is taken to scatter as 800 shots would.
_USUAL_SCATTER = 1 / 800
# A row within this share of either end of the decay says little of the spread in its middle, and
# counts as a quarter. With that allowance, simulations cover as they should.
_QUIET = 0.08
_TWO_SIGMA = 0.97725


def student(freedom: float) -> float:
    """The factor with which two standard errors cover as often as if the variances were known."""
    return float(require("scipy.stats").t.ppf(_TWO_SIGMA, freedom) / 2)


class Errors(NamedTuple):
    """The variances of the means, and what the residuals say of them."""

    variances: Floats
    # The same, widened so far as they are themselves in doubt.
    widened: Floats
    reduced_chi2: float | None
    is_misfit: bool


def _spread_freedom(points: Points, shares: Floats, curve: Floats) -> float:
    """Welch's degrees of freedom for a sum of these shares of the points' variances.

    Known shot noise is exact, so only the excess over it is in doubt. The result is halved, as
    coherent errors skew the survival of sequences; simulations then cover as they should.
    """
    known = points.shot_noise(curve) / points.variances(curve) if points.scale is None else 0
    doubt = np.sum((shares * (1 - known)) ** 2 / np.maximum(points.freedom, 1))
    return float(np.clip(shares.sum() ** 2 / max(2 * doubt, 1e-200), 2, 1e6))


def _misfit_bar(points: Points, curve: Floats, spare: int) -> float:
    """The reduced chi2 that good data seldom exceed, with this many more points than parameters."""
    stats = require("scipy.stats")
    if points.freedom.any():
        return float(
            stats.f.isf(_FALSE_ALARMS, spare, _spread_freedom(points, np.ones_like(curve), curve))
        )
    return float(UNSEEN_SPREAD * stats.chi2.isf(_FALSE_ALARMS, spare) / spare)


def _errors_of_sequences(points: Points, residuals: Residuals, influence: Floats) -> Errors:
    """From the spread between the sequences of each length."""
    curve, spare = residuals.curve, residuals.spare
    variances = points.variances(curve)
    reduced = residuals.chi2(variances) / spare if spare else None
    is_misfit = reduced is not None and reduced > _misfit_bar(points, curve, spare)
    factor = student(_spread_freedom(points, influence**2 * variances, curve)) ** 2
    factor *= reduced if reduced and is_misfit else 1
    return Errors(variances, factor * variances, reduced, is_misfit)


def _errors_of_sums(points: Points, residuals: Residuals, influence: Floats) -> Errors:
    """From the scatter about the curve, where one row at each length hides the spread.

    A few residuals are often small by luck, so they never show that shot noise is all there is.
    """
    curve, spare = residuals.curve, residuals.spare
    noise = points.shot_noise(curve)
    if not spare:
        return Errors(noise, noise + _USUAL_SCATTER * np.abs(1 - curve), None, False)

    def size(variances: Floats) -> float:
        return float(influence**2 @ variances)

    reduced = residuals.chi2(noise) / spare if points.scale is None else None
    is_misfit = (reduced or 0) > _misfit_bar(points, curve, spare) and residuals.have_pattern(noise)
    scatter = max(residuals.variances(noise), key=size)
    # Even coherent errors spread sequences by less than they lose, which bounds the widening.
    most = max(noise + (1 - curve) ** 2 / points.summed, 4 * scatter, key=size)
    left = np.exp(-residuals.parameters[1] * residuals.model.steps[1:])
    is_quiet = (1 - left < _QUIET * (1 - left[-1])) | (left < _QUIET / 2)
    freedom = max(spare - 0.75 * int(is_quiet.sum()), 0.9)
    widened = min(student(freedom) ** 2 * scatter, most, key=size)
    variances = max(noise, scatter, key=size)
    return Errors(variances, max(variances, widened, key=size), reduced, is_misfit)


def errors_of(points: Points, residuals: Residuals, influence: Floats) -> Errors:
    """`influence` is how far each mean moves the rate."""
    estimate = _errors_of_sequences if points.freedom.any() else _errors_of_sums
    errors = estimate(points, residuals, influence)
    # The spread grows with the rate, so a rate that comes out low has too small a spread as well.
    excess = float(influence**2 @ (errors.variances - points.shot_noise(residuals.curve)))
    skew = 1 + min(math.sqrt(max(excess, 0)) / max(residuals.parameters[1], 1e-300), 1)
    return errors._replace(widened=skew**2 * errors.widened)
