"""The rows of a sweep, as a table, CSV, JSON or a plot."""

from collections.abc import Iterable
from typing import Any

from kerdock._io.files import PathLike, json_document
from kerdock._io.output import write_text
from kerdock._io.plots import panels
from kerdock._io.tables import aligned_text, csv_text
from kerdock._support.arguments import show
from kerdock._support.value import Value

_VERSION = 2


def _summary(row: dict[str, Any], metric: str) -> str:
    mean, stderr, least, most = (
        row[f"{metric}_{part}"] for part in ("mean", "stderr", "min", "max")
    )
    spread = "" if row["exhaustive"] or stderr is None else f" +- {stderr:.2f}"
    return f"{mean:.2f}{spread} [{least}, {most}]"


class Sweep(Value):
    """The result of `kerdock.sweep`. Printing it gives a table."""

    __slots__ = ("_rows", "_seed")

    def __init__(self, rows: Iterable[dict[str, Any]], seed: int) -> None:
        self._rows = tuple(tuple(row.items()) for row in rows)
        self._seed = seed

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One dict for each m and method. A maximum is a worst case only where "exhaustive"."""
        return [dict(row) for row in self._rows]

    @property
    def seed(self) -> int:
        """The seed from which the elements were drawn."""
        return self._seed

    def _text(self, form: str) -> str:
        if form == "json":
            return json_document("kerdock sweep", _VERSION, seed=self._seed, rows=self.rows)
        return csv_text(self.rows, _VERSION) if form == "csv" else str(self)

    def to_csv(self, path: PathLike) -> None:
        """Saves the rows as CSV.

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
        """Saves the rows and the seed as JSON.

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
        """Draws the mean gates and depth against m, with their ranges shaded.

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
        rows = sorted(self.rows, key=lambda row: row["m"])
        free = any(row["free_swaps"] for row in rows)
        gates = (
            ("entangling", "CX and CZ gates, swaps free")
            if free
            else ("cx_count", "CX and CZ gates, swaps paid")
        )
        with panels(2, path) as (figure, axes):
            for panel, (metric, label) in zip(
                axes, [gates, ("depth", "two-qubit depth")], strict=True
            ):
                for method in dict.fromkeys(row["method"] for row in rows):
                    chosen = [row for row in rows if row["method"] == method]
                    ms = [row["m"] for row in chosen]
                    mean, least, most = (
                        [row[f"{metric}_{part}"] for row in chosen]
                        for part in ("mean", "min", "max")
                    )
                    panel.plot(ms, mean, ".-", label=method)
                    panel.fill_between(ms, least, most, alpha=0.2)
                panel.set(xlabel="m", ylabel=label, title="mean, and the range seen")
                if rows and rows[-1]["m"] > 32:
                    panel.set_xscale("log", base=2)
                    panel.set_yscale("symlog", linthresh=1)
        return figure

    def _key(self) -> tuple[Any, ...]:
        return self._rows

    def _state(self) -> tuple[Any, ...]:
        return self.rows, self._seed

    def __str__(self) -> str:
        return aligned_text(
            [
                {
                    "m": row["m"],
                    "method": row["method"] + ", depth" * (row.get("minimize") == "depth"),
                    **(
                        {"map": show(row["coupling_map"]).strip("'")}
                        if row.get("coupling_map")
                        else {}
                    ),
                    "elements": f"{'all' if row['exhaustive'] else 'sampled'} {row['samples']}",
                    **{
                        f"{name} [min, max]": _summary(row, name)
                        for name in ("entangling", "swaps", "depth")
                    },
                }
                for row in self.rows
            ]
        )

    def __repr__(self) -> str:
        return f"<sweep of {len(self._rows)} rows, seed {self._seed}>"
