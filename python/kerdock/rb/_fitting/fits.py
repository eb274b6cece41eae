"""A fit for each group of qubits, or each data set of a lab."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from kerdock._io.files import PathLike
from kerdock._io.output import write_text
from kerdock._io.plots import panels
from kerdock._io.tables import aligned_text, rows_text
from kerdock._support.arguments import instance, positive, probability
from kerdock._support.value import Value
from kerdock.rb._data.record import Label, label_text, no_group
from kerdock.rb._data.results import Results
from kerdock.rb._fitting import report as _report
from kerdock.rb._fitting.fit import Fit, quiet_fit


class Fits(Value, Mapping[Label, Fit]):
    """A mapping from each group's label to its `Fit`. Printing it gives a table.

    `fit_each` makes it.

    Parameters
    ----------
    outcomes : mapping
        By label, a `Fit`, or the reason why there is none.
    """

    __slots__ = ("_fits", "_outcomes")

    def __init__(self, outcomes: Mapping[Label, Fit | str]) -> None:
        self._outcomes: dict[Label, Fit | str] = dict(instance("outcomes", outcomes, dict))
        self._fits = {
            key: outcome for key, outcome in self._outcomes.items() if isinstance(outcome, Fit)
        }

    @property
    def failures(self) -> dict[Label, str]:
        """For each group that could not be fitted, the reason."""
        return {key: outcome for key, outcome in self._outcomes.items() if isinstance(outcome, str)}

    def __getitem__(self, group: Label) -> Fit:
        if group not in self._outcomes:
            raise no_group(group, self._outcomes)
        if isinstance(reason := self._outcomes[group], str):
            raise KeyError(f"the group {group} could not be fitted: {reason}")
        return reason

    def __iter__(self) -> Iterator[Label]:
        return iter(self._fits)

    def __len__(self) -> int:
        return len(self._fits)

    def _text(self, form: str) -> str:
        if form == "table":
            return f"{self}\n"
        numbers = {label: _report.row(fit) for label, fit in self.items()}
        blank = dict.fromkeys(name for row in numbers.values() for name in row)
        rows = [
            {"group": label if form == "json" else label_text(label), **blank}
            | numbers.get(label, {})
            | {"failure": outcome if isinstance(outcome, str) else ""}
            for label, outcome in self._outcomes.items()
        ]
        return rows_text(rows, form, "kerdock rb fits")

    def to_csv(self, path: PathLike) -> None:
        """Saves a row for each group as CSV.

        Parameters
        ----------
        path : str or path
            The file to write.

        Raises
        ------
        OSError
            If the file cannot be written. An existing file is then left as it was.
        """
        write_text(path, self._text("csv"))

    def to_json(self, path: PathLike) -> None:
        """Saves a row for each group as JSON.

        Parameters
        ----------
        path : str or path
            The file to write.

        Raises
        ------
        OSError
            If the file cannot be written. An existing file is then left as it was.
        """
        write_text(path, self._text("json"))

    def plot(self, path: PathLike | None = None) -> Any:
        """Draws each group's error: that of the interleaved gate if all have one, or per element.

        A fit with a warning is red, a bound is a triangle, and a group without a fit is a cross.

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
        of_gates = bool(self) and all(fit.interleaved for fit in self.values())
        with panels(1, path) as (figure, (panel,)):
            figure.set_figwidth(min(max(5.5, 0.11 * len(self._outcomes)), 40))
            for place, fit in enumerate(self._outcomes.values()):
                if isinstance(fit, str):
                    panel.plot(place, 0, "x", color="firebrick")
                    continue
                rate = fit.interleaved if of_gates and fit.interleaved else fit
                style = {"color": "firebrick" if fit.warnings else "C0", "markersize": 4}
                if rate is fit and not fit.epc:
                    panel.plot(place, fit.epc_upper, "v", **style)
                else:
                    panel.errorbar(place, rate.epc, rate.epc_stderr, fmt="o", **style)
            labels = [label_text(label)[:30] for label in self._outcomes]
            panel.set_xticks(range(len(labels)), labels, rotation=90, size=7, parse_math=False)
            panel.set_xlim(-1, len(labels))
            panel.set(
                xlabel="group", ylabel="error of the gate" if of_gates else "error per element"
            )
        return figure

    def _key(self) -> tuple[tuple[Label, Fit | str], ...]:
        return tuple(self._outcomes.items())

    def _state(self) -> tuple[Any, ...]:
        return (self._outcomes,)

    def __str__(self) -> str:
        cells = {label: _report.brief(fit) for label, fit in self.items()}
        blank = dict.fromkeys((name for row in cells.values() for name in row), "-")
        rows = [{"group": label_text(key), **blank, **cells.get(key, {})} for key in self._outcomes]
        header, *lines = aligned_text(rows).split("\n")
        notes = (
            f"  no fit: {outcome}"
            if isinstance(outcome, str)
            else "".join(f"  warning: {w}" for w in outcome.warnings)
            for outcome in self._outcomes.values()
        )
        return "\n".join([header, *map(str.__add__, lines, notes)])

    def __repr__(self) -> str:
        return f"<fits of {len(self)} groups, and {len(self.failures)} failures>"


def fit_each(
    results: Results, *, asymptote: float | None = None, gates_per_element: float | None = None
) -> Fits:
    """Fits each group of the results on its own.

    One Python warning names the groups that have a warning or no fit.

    Parameters
    ----------
    results : Results
        Those of a `Simultaneous`, of several experiments, or of a lab's table read with `by`.
    asymptote : float, optional
        The value at which to hold B, as for `fit`.
    gates_per_element : float, optional
        The mean number of two-qubit gates in an element, for a lab's data.

    Returns
    -------
    Fits
        The fit of each group. One that cannot be fitted has its reason in `Fits.failures`.

    Raises
    ------
    ValueError
        If the results have no groups.
    """
    if not instance("results", results, Results).groups:
        raise ValueError("the results have no groups: read them with by= (--by), or use fit")
    # A wrong argument is no fault of a group.
    floor = None if asymptote is None else probability("asymptote", asymptote)
    gates = None if gates_per_element is None else positive("gates_per_element", gates_per_element)
    outcomes: dict[Label, Fit | str] = {}
    for group in results.groups:
        try:
            outcomes[group] = quiet_fit(results[group], floor, gates)
        except ValueError as error:
            outcomes[group] = str(error)
    reasons = {
        key: [outcome] if isinstance(outcome, str) else outcome.warnings
        for key, outcome in outcomes.items()
    }
    if doubted := [key for key in reasons if reasons[key]]:
        warnings.warn(
            f"these groups have a warning or no fit, as the table shows: {str(doubted)[1:-1]}. "
            f"For the first: {reasons[doubted[0]][0]}",
            stacklevel=2,
        )
    return Fits(outcomes)
