"""From decays to error rates."""

from __future__ import annotations

import dataclasses
import math
from typing import Any

import numpy as np

from kerdock._io.files import PathLike
from kerdock._io.plots import panels
from kerdock._support.arguments import instance, probability
from kerdock._support.value import PickledFields
from kerdock.rb._decay import Decay, fit_decay
from kerdock.rb._results import Results


@dataclasses.dataclass(frozen=True)
class InterleavedFit(PickledFields):
    """`alpha` is the decay of the interleaved sequences, and `epc` the error of the gate alone.

    The true error lies within `systematic_error` of `epc`, statistics aside (Magesan et al., 2012).
    """

    alpha: float
    alpha_stderr: float
    epc: float
    epc_stderr: float
    systematic_error: float

    @property
    def bounds(self) -> tuple[float, float]:
        """The range within `systematic_error` of `epc`, cut to 0 and 1."""
        return max(self.epc - self.systematic_error, 0.0), min(
            self.epc + self.systematic_error, 1.0
        )


@dataclasses.dataclass(frozen=True)
class Fit(PickledFields):
    """The curve `amplitude`·`alpha`^L + `asymptote`, and the error per element (d - 1)(1 - α)/d."""

    num_qubits: int
    alpha: float
    alpha_stderr: float
    epc: float
    epc_stderr: float
    amplitude: float
    asymptote: float
    interleaved: InterleavedFit | None
    _decays: tuple[Decay, ...] = dataclasses.field(repr=False)

    def plot(self, path: PathLike | None = None) -> Any:
        """Draws the data and the fitted curves.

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
        with panels(1, path) as (figure, (panel,)):
            for index, (name, decay) in enumerate(
                zip(("standard", "interleaved"), self._decays, strict=False)
            ):
                smooth = np.linspace(decay.lengths[0], decay.lengths[-1], 200)
                label = f"{name}: α = {decay.alpha:.5f} ± {decay.alpha_stderr:.5f}"
                panel.errorbar(
                    decay.lengths,
                    decay.means,
                    decay.stderrs,
                    fmt=f"C{index}o",
                    markersize=4,
                    label=label,
                )
                panel.plot(smooth, decay.at(smooth), f"C{index}")
            panel.axhline(self.asymptote, color="0.5", linestyle=":")
            title = (
                f"m = {self.num_qubits}, error per element {self.epc:.3g} ± {self.epc_stderr:.2g}"
            )
            panel.set(xlabel="sequence length", ylabel="survival", ylim=(0, 1.02), title=title)
        return figure

    def _numbers(self) -> dict[str, float]:
        numbers = {
            name: value for name, value in vars(self).items() if isinstance(value, int | float)
        }
        if self.interleaved:
            numbers |= {
                f"interleaved_{name}": value for name, value in vars(self.interleaved).items()
            }
        return numbers

    def _state(self) -> tuple[Any, ...]:
        return (dict(vars(self), _decays=[vars(decay) for decay in self._decays]),)

    @classmethod
    def _restore(cls, *state: Any) -> Fit:
        decays = tuple(Decay(**fields) for fields in state[0]["_decays"])
        return super()._restore(dict(state[0], _decays=decays))

    def __str__(self) -> str:
        lines = [
            f"alpha              {self.alpha:.6f} +- {self.alpha_stderr:.2g}",
            f"error per element  {self.epc:.4g} +- {self.epc_stderr:.2g}",
        ]
        if gate := self.interleaved:
            lines += [
                f"interleaved alpha  {gate.alpha:.6f} +- {gate.alpha_stderr:.2g}",
                f"error of the gate  {gate.epc:.4g} +- {gate.epc_stderr:.2g}",
                "systematic bounds  {:.4g} to {:.4g}".format(*gate.bounds),
            ]
        return "\n".join(lines)


def _gate_error(reference: Decay, interleaved: Decay, m: int) -> InterleavedFit:
    share, alpha, ratio = 1 - 2.0**-m, reference.alpha, interleaved.alpha / reference.alpha
    spread = math.hypot(interleaved.alpha_stderr, ratio * reference.alpha_stderr) / alpha
    # d² - 1, capped where a float ends; the first bound is far the smaller there.
    paulis = 4.0 ** min(m, 500) - 1
    systematic = min(
        share * (abs(alpha - ratio) + 1 - alpha),
        (2 * (1 - 4.0**-m) * (1 - alpha) + 4 * math.sqrt((1 - alpha) * paulis)) / alpha,
    )
    return InterleavedFit(
        interleaved.alpha, interleaved.alpha_stderr, share * (1 - ratio), share * spread, systematic
    )


def fit(results: Results, *, asymptote: float | None = None) -> Fit:
    """Fits the decay A·α^L + B, and gives the error rate.

    Parameters
    ----------
    results : Results
        What was measured.
    asymptote : float, optional
        The value at which to hold B.

    Returns
    -------
    Fit
        The error rate with its error bar.

    Raises
    ------
    ValueError
        If there are too few lengths, or no decay to see.
    """
    m = instance("results", results, Results).num_qubits
    if asymptote is not None:
        asymptote = probability("asymptote", asymptote)
    elif results.uniform_outcomes:
        asymptote = 2.0**-m
    standard, interleaved = (
        [r for r in results._records if r.interleaved == kind] for kind in (False, True)
    )
    decays = [fit_decay(standard, asymptote, "standard")]
    if interleaved:
        decays.append(fit_decay(interleaved, asymptote, "interleaved"))
    decay, share = decays[0], 1 - 2.0**-m
    return Fit(
        num_qubits=m,
        alpha=decay.alpha,
        alpha_stderr=decay.alpha_stderr,
        epc=share * (1 - decay.alpha),
        epc_stderr=share * decay.alpha_stderr,
        amplitude=decay.amplitude,
        asymptote=decay.asymptote,
        interleaved=_gate_error(decay, decays[1], m) if interleaved else None,
        _decays=tuple(decays),
    )
