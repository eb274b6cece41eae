"""Reads a table of length, successes and shots, as spreadsheets save it."""

import re
from decimal import Decimal
from typing import Any

from kerdock._io.lab.csv_table import REQUIRED, Cells, headings, table_rows
from kerdock._support.arguments import show

# The usual names of the column that marks interleaved rows, and the words for each kind in it.
_KIND_COLUMN = re.compile(r"(?:is)?(?:interleav(?:ed?|ing)(?:gate|rb)?|irb)")
_STANDARD = {"standard", "std", "reference", "ref", "baseline", "rb", "srb"}
_INTERLEAVED = {"interleaved", "interleave", "int", "irb"}
_NO = {"", "0", "false", "f", "no", "n", "off", "none", "null", "nan", "n/a", "-", *_STANDARD}
_YES = {"1", "true", "yes", "on", *_INTERLEAVED}
# Other names for a sequence's length. Beside the name "length" itself, only the first count.
_CLIFFORDS = r"(?:n|no|num|numberof)?(?:clifford|cliff|element|rb)s?(?:gates|length|depth|count)?"
_STEPS = r"(?:n|num|numberof)?(?:gate|cycle|layer|step)s|\w*(?:len|length|depth|gatecount)|[lmnx]"
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,' ])\d{3})(?:\1\d{3}){0,9}")
_DECIMAL = re.compile(r"\+?\d{1,40}(?:([.,])\d{0,40})?(?:e[+-]?\d{1,2})?", re.IGNORECASE)


def _may_be_either(cell: str) -> bool:
    """With a comma, only 1,000 is in doubt, as 9,875 could be no count otherwise."""
    return re.fullmatch(r"[1-9]\d{0,2}(?:,000|\.\d{3})", cell) is not None


def _mark_is_decimal(mark: str, name: str, table: list[tuple[int, Cells]]) -> bool | None:
    """What other cells say of the mark in one such as 1.000; None if they say nothing."""
    numbers = [(n, c) for _, cells in table for n in (*REQUIRED, "survival") if (c := cells.get(n))]
    clear = [(n, c) for n, c in numbers if n == "survival" or not _may_be_either(c)]
    decimal = {
        sign
        for n, c in clear
        for sign in ".,"
        if sign in c and (n == "survival" or not _GROUPED.fullmatch(c))
    }
    if decimal:
        return mark in decimal
    if any(mark in cell for _, cell in clear):
        return False
    if mark == ",":
        is_alone = all(column != name for column, _ in clear)
        return None if is_alone and not (name == "shots" and _exceeds(table)) else False
    # A file that parts thousands would have parted these.
    if any(cell.isdecimal() and len(cell) > 3 for _, cell in clear):
        return True if name != "length" else None
    counts = [(cells.get("successes", ""), cells.get("shots", "")) for _, cells in table]
    are_parted = any(_may_be_either(s) and not s.endswith("000") and "." in n for s, n in counts)
    return False if are_parted or _exceeds(table) else None


def _exceeds(table: list[tuple[int, Cells]]) -> bool:
    """Whether there would be more successes than shots, were the mark in the shots decimal."""
    pairs = ((cells.get("successes", ""), cells.get("shots", "")) for _, cells in table)
    exceeds = (s.isdecimal() and _may_be_either(n) and int(s[:30]) > int(n[:-4]) for s, n in pairs)
    return any(exceeds)


def _whole_number(name: str, cell: str, decimal_marks: dict[str, bool | None]) -> int:
    if grouped := _GROUPED.fullmatch(cell):
        is_decimal = decimal_marks[grouped[1]] if _may_be_either(cell) else False
        if is_decimal is None:
            raise ValueError(
                f"{name} {cell!r} is ambiguous: is it {cell.removesuffix(grouped[1] + '000')} or "
                f"{cell.replace(grouped[1], '')}? Write it so"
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


def _fields(line: int, cells: Cells, marks: dict[str, dict[str, bool | None]]) -> dict[str, Any]:
    is_counted = "successes" in cells and "shots" in cells
    needed = REQUIRED if is_counted else ("length", "shots") if cells.get("shots") else ("length",)
    row: dict[str, Any] = {name: _whole_number(name, cells[name], marks[name]) for name in needed}
    if not is_counted:
        row["survival"] = _fraction("survival", cells["survival"])
    if cells.get("gatesperelement"):
        row["gates_per_element"] = _fraction("gates_per_element", cells["gatesperelement"])
    row["id"] = cells.get("id", f"line {line}").removeprefix("'")
    if cells.get("numqubits"):
        row["num_qubits"] = _whole_number("num_qubits", cells["numqubits"], marks["shots"])
    return row


def _check_length(columns: dict[str, list[str]], names: dict[str, str]) -> None:
    is_plain = names["length"].lower() == "length"
    for name, cells in columns.items():
        is_rival = re.fullmatch(_CLIFFORDS if is_plain else f"{_CLIFFORDS}|{_STEPS}", name)
        # pandas numbers the repeated headings of a second table that stands beside the first.
        is_again = re.fullmatch(r"length\d+", name)
        if is_again or (is_rival and len(set(cells)) > 2 and cells != columns["length"]):
            raise ValueError(
                f"two columns could be the length, {show(names['length'])} and "
                f"{show(names[name])}: keep only the one that counts random elements, as length"
            )


def _kind_column(columns: dict[str, list[str]]) -> str | None:
    """The column that marks interleaved rows, by its name or else by its words."""
    if named := sorted(filter(_KIND_COLUMN.fullmatch, columns), key=lambda name: "gate" in name):
        return named[0]
    for name, cells in columns.items():
        words = set(map(str.lower, cells))
        if words & _INTERLEAVED and words <= {"", *_STANDARD, *_INTERLEAVED}:
            return name
    return None


def _word(cell: str) -> str:
    number = re.fullmatch(r"([01])(?:[.,]0*)?(?:e[+-]?0+)?", cell.lower())
    return number[1] if number else cell.lower()


def is_truth(cell: str) -> bool:
    return _word(cell) in _NO or _word(cell) in _YES


def _is_interleaved(cell: str, words: set[str]) -> bool:
    """A gate's name marks a row too, unless other rows say true: then it may be a slip."""
    if is_truth(cell):
        return _word(cell) in _YES
    if cell[0].isalpha() and words.isdisjoint(_YES) and not words.isdisjoint(_NO):
        return True
    raise ValueError(f"interleaved must be true or false, got {show(cell)}")


def read_rows(text: str) -> tuple[list[tuple[str, dict[str, Any]]], dict[str, list[str]]]:
    """Each row's place in the file and its fields, and by heading each column that is no count."""
    table, names, rows = list(table_rows(text)), headings(text), []
    columns = {name: [cells[name] for _, cells in table] for name in names}
    _check_length(columns, names)
    marks = {
        name: {mark: _mark_is_decimal(mark, name, table) for mark in ".,"} for name in REQUIRED
    }
    kinds = columns[kind] if (kind := _kind_column(columns)) else [""] * len(table)
    words = set(map(str.lower, kinds))
    for (line, cells), word in zip(table, kinds, strict=True):
        try:
            row = _fields(line, cells, marks) | {"interleaved": _is_interleaved(word, words)}
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from None
        rows.append((f"line {line}", row))
    return rows, {
        names[n]: cells for n, cells in columns.items() if n not in (*REQUIRED, "survival")
    }
