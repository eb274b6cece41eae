"""Reads the edges of a coupling map from JSON or from two columns."""

import json
import re
from typing import Any

from kerdock._io.files import PathLike, as_path, reading
from kerdock._io.text import COMMENT_HASH, read_text
from kerdock._support.arguments import show

# As in a backend's configuration, and in networkx's node-link data.
_KEYS = ("coupling_map", "edges", "links")
_QUBIT = re.compile(r"(\d{1,9})(?:\.0*)?|\d\.\d+e\+0\d", re.ASCII | re.IGNORECASE)
_COMMENT = re.compile(f"(?:{COMMENT_HASH}|//|%).*")
_SEPARATORS = re.compile(r"""[\s,;|"'()\[\]]+|<?-+>?""")


def _of_json(document: Any) -> list[Any]:
    if isinstance(document, dict):
        document = next((document[key] for key in _KEYS if key in document), None)
    if not isinstance(document, list):
        raise ValueError(f"it must be a list of pairs, or hold one under {' or '.join(_KEYS)}")
    pairs = [[e["source"], e["target"]] if isinstance(e, dict) else e for e in document]
    for pair in pairs:
        if not isinstance(pair, list) or list(map(type, pair)) != [int, int]:
            raise ValueError(f"an edge is two qubit numbers, got {show(pair)}")
    return pairs


def _qubit(cell: str) -> int | None:
    return int(float(cell)) if _QUBIT.fullmatch(cell) and float(cell).is_integer() else None


def _of_columns(text: str) -> list[Any]:
    pairs: list[Any] = []
    for number, line in enumerate(text.split("\n"), 1):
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
            if not qubits or (is_heading and not is_row):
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
            pairs = _of_json(json.loads(text))
        else:
            pairs = _of_columns(text)
        if not pairs:
            raise ValueError("it holds no pair of qubit numbers")
        return pairs
