"""Finds the header and the rows of a lab's table. No line that holds data is ever passed over."""

import csv
import re
from collections.abc import Iterator
from typing import Any

from kerdock._io.text import COMMENT_HASH

REQUIRED = ("length", "successes", "shots")
_SYNONYMS = {
    "length": ("lengths", "sequencelength", "seqlength", "depth"),
    "successes": ("success", "successcount", "successcounts", "numsuccesses"),
    "survival": (
        "survivalprobability",
        "survivalrate",
        "probability",
        "successprobability",
        "successrate",
        "prob",
        "psurvival",
    ),
    "shots": ("numshots", "nshots", "totalshots", "totalcounts", "trials"),
}
_COLUMNS = {synonym: name for name, synonyms in _SYNONYMS.items() for synonym in synonyms}
_NUMBER = re.compile(r"#? ?[+-]?[\d.,][\d.,' ]{0,40}(?:e[+-]?\d{1,3})? ?%?", re.IGNORECASE)
# The column that each row gains for its table, and that for its rows between blanks or comments.
TABLE, BLOCK = "table", "block"
_SUBJECT = re.compile(
    r"(?i:\b(?:qubits?|pair|q)\W{0,3}q?(\d+)|(?:device|chip|backend)\W{1,3}(\w+))"
)
_TITLE_LINES = 100
# A quoted note may run over this many lines.
_NOTE_LINES = 20

Cells = dict[str, str]


def column_name(heading: str) -> str:
    name = re.sub(r"\([^()]*\)|[\W_]", "", heading[:200].lower())
    return _COLUMNS.get(name, name)


def _split(text: str, delimiter: str, quoted: bool = True) -> list[str]:
    text = text.replace("\n", " ")
    if delimiter == " ":
        text = text.replace("\t", " ").strip()
    # A cell of raw shots may be larger than the reader allows by default.
    limit = csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    quoting: Any = csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE
    try:
        (cells,) = csv.reader([text], delimiter=delimiter, skipinitialspace=True, quoting=quoting)
    finally:
        csv.field_size_limit(limit)
    return [cell.strip() if quoted else cell.strip().strip('"') for cell in cells]


def _find_header(lines: list[str]) -> tuple[str, int, list[str]]:
    """The delimiter, index and column names. A title may stand above."""
    nearest: list[str] = []
    for delimiter in ",;\t| ":
        for index, line in enumerate(lines[:_TITLE_LINES]):
            # numpy writes its header as a comment.
            cells = _split(line.removeprefix("# ") if delimiter == " " else line, delimiter)
            names = list(map(column_name, cells))
            found = [name for name in REQUIRED if name in names]
            is_whole = len(found) == len(REQUIRED) or {"length", "survival"} <= set(names)
            # Split at spaces, a sentence could pass for a header.
            if is_whole and not (delimiter == " " and re.search("[,;]", line)):
                if repeated := [name for name in _SYNONYMS if names.count(name) > 1]:
                    raise ValueError(f"line {index + 1}: two columns could be the {repeated[0]}")
                return delimiter, index, names
            nearest = max(nearest, found, key=len)
    missing = ", ".join(name for name in REQUIRED if name not in nearest)
    raise ValueError(
        "it needs a header with length, successes and shots, or length and survival; found no "
        f"column for {missing}"
    )


class _Table:
    def __init__(self, text: str) -> None:
        self.lines = text.split("\n")
        self.delimiter, self.header, self.names = _find_header(self.lines)

    def holds_data(self, line: str) -> bool:
        """Whether two of the cells that we read are numbers, however its quotes are taken."""
        for quoted in True, False:
            cells = zip(self.names, _split(line, self.delimiter, quoted), strict=False)
            if sum(name in _SYNONYMS and bool(_NUMBER.fullmatch(cell)) for name, cell in cells) > 1:
                return True
        return False

    def record(self, index: int) -> tuple[list[str], int]:
        """The cells of the row that starts on this line, and the number of lines that it takes."""
        line = self.lines[index]
        cells = _split(line, self.delimiter)
        if '"' not in line:
            return cells, 1
        if line.count('"') % 2:
            # The quote opens a note of several lines, unless that would swallow a row of data.
            for end, later in enumerate(self.lines[index + 1 : index + _NOTE_LINES], index + 2):
                # The note's last line may hold the numbers, if the note comes before them.
                if later.count('"') % 2 and not (self.holds_data(later) and self.holds_data(line)):
                    return _split("\n".join(self.lines[index:end]), self.delimiter), end - index
                if self.holds_data(later):
                    break
        # Otherwise it is a ditto mark, an inch or a stray, and two of those may hide a delimiter.
        literal = _split(line, self.delimiter, quoted=False)
        is_literal = len(cells) < len(literal) == len(self.names) and (
            line.count('"') % 2 or not all(map(str.strip, literal))
        )
        return literal if is_literal else cells, 1


def headings(text: str) -> dict[str, str]:
    """By column name, its heading as it is written."""
    table = _Table(text)
    cells = _split(table.lines[table.header].removeprefix("# "), table.delimiter)
    return {TABLE: TABLE, BLOCK: BLOCK} | dict(zip(table.names, cells, strict=False))


def table_rows(text: str) -> Iterator[tuple[int, Cells]]:
    """Each row's line, and its cells by column name."""
    table = _Table(text)
    names, index = table.names, table.header + 1
    for number, line in enumerate(table.lines[: table.header], 1):
        if table.holds_data(line):
            raise ValueError(f"line {number}: a row of data stands above the header")
    starts: Cells = {}
    subject = _SUBJECT.findall(" ".join(table.lines[: table.header]))[:1]
    while index < len(table.lines):
        (cells, taken), number = table.record(index), index + 1
        index += taken
        line, first = table.lines[number - 1], "".join(cells[:1])
        is_header = not first.isdigit() and set(map(column_name, cells)) >= set(names) - {""}
        is_marked = re.match(COMMENT_HASH, first)
        if is_header or not any(cells) or (is_marked and not table.holds_data(line)):
            if is_header and [*filter(None, map(column_name, cells))] != [*filter(None, names)]:
                raise ValueError(f"line {number}: a second table starts, with other columns")
            # A comment starts a table if it names another qubit or device than the last one did.
            named = _SUBJECT.findall(line)[:1] or subject
            starts, subject = {} if is_header or named != subject else starts, named
            starts.pop(BLOCK, None)
            continue
        if is_marked and names[0] in _SYNONYMS:
            raise ValueError(f"line {number}: it holds data but starts with #; remove one of them")
        if any(cells[len(names) :]):
            raise ValueError(
                f"line {number}: it has {len(cells)} cells, and the header has {len(names)}"
            )
        starts = dict.fromkeys((TABLE, BLOCK), f"line {number}") | starts
        yield number, starts | dict(zip(names, cells + [""] * len(names), strict=False))
