"""The outcomes of an experiment."""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from kerdock._io.files import (
    PathLike,
    as_path,
    check_version,
    json_document,
    parse_document,
    reading,
    write_text,
)
from kerdock._io.tables import csv_text
from kerdock._io.text import read_text
from kerdock._support.arguments import choice, flag, instance, listed, qubit_count, show
from kerdock._support.value import PickledFields
from kerdock.rb._experiment import Experiment
from kerdock.rb._qiskit_counts import counts_of
from kerdock.rb._record import Record, checked_record, record_of_counts
from kerdock.rb._spreadsheet import read_rows

BIT_ORDERS = ("qiskit", "stim")
_FORMAT = "kerdock rb results"
_VERSION = 1


def _some(names: list[Any]) -> str:
    return ", ".join(map(show, names[:5])) + (f" and {len(names) - 5} more" if names[5:] else "")


def _in_order(experiment: Experiment, counts: object) -> list[Any]:
    ids = [sequence.id for sequence in experiment.sequences]
    if not isinstance(counts, Mapping):
        ordered = listed("counts", counts, "dictionaries")
        if len(ordered) > len(ids):
            raise ValueError(
                f"got counts for {len(ordered)} sequences, and the experiment has {len(ids)}"
            )
        counts = dict(zip(ids, ordered, strict=False))
    if missing := [name for name in ids if name not in counts]:
        raise ValueError(
            f"counts are missing for {len(missing)} of {len(ids)} sequences: {_some(missing)}"
        )
    if unknown := sorted(counts.keys() - set(ids), key=str):
        raise ValueError(f"the experiment has no sequences named {_some(unknown)}")
    return [counts[name] for name in ids]


