"""The outcomes of an experiment."""

from __future__ import annotations

import dataclasses
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kerdock._interop.counts import BIT_ORDERS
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
from kerdock._support.arguments import (
    choice,
    flag,
    instance,
    listed,
    positive,
    qubit_count,
    whole_number,
)
from kerdock._support.value import PickledFields
from kerdock.rb._data.correction import Decoder
from kerdock.rb._data.counts import records_of_counts
from kerdock.rb._data.qiskit_counts import counts_of
from kerdock.rb._data.record import Record, checked_record
from kerdock.rb._data.spreadsheet import read_rows
from kerdock.rb._experiment import Experiment

_FORMAT = "kerdock rb results"
_VERSION = 2
_NOT_EXPONENTIAL = (
    "Post-selection at the end alone does not decay exponentially, so this rate depends on the "
    "lengths chosen; an experiment with syndromes=True does not have that fault."
)


@dataclasses.dataclass(frozen=True, repr=False)
class Results(PickledFields):
    """What was measured for each sequence.

    `simulate` and the methods below make it.

    Attributes
    ----------
    num_qubits : int
        The number of qubits. On a code it counts the logical ones.
    uniform_outcomes : bool
        Whether the expected outcomes were uniformly random, as an `Experiment` makes them, so that
        the decay settles at 1/2^m.
    gates_per_element : float or None
        The mean number of two-qubit gates in an element, where that is known.
    """

    num_qubits: int
    uniform_outcomes: bool
    _records: tuple[Record, ...]
    gates_per_element: float | None = None
    # What any fit of these results must warn of.
    _notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        qubit_count(self.num_qubits, "num_qubits")
        flag("uniform_outcomes", self.uniform_outcomes)
        records = self._records
        if not isinstance(records, tuple) or not all(isinstance(r, Record) for r in records):
            raise TypeError("make Results with from_arrays, from_counts, from_qiskit or read")
        if self.gates_per_element is not None:
            positive("gates_per_element", self.gates_per_element)

    @staticmethod
    def from_counts(
        experiment: Experiment,
        counts: Mapping[str, Mapping[str, int]] | Iterable[Mapping[str, int]],
        *,
        bit_order: str,
        decoder: Decoder | None = None,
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
        decoder : callable, optional
            With syndrome rounds, a function from syndromes of shape (shots, r) to corrections
            ``[X | Z]`` of shape (shots, 2n). The default is a table of least weight.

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
        instance("experiment", experiment, Experiment)
        records, notes = records_of_counts(experiment, counts, bit_order, decoder)
        for note in notes:
            warnings.warn(note, stacklevel=2)
        gates = experiment._gates_per_element(per_swap=3)
        return Results(experiment.design.m, True, tuple(records), gates, tuple(notes))

    @staticmethod
    def from_arrays(
        lengths: ArrayLike,
        successes: ArrayLike,
        shots: ArrayLike,
        *,
        num_qubits: int,
        interleaved: ArrayLike | None = None,
    ) -> Results:
        """A lab's data, as the columns of its CSV would hold them.

        Parameters
        ----------
        lengths : array_like
            The length of each sequence. It repeats where there are several sequences of one length.
        successes : array_like
            For each sequence, the shots that gave the expected outcome.
        shots : array_like
            The shots of each sequence, or one number for all.
        num_qubits : int
            The number of qubits.
        interleaved : array_like, optional
            For each sequence, whether it is an interleaved one.

        Returns
        -------
        Results
            A row for each sequence.

        Raises
        ------
        ValueError
            If the arrays differ in length, or a count is not a whole number from 0 to the shots.

        Examples
        --------
        >>> results = kd.rb.Results.from_arrays([1, 50, 200], [990, 802, 498], 1000, num_qubits=2)
        >>> round(kd.rb.fit(results).epc, 3)
        0.004
        """
        m, count = (
            qubit_count(num_qubits, "num_qubits"),
            len(listed("lengths", lengths, "integers")),
        )
        columns: dict[str, Any] = {"length": lengths, "successes": successes, "shots": shots}
        columns["interleaved"] = False if interleaved is None else interleaved
        for name, values in columns.items():
            is_shared = name in ("shots", "interleaved") and np.ndim(values) == 0
            columns[name] = (
                [np.asarray(values).item()] * count
                if is_shared
                else listed(name, values, "numbers")
            )
            if len(columns[name]) != count:
                raise ValueError(f"there are {count} lengths, but {len(columns[name])} {name}")
        rows = []
        for index, (*counts, kind) in enumerate(zip(*columns.values(), strict=True)):
            row = {
                n: whole_number(f"{n}, in row {index},", v)
                for n, v in zip(columns, counts, strict=False)
            }
            rows.append((f"row {index}", {**row, "id": f"row {index}", "interleaved": kind}))
        return _from_rows(rows, m)

    @staticmethod
    def from_qiskit(
        experiment: Experiment, result: Any, *, decoder: Decoder | None = None
    ) -> Results:
        """The results of running the circuits of `Experiment.to_qiskit`.

        Parameters
        ----------
        experiment : Experiment
            The experiment that was run.
        result : object
            What ``job.result()`` gave, for a sampler or ``backend.run``, or a list of those of
            several jobs.
        decoder : callable, optional
            With syndrome rounds, a function from syndromes of shape (shots, r) to corrections
            ``[X | Z]`` of shape (shots, 2n). The default is a table of least weight.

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
        return Results.from_counts(experiment, counts, bit_order="qiskit", decoder=decoder)

    @staticmethod
    def read(path: PathLike, num_qubits: int | None = None) -> Results:
        """Opens a file that `save` wrote, or a lab's CSV.

        Parameters
        ----------
        path : str or path
            The file. A lab's CSV has the column length, and either successes and shots or survival.
            It may have the column interleaved.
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

        On a code also syndromes, and clean_successes: those with a syndrome of zeros. With rounds
        also clean_shots, whose every round was clean, and corrected_successes.
        """
        return [record.to_dict() for record in self._records]

    @property
    def syndromes(self) -> dict[str, int]:
        """On a code, how often each final syndrome was seen in all sequences together."""
        total: Counter[str] = Counter()
        for record in self._records:
            total.update(dict(record.syndromes))
        return dict(sorted(total.items()))

    def corrected(self) -> Results:
        """The results as they would be had each round's correction been applied.

        Returns
        -------
        Results
            The same shots, with the successes after correction.

        Raises
        ------
        ValueError
            If the experiment had no syndrome rounds.
        """
        records = []
        for record in self._records:
            if record.corrected_successes is None:
                raise ValueError("correction needs the rounds of an experiment with syndromes=True")
            records.append(dataclasses.replace(record, successes=record.corrected_successes))
        return dataclasses.replace(self, _records=tuple(records))

    def postselect(self) -> Results:
        """Keeps only the shots whose every round was clean, or without rounds, the final syndrome.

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
                record.kept_shots,
            )
            for record in self._records
            if record.kept_shots
        )
        notes = (_NOT_EXPONENTIAL,) * any(record.clean_shots is None for record in self._records)
        return dataclasses.replace(self, _records=tuple(kept), _notes=self._notes + notes)

    def _text(self, form: str) -> str:
        header: dict[str, Any] = {
            "num_qubits": self.num_qubits,
            "uniform_outcomes": self.uniform_outcomes,
        }
        header |= {"gates_per_element": self.gates_per_element, "warnings": self._notes}
        rows = self.rows
        if form == "json":
            return json_document(_FORMAT, _VERSION, **header, rows=rows)
        for row in rows:
            if "syndromes" in row:
                # The s keeps a spreadsheet from reading 00:12 as a time.
                row["syndromes"] = " ".join(
                    f"s{key}:{count}" for key, count in row["syndromes"].items()
                )
        header["warnings"] = " | ".join(self._notes)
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
    if len({record.shots == 0 for record in records}) > 1:
        place = next(place for (place, _), r in zip(rows, records, strict=True) if not r.shots)
        raise ValueError(f"{place}: it has no shots, though other rows do")
    uniform = all(flag("uniform_outcomes", row.get("uniform_outcomes", False)) for _, row in rows)
    gates = {row.get("gates_per_element") for _, row in rows}
    notes = dict.fromkeys(
        instance("a warning", n, str) for _, row in rows for n in row.get("warnings", ())
    )
    return Results(
        num_qubits, uniform, tuple(records), gates.pop() if len(gates) == 1 else None, tuple(notes)
    )
