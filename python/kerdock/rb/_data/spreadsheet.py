"""Reads a table of length, successes and shots, as spreadsheets save it."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from kerdock._support.arguments import show
from kerdock.rb._data.csv_table import REQUIRED, Cells, column_name, table_rows

_TRUTH = {"": False, "0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,' ])\d{3})(?:\1\d{3}){0,9}")
_DECIMAL = re.compile(r"\+?\d{1,40}(?:([.,])\d{0,40})?(?:e[+-]?\d{1,2})?", re.IGNORECASE)


def _may_be_either(cell: str) -> bool:
    return re.fullmatch(r"[1-9]\d{0,2}[.,]000", cell) is not None


def _mark_is_decimal(mark: str, name: str, table: list[tuple[int, Cells]]) -> bool | None:
    """What other cells say of the mark in one such as 1.000; None if they say nothing."""
    columns = ("length",) if name == "length" else ("successes", "shots")
    clear = [
        (n, c)
        for _, cells in table
        for n in columns
        if (c := cells.get(n)) and not _may_be_either(c)
    ]
    if any(mark in cell and not _GROUPED.fullmatch(cell) for _, cell in clear):
        return True
    if any(column == name or mark in cell for column, cell in clear):
        return False
    # More successes than shots settle it too.
    pairs = ((cells.get("successes", ""), cells.get("shots", "")) for _, cells in table)
    exceeds = (s.isdecimal() and _may_be_either(n) and int(s[:30]) > int(n[:-4]) for s, n in pairs)
    return False if name == "shots" and any(exceeds) else None


def _whole_number(name: str, cell: str, decimal_marks: dict[str, bool | None]) -> int:
    if grouped := _GROUPED.fullmatch(cell):
        is_decimal = decimal_marks[grouped[1]] if _may_be_either(cell) else False
        if is_decimal is None:
            raise ValueError(
                f"{name} {cell!r} is ambiguous: is it {cell[:-4]} or {cell[:-4]}000? Write it so"
            )
        if not is_decimal:
            return int(cell.replace(grouped[1], ""))
    if _DECIMAL.fullmatch(cell) and (value := Decimal(cell.replace(",", "."))) == int(value):
        return int(value)
    raise ValueError(f"{name} must be a whole number, at least 0; got {show(cell)}")


def _fraction(name: str, cell: str) -> float:
    number = cell.removesuffix("%").strip().replace(",", ".")
    if not re.fullmatch(r"\+?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?", number, re.IGNORECASE):
        raise ValueError(f"{name} must be a number, got {show(cell)}")
    return float(number) / (100 if cell.endswith("%") else 1)


def _truth(name: str, cell: str) -> bool:
    if cell.lower() not in _TRUTH:
        raise ValueError(f"{name} must be true or false, got {show(cell)}")
    return _TRUTH[cell.lower()]


def _fields(line: int, cells: Cells, marks: dict[str, dict[str, bool | None]]) -> dict[str, Any]:
    is_counted = (
        "successes" in cells
        and "shots" in cells
        and not (cells.get("survival") and "uniformoutcomes" in cells)
    )
    needed = REQUIRED if is_counted else ("length", "shots") if cells.get("shots") else ("length",)
    row: dict[str, Any] = {name: _whole_number(name, cells[name], marks[name]) for name in needed}
    if not is_counted:
        row["survival"] = _fraction("survival", cells["survival"])
    if cells.get("gatesperelement"):
        row["gates_per_element"] = _fraction("gates_per_element", cells["gatesperelement"])
    if "uniformoutcomes" in cells and cells.get("warnings"):
        row["warnings"] = cells["warnings"].split(" | ")
    row["id"] = cells.get("id", f"line {line}").removeprefix("'")
    for name in "interleaved", "uniform_outcomes":
        row[name] = _truth(name, cells.get(column_name(name), ""))
    for name in "num_qubits", "clean_successes", "clean_shots", "corrected_successes", "version":
        # A lab may have a column named version of its own.
        if cells.get(column_name(name)) and (name != "version" or "uniformoutcomes" in cells):
            row[name] = _whole_number(name, cells[column_name(name)], marks["shots"])
    counts = re.findall(r"s([01]*):(\d{1,30})", cells.get("syndromes", ""))
    return {**row, "syndromes": {syndrome: int(count) for syndrome, count in counts}}


def read_rows(text: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row's place in the file, and its fields."""
    table = list(table_rows(text))
    marks = {
        name: {mark: _mark_is_decimal(mark, name, table) for mark in ".,"} for name in REQUIRED
    }
    for line, cells in table:
        try:
            yield f"line {line}", _fields(line, cells, marks)
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from None