@dataclasses.dataclass(frozen=True, repr=False)
class Results(PickledFields):
    """Successes and shots for each sequence, from `simulate`, `from_counts` or `read`.

    `num_qubits` counts the logical qubits. `uniform_outcomes` says that the expected outcomes
    were uniformly random, as an `Experiment` makes them, so that the decay settles at 1/2^m.
    """

    num_qubits: int
    uniform_outcomes: bool
    _records: tuple[Record, ...]

    @staticmethod
    def from_counts(
        experiment: Experiment,
        counts: Mapping[str, Mapping[str, int]] | Iterable[Mapping[str, int]],
        *,
        bit_order: str,
    ) -> Results:
        """The results of running an experiment, from a count dictionary for each sequence.

        Parameters
        ----------
        experiment : Experiment
            The experiment that was run.
        counts : dict or list
            The dictionaries by sequence id, or in a list in the order of the sequences.
        bit_order : str
            In keys, "qiskit" has qubit 0 on the right and "stim" has it on the left.

        Returns
        -------
        Results
            The successes and shots of each sequence.

        Raises
        ------
        ValueError
            If a sequence's counts are missing or malformed.

        Examples
        --------
        >>> experiment = kd.rb.Experiment(kd.KerdockDesign(2), [4], num_sequences=1, seed=2)
        >>> counts = [{experiment.sequences[0].expected: 100}]
        >>> kd.rb.Results.from_counts(experiment, counts, bit_order="stim").rows
        [{'id': 'standard-L4-0', 'length': 4, 'interleaved': False, 'successes': 100, 'shots': 100}]
        """
        choice("bit_order", bit_order, BIT_ORDERS)
        code = instance("experiment", experiment, Experiment).code
        records = []
        for sequence, given in zip(
            experiment.sequences, _in_order(experiment, counts), strict=True
        ):
            try:
                records.append(
                    record_of_counts(sequence, given, bit_order, code.k if code else None)
                )
            except (TypeError, ValueError) as error:
                raise type(error)(f"sequence {sequence.id}: {error}") from None
        return Results(experiment.design.m, True, tuple(records))

    @staticmethod
    def from_qiskit(experiment: Experiment, result: Any) -> Results:
        """The results of running the circuits of `Experiment.to_qiskit`.

        Parameters
        ----------
        experiment : Experiment
            The experiment that was run.
        result : object
            What ``job.result()`` gave, for a sampler or ``backend.run``, or a list of those of
            several jobs.

        Returns
        -------
        Results
            The successes and shots of each sequence.

        Raises
        ------
        ValueError
            If a sequence is missing, or the result is of another experiment.
        """
        counts = counts_of(instance("experiment", experiment, Experiment), result)
        return Results.from_counts(experiment, counts, bit_order="qiskit")

    @staticmethod
    def read(path: PathLike, num_qubits: int | None = None) -> Results:
        """Opens a file that `save` wrote, or a lab's CSV.

        Parameters
        ----------
        path : str or path
            The file. A lab's CSV has the columns length, successes and shots, and may have
            interleaved.
        num_qubits : int, optional
            The number of qubits, which a lab's CSV needs.

        Returns
        -------
        Results
            A row for each row of the file.

        Raises
        ------
        ValueError
            If a row cannot be read. The message names its line.
        """
        file = as_path(path)
        given = None if num_qubits is None else qubit_count(num_qubits, "num_qubits")
        with reading(file, "benchmarking results"):
            text = read_text(file)
            if text.lstrip().startswith("{"):
                header = parse_document(text, _FORMAT, _VERSION)
                rows = [
                    (f"row {index}", {**header, **row}) for index, row in enumerate(header["rows"])
                ]
            else:
                rows = list(read_rows(text))
            return _from_rows(rows, given)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A dict for each sequence: id, length, interleaved, successes and shots.

        On a code also syndromes, and clean_successes: those with a syndrome of zeros.
        """
        return [record.to_dict() for record in self._records]

    @property
    def syndromes(self) -> dict[str, int]:
        """On a code, how often each syndrome was seen in all sequences together."""
        total: Counter[str] = Counter()
        for record in self._records:
            total.update(dict(record.syndromes))
        return dict(sorted(total.items()))

    def postselect(self) -> Results:
        """Keeps only the shots whose syndrome is all zeros.

        Returns
        -------
        Results
            Those shots. A sequence with none is dropped.

        Raises
        ------
        ValueError
            If the results are not from a code.
        """
        if any(record.clean_successes is None for record in self._records):
            raise ValueError(
                "post-selection needs syndromes, which only an experiment on a code has"
            )
        kept = (
            Record(
                record.id,
                record.length,
                record.interleaved,
                record.clean_successes or 0,
                record.clean_shots,
            )
            for record in self._records
            if record.clean_shots
        )
        return Results(self.num_qubits, self.uniform_outcomes, tuple(kept))

    def _text(self, form: str) -> str:
        header = {"num_qubits": self.num_qubits, "uniform_outcomes": self.uniform_outcomes}
        rows = self.rows
        if form == "json":
            return json_document(_FORMAT, _VERSION, **header, rows=rows)
        for row in rows:
            if "syndromes" in row:
                # The s keeps a spreadsheet from reading 00:12 as a time.
                row["syndromes"] = " ".join(
                    f"s{key}:{count}" for key, count in row["syndromes"].items()
                )
        return csv_text([{**row, **header} for row in rows], _VERSION)

    def save(self, path: PathLike) -> None:
        """Writes the results to a file that `read` opens.

        Parameters
        ----------
        path : str or path
            The file. It is CSV if the name ends in .csv, and JSON otherwise.

        Raises
        ------
        OSError
            If the file cannot be written. An existing file is then left as it was.
        """
        write_text(path, self._text("csv" if as_path(path).suffix.lower() == ".csv" else "json"))

    def _state(self) -> tuple[Any, ...]:
        return (dict(vars(self), _records=[vars(record) for record in self._records]),)

    @classmethod
    def _restore(cls, *state: Any) -> Results:
        records = tuple(Record(**fields) for fields in state[0]["_records"])
        return super()._restore(dict(state[0], _records=records))

    def __repr__(self) -> str:
        return f"<results of {len(self._records)} sequences on {self.num_qubits} qubits>"


def _from_rows(rows: list[tuple[str, dict[str, Any]]], num_qubits: int | None) -> Results:
    if not rows:
        raise ValueError("it has no rows of data")
    records = []
    for place, row in rows:
        try:
            check_version(row.get("version", _VERSION), _VERSION)
            stated = row.get("num_qubits", num_qubits)
            if num_qubits not in (None, stated):
                raise ValueError(f"it is for {stated} qubits, not {num_qubits}")
            num_qubits = stated
            records.append(checked_record(row))
        except (TypeError, ValueError) as error:
            raise ValueError(f"{place}: {error}") from None
    if num_qubits is None:
        raise ValueError("it does not say how many qubits were measured: give num_qubits (-m)")
    uniform = all(flag("uniform_outcomes", row["uniform_outcomes"]) for _, row in rows)
    return Results(qubit_count(num_qubits, "num_qubits"), uniform, tuple(records))
