"""A fit as text, as a row of a table, and as a picture."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from kerdock._io.files import PathLike
from kerdock._io.plots import panels
from kerdock.rb._fitting.decay import Decay

if TYPE_CHECKING:
    from kerdock.rb._fitting.fit import Fit

CURVES = ("standard", "interleaved")


def _alpha(decay: Decay, sign: str) -> str:
    if decay.least_alpha is not None:
        return f"1, and above {decay.least_alpha:.6f} with 95% confidence"
    return f"{decay.alpha:.6f} {sign} {decay.alpha_stderr:.2g}"


def _error(fit: Fit, sign: str) -> str:
    if fit.epc == 0 and fit.epc_upper:
        return f"0, and below {fit.epc_upper:.2g} with 95% confidence"
    return f"{fit.epc:.4g} {sign} {fit.epc_stderr:.2g}"


def _per_gate(fit: Fit) -> str:
    return f"{fit.error_per_gate:.4g} +- {fit.error_per_gate_stderr:.2g}"


def _extent(fit: Fit) -> str:
    return f", on all {fit.num_qubits} qubits" * (fit.num_qubits > 1)


def text(fit: Fit) -> str:
    lines = {
        "alpha": _alpha(fit._decays[0], "+-"),
        "error per element": _error(fit, "+-"),
    }
    if fit.error_per_gate:
        lines["per two-qubit gate"] = _per_gate(fit)
    how = {True: ", fitted", False: ", held", None: ""}[fit.asymptote_fitted]
    lines["asymptote B"] = f"{fit.asymptote:.4g}{how}"
    if fit._decays[0].is_limited_by_asymptote:
        lines["asymptote B"] += "; doubt about it dominates the error bar"
    if fit.reduced_chi2 is not None:
        lines["reduced chi2"] = f"{fit.reduced_chi2:.3g}"
    if gate := fit.interleaved:
        lines["interleaved alpha"] = _alpha(fit._decays[1], "+-")
        lines["error of the gate"] = f"{gate.epc:.4g} +- {gate.epc_stderr:.2g}{_extent(fit)}"
        lines["systematic bounds"] = "{:.4g} to {:.4g}, if errors are not coherent".format(
            *gate.bounds
        )
        if gate.coherent_bound is not None:
            lines["if they are"] = f"up to {gate.coherent_bound:.4g}"
    if fit._rows:
        lines["data used"] = f"{fit._rows} rows at {len(fit._decays[0].lengths)} lengths"
    table = [f"{name:<18} {value}" for name, value in lines.items()]
    return "\n".join(table + [f"warning: {warning}" for warning in fit.warnings])


def brief(fit: Fit) -> dict[str, str]:
    """The cells of a printed table."""
    cells = {"error per element": _error(fit, "+-")}
    if fit.error_per_gate:
        cells["per two-qubit gate"] = _per_gate(fit)
    if gate := fit.interleaved:
        cells[f"error of the gate{_extent(fit)}"] = f"{gate.epc:.4g} +- {gate.epc_stderr:.2g}"
    return cells


def row(fit: Fit) -> dict[str, Any]:
    hidden = ("interleaved", "_decays", "_rows")
    numbers = {name: value for name, value in vars(fit).items() if name not in hidden}
    if fit.interleaved:
        numbers |= {f"interleaved_{name}": value for name, value in vars(fit.interleaved).items()}
    numbers |= {"warnings": " | ".join(fit.warnings), "rows_used": fit._rows}
    return numbers | {"error_per_gate_stderr": fit.error_per_gate_stderr}


def plot(fit: Fit, path: PathLike | None) -> Any:
    with panels(1, path) as (figure, (panel,)):
        for index, (name, decay) in enumerate(zip(CURVES, fit._decays, strict=False)):
            smooth = np.linspace(decay.lengths[0], decay.lengths[-1], 200)
            label = f"{name}: α = {_alpha(decay, '±')}"
            panel.errorbar(
                decay.lengths,
                decay.means,
                decay.stderrs,
                fmt=f"C{index}o",
                markersize=4,
                label=label,
            )
            panel.plot(smooth, decay.at(smooth), f"C{index}")
        # The asymptote is shown only if it is near, so that a shallow decay fills the picture.
        low, high = panel.get_ylim()
        if low - fit.asymptote < (high - low) / 2:
            panel.axhline(fit.asymptote, color="0.5", linestyle=":")
        panel.ticklabel_format(axis="y", useOffset=False)
        title = f"m = {fit.num_qubits}, error per element {_error(fit, '±')}"
        if gate := fit.interleaved:
            title += f"\nerror of the interleaved gate {gate.epc:.4g} ± {gate.epc_stderr:.2g}"
            title += _extent(fit)
        panel.set(xlabel="sequence length", ylabel="survival")
        panel.set_title(title, fontsize="medium")
        if fit.warnings:
            notes = "\n".join(textwrap.fill(f"Warning: {warning}", 80) for warning in fit.warnings)
            figure.supxlabel(notes, color="firebrick", fontsize="small", parse_math=False)
            figure.set_figheight(figure.get_figheight() + 0.15 * (1 + notes.count("\n")))
    return figure
