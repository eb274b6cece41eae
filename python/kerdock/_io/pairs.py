"""Reads the edges of a coupling map from JSON or from a table."""

import re
from typing import Any

from kerdock._io.files import PathLike, as_path, reading
from kerdock._io.text import COMMENT_HASH, read_text
from kerdock._support.arguments import show
from kerdock._support.json_text import parse_json

# As in a backend's configuration, networkx's node-link data, and the files of tket, Rigetti, IQM
# and Braket.
_KEYS = (
    "coupling_map",
    "edges",
    "links",
    "qubit_connectivity",
    "connectivityGraph",
    "connectivity",
    "architecture",
    "quantum_architecture",
)
_LABEL = re.compile(r"([A-Za-z_$]{1,9})\d{1,9}")
# The heading of a column that holds no qubit.
_OTHER_COLUMN = re.compile(
    r"^$|^(?:index|id|#|no\.?|edge|unnamed.*)$|err|fid|weight|len|time|dur|gate|note|remark|comment",
    re.IGNORECASE,
)
_QUBIT = re.compile(r"(\d{1,9})(?:\.0*)?|\d\.\d+e\+0\d", re.ASCII | re.IGNORECASE)
_MIXED = "it names some qubits by number and others by label"
_COMMENT = re.compile(f"(?:{COMMENT_HASH}|//|%).*")
# A quoted note that runs over several lines, none of which starts as a row does.
_NOTE = re.compile(r'(?m)(?<![^,;\t\n])"[^",;\t\n][^"\n]*(?:\n(?!\w*\d\W+\w*\d\b)[^"\n]*){1,20}"')
_SEPARATORS = re.compile(r"""[\s,;|"'()\[\]]+|<?-+>?""")


def _node(value: Any) -> Any:
    """tket writes a register's name and a list of indices, and others may write a grid's cell."""
    if isinstance(value, list) and len(value) == 2 and isinstance(value[1], list):
        value = value[1][0] if len(value[1]) == 1 else value[1]
    if isinstance(value, list) and value and set(map(type, value)) == {int}:
        return tuple(value)
    is_whole = type(value) is int or (type(value) is float and value.is_integer())
    return value if is_whole or (isinstance(value, str) and value) else None


def _of_json(document: Any) -> list[Any]:
    while isinstance(document, dict) and (
        key := next((key for key in _KEYS if key in document), None)
    ):
        document = document[key]
        if key == "connectivityGraph":
            document = [[a, b] for a, others in document.items() for b in others]
    if not isinstance(document, list):
        raise ValueError(f"it must be a list of pairs, or hold one under {' or '.join(_KEYS[:4])}")
    pairs = []
    for edge in document:
        if isinstance(edge, dict):
            if edge.get("dead") is True:
                continue
            edge = edge.get("node_ids") or edge.get("link") or [edge["source"], edge["target"]]
        if not isinstance(edge, list) or len(edge) != 2 or None in (pair := list(map(_node, edge))):
            raise ValueError(f"an edge is two qubit numbers or labels, got {show(edge)}")
        pairs.append(pair)
    # One cell such as "n/a" would otherwise make labels of all the numbers.
    if len({bool(_QUBIT.fullmatch(str(end).lstrip("-"))) for pair in pairs for end in pair}) > 1:
        raise ValueError(_MIXED)
    return pairs


def _qubit(cell: str) -> int | None:
    return int(float(cell)) if _QUBIT.fullmatch(cell) and float(cell).is_integer() else None


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip(" \t\"'") for cell in line.split(delimiter)]


def _two_columns(lines: list[str]) -> list[str]:
    """Leaves out the columns whose headings show that they hold no qubits, such as an error."""
    for top, line in enumerate(lines[:50]):
        for delimiter in ";\t,":
            names = _cells(line, delimiter)
            kept = [
                place for place, name in enumerate(names) if not _OTHER_COLUMN.search(name[:99])
            ]
            if (
                len(names) > len(kept) == 2
                and not any(_QUBIT.fullmatch(name) for name in names)
                and sum(map(bool, names)) + (not names[0]) > 2
            ):
                rows = (_cells(_COMMENT.sub("", row), delimiter) for row in lines[top + 1 :])
                return [""] * (top + 1) + [
                    ",".join([row[place] for place in kept] if len(row) > kept[1] else row)
                    for row in rows
                ]
    return lines


def _of_labels(lines: list[str]) -> list[Any]:
    """Rows such as Q0,Q1, if the last is one. Rows at the top with other prefixes are headings."""
    rows = [[cell for cell in _SEPARATORS.split(_COMMENT.sub("", line)) if cell] for line in lines]
    prefixes = [
        [match[1] if (match := _LABEL.fullmatch(cell)) else None for cell in row] for row in rows
    ]
    last = next((row_prefixes for row_prefixes in reversed(prefixes) if row_prefixes), [None])
    if len(last) != 2 or None in last:
        return []
    first = next(
        index
        for index, row_prefixes in enumerate(prefixes)
        if set(row_prefixes) & set(last) and len(row_prefixes) <= 2
    )
    for index in range(first, len(rows)):
        if rows[index] and (len(rows[index]) != 2 or None in prefixes[index]):
            raise ValueError(
                f"line {index + 1}: expected two qubit labels, got {show(lines[index].strip())}"
            )
    if any(len(row) == 2 and None not in map(_qubit, row) for row in rows[:first]):
        raise ValueError(_MIXED)
    return [row for row in rows[first:] if row]


def _of_numbers(lines: list[str]) -> list[Any]:
    pairs: list[Any] = []
    for number, line in enumerate(lines, 1):
        # networkx ends each line of an edge list with the edge's data.
        content = _COMMENT.sub("", line).partition("{")[0]
        is_negative = re.search(r"(?:^|[\s,;(\[])-\d", content)
        # Printed from Python, a line may hold several pairs in brackets.
        for part in re.split(r"[)\]]", content):
            qubits = [_qubit(cell) for cell in _SEPARATORS.split(part) if cell]
            is_heading = not pairs and (set(qubits) == {None} or re.search(r"[^\W\d]{3}", part))
            # A first row such as "nan,1" is a damaged pair, and skipping it would lose an edge.
            cells = re.split(r"[,;\t]", part.strip())
            is_row = len(cells) > 1 and any(cells[end].strip().isdecimal() for end in (0, -1))
            is_title = not pairs and sum(cell.strip().isdecimal() for cell in cells) < 2
            is_prose = is_title and re.search(r"[^\W\d]{3}\W+\w+ \w|^\W*\d{4}-\d\d-\d\d", part)
            if not qubits or is_prose or (is_heading and not is_row):
                continue
            if len(qubits) != 2 or None in qubits or is_negative:
                raise ValueError(
                    f"line {number}: expected two qubit numbers, got {show(line.strip())}"
                )
            pairs.append(qubits)
    return pairs


def read_pairs(path: PathLike) -> list[Any]:
    file = as_path(path)
    with reading(file, "a coupling map"):
        text = read_text(file)
        if re.match(r"\s*(?:\{|\[\s*[\[{])", text):
            pairs = _of_json(parse_json(text))
        else:
            lines = _two_columns(
                _NOTE.sub(lambda note: note[0].replace("\n", " "), text).split("\n")
            )
            pairs = _of_labels(lines) or _of_numbers(lines)
        if not pairs:
            raise ValueError("it holds no pair of qubit numbers")
        return pairs
