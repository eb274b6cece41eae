"""Results as the rows of a file, which docs/formats.md describes."""

import dataclasses
import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from kerdock._io.files import check_version, checked_document, json_document
from kerdock._io.lab import spreadsheet
from kerdock._io.tables import csv_text
from kerdock._io.text import plain_text
from kerdock._support.arguments import flag, instance, integer, listed, positive
from kerdock._support.json_text import parse_json
from kerdock.rb._data import groups, pooling, runs, saved_csv
from kerdock.rb._data.notes import without_pooling
from kerdock.rb._data.record import Label, Record, checked_record, label_text

_FORMAT = "kerdock rb results"
_VERSION = 3


class Contents(NamedTuple):
    """The fields of `Results`."""

    num_qubits: int
    uniform_outcomes: bool
    records: tuple[Record, ...]
    gates_per_element: float | None
    notes: tuple[str, ...]


def _origin(record: Record, is_csv: bool) -> dict[str, Any]:
    if record.group is None:
        return {}
    if isinstance(record.group, str) or isinstance(record.group[0], str):
        return {"group": json.dumps(record.group) if is_csv else record.group}
    qubits = label_text(record.group) if is_csv else record.group
    return {"qubits": qubits, "experiment": record.experiment, "gates_per_element": record.gates}


def text_of(contents: Contents, form: str) -> str:
    header = contents._asdict()
    records, notes = header.pop("records"), header.pop("notes")
    if form == "json":
        rows = [record.to_dict() | _origin(record, False) for record in records]
        return json_document(_FORMAT, _VERSION, **header, warnings=notes, rows=rows)
    header["warnings"] = " | ".join(notes)
    rows = [record.to_dict() | header | _origin(record, True) for record in records]
    for row in rows:
        if "syndromes" in row:
            # The s keeps a spreadsheet from reading 00:12 as a time.
            row["syndromes"] = " ".join(f"s{key}:{n}" for key, n in row["syndromes"].items())
    return csv_text(rows, _VERSION)


def _with_origin(record: Record, row: dict[str, Any]) -> Record:
    if "qubits" in row:
        qubits = tuple(integer("a qubit", q, 0) for q in listed("qubits", row["qubits"], "qubits"))
        gates = row.get("gates_per_element")
        return dataclasses.replace(
            record,
            group=qubits or None,
            experiment=instance("experiment", row["experiment"], str),
            gates=None if gates is None else positive("gates_per_element", gates),
        )
    group: Label | None = row.get("group")
    if group is not None and not isinstance(group, str):
        group = tuple(instance("a label", cell, str) for cell in listed("group", group, "labels"))
    return record if group in (None, ()) else dataclasses.replace(record, group=group)


def of_rows(rows: list[tuple[str, dict[str, Any]]], num_qubits: int | None) -> Contents:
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
            records.append(_with_origin(checked_record(row), row))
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
    return Contents(
        num_qubits, uniform, tuple(records), gates.pop() if len(gates) == 1 else None, tuple(notes)
    )


def _grouped(
    contents: Contents, lines: list[str], columns: dict[str, list[str]], by: list[str] | None
) -> Contents:
    """`lines` has the place of each record in the file."""
    records: Sequence[Record] = contents.records
    places: Sequence[int] = range(len(records))
    columns = {heading: groups.unmerged(cells) for heading, cells in columns.items()}
    chosen = groups.chosen_columns(columns, by or [])
    if chosen:
        places, records = zip(*groups.labelled(records, list(chosen.values())), strict=True)
    others = {h: [cells[p] for p in places] for h, cells in columns.items() if h not in chosen}
    # Only a lab's table has columns that we have not written.
    if others and (summary := groups.summary_row(records, others)) is not None:
        raise ValueError(
            f"{lines[places[summary]]}: this row is a total or a mean of others, and no "
            "measurement; delete it"
        )
    if by != []:
        pooling.check_is_one_set(records, others, list(chosen), contents.num_qubits)
    return contents._replace(records=tuple(records))


def _concatenated(contents: Contents) -> Contents:
    """Our tables that a user has stacked are pooled as `Results.concatenate` would pool them."""
    if not all(record.experiment for record in contents.records):
        return contents
    runs.check_alike(parts := runs.stacked_runs(contents.records))
    found = runs.disagreements(parts, contents.num_qubits, contents.uniform_outcomes)
    notes = tuple(dict.fromkeys([*contents.notes, *found]))
    return contents._replace(records=tuple(runs.without_repeats(contents.records)), notes=notes)


def of_text(text: str, num_qubits: int | None, by: list[str] | None) -> Contents:
    """An empty `by` pools on purpose."""
    columns: dict[str, list[str]] = {}
    if is_json := text.lstrip().startswith("{"):
        if by:
            raise ValueError("by= is for a table; saved results have their groups already")
        header = checked_document(parse_json(text), _FORMAT, _VERSION)
        rows = [(f"row {index}", {**header, **row}) for index, row in enumerate(header["rows"])]
    elif saved_csv.is_ours(text):
        rows, columns = saved_csv.read_rows(text)
    else:
        rows, columns = spreadsheet.read_rows(plain_text(text))
    contents = _grouped(of_rows(rows, num_qubits), [place for place, _ in rows], columns, by)
    contents = contents if is_json else _concatenated(contents)
    return contents._replace(notes=without_pooling(contents.notes)) if by == [] else contents
