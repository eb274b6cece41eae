"""Rows of dicts as aligned text, CSV or JSON."""

import csv
import io
from collections.abc import Mapping, Sequence

from kerdock._io.files import json_document

Row = Mapping[str, object]

# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def _inert(value: object) -> object:
    return "'" + value if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def csv_text(rows: Sequence[Row], version: int) -> str:
    """With the version of the format in a last column."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow([*(rows[0] if rows else ()), "version"])
    writer.writerows([*map(_inert, row.values()), version] for row in rows)
    return out.getvalue()


def aligned_text(rows: Sequence[Row]) -> str:
    lines = [list(row) for row in rows[:1]] + [
        [str(value) for value in row.values()] for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "".join("  ".join(map(str.rjust, line, widths)) + "\n" for line in lines)


def rows_text(rows: Sequence[Row], form: str, name: str, version: int = 1) -> str:
    """As "table", "csv" or "json". `name` and `version` identify the saved format."""
    if form == "json":
        return json_document(name, version, rows=rows)
    return csv_text(rows, version) if form == "csv" else aligned_text(rows)
