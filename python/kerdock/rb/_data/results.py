"""The outcomes of an experiment."""

from __future__ import annotations

import dataclasses
import functools
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kerdock._interop.device import Edge
from kerdock._interop.qiskit.results import is_result
from kerdock._io.files import PathLike, as_path, reading
from kerdock._io.output import check_suffix, suffix_of, write_text
from kerdock._io.text import decode, read_bytes
from kerdock._support.arguments import (
    flag,
    instance,
    listed,
    positive,
    qubit_count,
    whole_number,
    wrong_type,
)
from kerdock._support.value import PickledFields
from kerdock.rb._data import groups, runs, stored
from kerdock.rb._data.correction import Decoder
from kerdock.rb._data.counts import records_of_counts
from kerdock.rb._data.notes import NOT_EXPONENTIAL, USED_UP, concerns
from kerdock.rb._data.record import Label, Record, no_group
from kerdock.rb._simultaneous import AnyExperiment, experiments_of

# Post-selection has used up a length where it keeps under a tenth of its shots, and under this
# many.
_ENOUGH_SHOTS = 100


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
    # What any fit of these results must allow for.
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
        experiment: AnyExperiment,
        counts: Any,
        *,
        bit_order: str | None = None,
        decoder: Decoder | None = None,
    ) -> Results:
        """The results of running an experiment, from the shots of each sequence.

        Parameters
        ----------
        experiment : Experiment or Simultaneous
            The experiment that was run.
        counts : dict, list, JSON text or Qiskit result
            Each sequence's shots, by its id or in order. They may be a dictionary of counts, a row
            of 2^m counts, Stim's array of samples, or Cirq's result or histogram.
        bit_order : str, optional
            In keys, "qiskit" has qubit 0 on the right and "stim" has it on the left, as Cirq's
            histograms do. Results and arrays of samples need none.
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
            If a sequence's counts are missing or malformed, or fit the other bit order far better.

        Examples
        --------
        >>> experiment = kd.rb.Experiment(kd.KerdockDesign(2), [4], num_sequences=1, seed=2)
        >>> counts = [{experiment.sequences[0].expected: 100}]
        >>> kd.rb.Results.from_counts(experiment, counts, bit_order="stim").rows
        [{'id': 'standard-L4-0', 'length': 4, 'interleaved': False, 'successes': 100, 'shots': 100}]
        """
        return _of_counts(experiment, counts, bit_order, decoder)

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
        m = qubit_count(num_qubits, "num_qubits")
        count = len(listed("lengths", lengths, "integers"))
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
        return Results(*stored.of_rows(rows, m))

    @staticmethod
    def from_qiskit(
        experiment: AnyExperiment, result: Any, *, decoder: Decoder | None = None
    ) -> Results:
        """The results of running the circuits of `Experiment.to_qiskit`.

        Parameters
        ----------
        experiment : Experiment or Simultaneous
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
        if not is_result(result):
            raise wrong_type("result", "what a Qiskit job's result() gives", result)
        return _of_counts(experiment, result, "qiskit", decoder)

    @staticmethod
    def read(
        path: PathLike, num_qubits: int | None = None, *, by: str | Iterable[str] | None = None
    ) -> Results:
        """Opens a file that `save` wrote, or a lab's CSV.

        Parameters
        ----------
        path : str or path
            The file. A lab's CSV has the column length, and either successes and shots or survival.
            It may have the column interleaved.
        num_qubits : int, optional
            The number of qubits, which a lab's CSV needs.
        by : str or iterable of str, optional
            The column or columns of a lab's CSV that tell its data sets apart. Where one names the
            interleaved gate, the standard rows are the reference of each gate. An empty list pools
            all the rows on purpose.

        Returns
        -------
        Results
            A row for each row of the file.

        Raises
        ------
        ValueError
            If a row cannot be read, or the rows are several data sets that `by` does not tell
            apart. The message names the line or the column.
        """
        file = as_path(path)
        given = None if num_qubits is None else qubit_count(num_qubits, "num_qubits")
        names = [by] if isinstance(by, str) else listed("by", () if by is None else by, "columns")
        names = [instance("a column in by", name, str) for name in names]
        with reading(file, "benchmarking results"):
            text = decode(read_bytes(file))
            return Results(*stored.of_text(text, given, None if by is None else names))

    @staticmethod
    def concatenate(parts: Iterable[Results]) -> Results:
        """Several runs as one.

        Runs on different qubits become different groups. Those on the same qubits are pooled, and
        their experiments may differ only in their seeds and lengths. If their error rates differ
        beyond chance, the error bar of any fit includes their spread, and a warning says so.

        Parameters
        ----------
        parts : iterable of Results
            The runs.

        Returns
        -------
        Results
            All their rows. Two runs of one sequence become one row.

        Raises
        ------
        ValueError
            If the runs differ in their number of qubits, measure different things on one group, or
            are corrected in some parts only.
        """
        given = [instance("a part", part, Results) for part in listed("parts", parts, "Results")]
        if len(sizes := {run.num_qubits for run in given}) != 1:
            raise ValueError(f"the parts must have one number of qubits, got {sorted(sizes)}")
        m, each = sizes.pop(), [run._records for run in given]
        runs.check_alike(each)
        is_uniform = all(run.uniform_outcomes for run in given)
        for note in (doubts := list(runs.disagreements(each, m, is_uniform))):
            warnings.warn(note, stacklevel=2)
        gates = {run.gates_per_element for run in given}
        notes = tuple(dict.fromkeys([*(note for run in given for note in run._notes), *doubts]))
        pooled = Results(m, is_uniform, (), gates.pop() if len(gates) == 1 else None, notes)
        return pooled._with(runs.without_repeats(record for run in each for record in run))

    @staticmethod
    def _of(
        experiment: AnyExperiment,
        by_sequence: list[list[Record]],
        per_swap: int,
        iswaps: Iterable[Edge] = (),
    ) -> Results:
        """Each sequence has a record for each group."""
        parts, records = experiments_of(experiment), []
        for place, (part, origin) in enumerate(zip(parts, experiment._origins(), strict=True)):
            origin["gates"] = part._gates_per_element(per_swap, iswaps)
            records += [Record(**vars(each[place]) | origin) for each in by_sequence]
        return Results(parts[0].design.m, True, ())._with(records)

    def _with(self, records: list[Record], notes: tuple[str, ...] | None = None) -> Results:
        """The same, but with these records and with the gates for each element that they show."""
        gates = self.gates_per_element
        if records and all(record.experiment for record in records):
            each = {(record.group, record.experiment): record.gates or 0 for record in records}
            is_known = all(each.values()) and len({group for group, _ in each}) == 1
            gates = sum(each.values()) / len(each) if is_known else None
        notes = self._notes if notes is None else notes
        return Results(self.num_qubits, self.uniform_outcomes, tuple(records), gates, notes)

    @property
    def groups(self) -> tuple[Label, ...]:
        """The labels of the data sets: each a tuple of qubits, or the text in the `by` columns.

        ``results[label]`` is one group's results.
        """
        return tuple(group for group in self._by_group if group is not None)

    @functools.cached_property
    def _by_group(self) -> dict[Label | None, list[Record]]:
        return groups.by_key(self._records, lambda record: record.group)

    def __getitem__(self, group: Label | list[int]) -> Results:
        label = tuple(group) if isinstance(group, list) else group
        if not isinstance(label, Hashable) or label not in self._by_group:
            raise no_group(group, self._by_group)
        notes = tuple(note for note in self._notes if concerns(note, label))
        return self._with(self._by_group[label], notes)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A dict for each sequence: id, length, interleaved, successes and shots.

        On a code also syndromes, and clean_successes: those with a syndrome of zeros. With rounds
        also clean_shots, whose every round was clean, and corrected_successes. With several groups
        also group.
        """
        is_split = len(self.groups) > 1
        return [r.to_dict() | ({"group": r.group} if is_split else {}) for r in self._records]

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

        Without rounds the shots that are left do not decay exponentially, so `fit` refuses them.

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
                group=record.group,
                experiment=record.experiment,
                gates=record.gates,
            )
            for record in self._records
            if record.kept_shots
        )
        notes = (NOT_EXPONENTIAL,) * any(record.clean_shots is None for record in self._records)
        taken: Counter[object] = Counter()
        left: Counter[object] = Counter()
        for record in self._records:
            point = record.group, record.interleaved, record.length
            taken[point] += record.shots
            left[point] += record.kept_shots
        notes += (USED_UP,) * any(left[p] < min(n / 10, _ENOUGH_SHOTS) for p, n in taken.items())
        return dataclasses.replace(self, _records=tuple(kept), _notes=self._notes + notes)

    def _text(self, form: str) -> str:
        fields = (getattr(self, field.name) for field in dataclasses.fields(self))
        return stored.text_of(stored.Contents(*fields), form)

    def save(self, path: PathLike) -> None:
        """Writes the results to a file that `read` opens.

        Parameters
        ----------
        path : str or path
            The file. It is CSV if the name ends in .csv, and JSON otherwise.

        Raises
        ------
        ValueError
            If the name promises another format, as with .xlsx.
        OSError
            If the file cannot be written. An existing file is then left as it was.
        """
        check_suffix(path, ("json", "csv"))
        write_text(path, self._text("csv" if suffix_of(path) == "csv" else "json"))

    def _state(self) -> tuple[Any, ...]:
        fields = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return (dict(fields, _records=[vars(record) for record in self._records]),)

    @classmethod
    def _restore(cls, *state: Any) -> Results:
        records = tuple(Record(**fields) for fields in state[0]["_records"])
        return super()._restore(dict(state[0], _records=records))

    def __repr__(self) -> str:
        return f"<results of {len(self._records)} sequences on {self.num_qubits} qubits>"


def _of_counts(
    experiment: AnyExperiment, counts: object, bit_order: str | None, decoder: Decoder | None
) -> Results:
    records, iswaps = records_of_counts(experiment, counts, bit_order, decoder)
    return Results._of(experiment, records, 3, iswaps)
