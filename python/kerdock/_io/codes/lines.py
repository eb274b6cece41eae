"""Splits a text file into lines of data, labels and prose, and tells which kind each is."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from kerdock._io.codes.numbers import COMMENT

_FILLER = " \t,;\"'[](){}|&*\\"
_BRACKETS = re.compile(r"([\[\]])")
# Every repetition that could be tried again from each of its characters is bounded.
_WRAPPERS = re.compile(
    r"\b(?:\w{1,20}\.){0,4}(?:array|matrix|PauliString|Pauli)\("
    r"|,?\s?(?:dtype|shape)=(?:\([^()]{0,40}\)|[\w.]+)"
)
_LABEL = re.compile(
    r"[\s\"'{]*([^\W\d][\w{} ]{0,80})[\"']?\s?(?::=|[:=])|\s?\d{1,9}[.):]\s(?=[-+_A-Za-z])"
)
_CHECK_LABEL = re.compile(
    r"\W*(?:h_?([xz])|([xz])[ -](?:type|checks?|stabili[sz]ers?)\b[\w ]{0,80})\W*", re.IGNORECASE
)
_LOGICAL = re.compile(
    r"(?<![a-z])(?:logical|encoded|log\.)[ _-]?(?:[xyz](?![a-z])|op|pauli|gen|obs)|\blogicals"
    r"|^\W*(?:logical(?: qubit)?|observables?|[xz][ _-]?(?:l|bar)|(?:l_?|bar\W)[xz]|[xz]\u0304)"
    r"[\W\d_]*$|\b[xz][ _-]logical",
    re.IGNORECASE,
)
# A remark heads no logical operators if it says that they are absent, or spells them out itself.
_NO_HEADING = re.compile(
    r"(?i:\bno |without|omit|exclud|not (?:list|incl)|another|elsewhere|separate)"
    r"|[IXYZ_]{3}|[XZ]\d+ ?[XZ]\d|[01]{6}"
)
_BIT_CELL = re.compile(r"([01])(?:\.0*)?(?:e[+-]?0+)?|([01]+)", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r" ?\"?[01],0+\"? ?(?:[;\t] ?\"?[01],0+\"? ?)+[;\t]?")
_BLANKS = re.compile(r"\s{2,}")
_SPACES = str.maketrans({**dict.fromkeys(",;\"'(){}&\\", " "), "|": " | "})
_TRUTH = {"true": "1", "false": "0"}


class Line(NamedTuple):
    """A line, or one bracketed row of it.

    `kind` is "bits", "dense" or "sparse" for data; "blank"; "hx" or "hz" for a label; "end" for
    the close of a nested matrix; or "other".
    """

    number: int
    kind: str
    text: str = ""


def _bit_text(text: str) -> str | None:
    """The row as groups of digits, with | kept."""
    cells, digits = text.translate(_SPACES).split(), {"|": "|"}
    # A long row has few different cells.
    for cell in set(cells) - {"|"}:
        match = _BIT_CELL.fullmatch(_TRUTH.get(cell.lower(), cell))
        if not match:
            return None
        digits[cell] = match[1] or match[2]
    row = " ".join(map(digits.__getitem__, cells)).strip("| ")
    # Bars between all cells are a table's rules, not the middle of [X | Z].
    return row if row.count("|") <= 1 else row.replace("|", " ")


def _classify(number: int, text: str) -> Iterator[Line]:
    if not text.strip(_FILLER):
        return
    if _DECIMAL_COMMA.fullmatch(text):
        text = text.replace(",", ".")
    # Semicolons between rows of several cells are MATLAB's.
    parts = text.split(";") if re.search(r"\w[ ,\t]+\w", text) else [text]
    rows = [_bit_text(part) for part in parts if part.strip(_FILLER)]
    if all(rows):
        yield from (Line(number, "bits", row) for row in rows if row)
        return
    plain = re.sub(r"[\"'(){}]", "", re.sub(r"\\otimes|[*&\\\u2297\u00b7\u22c5]", " ", text))
    cells = [cell.strip() for cell in re.split(r"[,;|]", plain) if cell.strip()]
    # Commas may part generators, or the factors of one.
    several = any(len(re.findall(r"[A-Za-z]|_(?!\d)", cell)) > 1 for cell in cells)
    for cell in cells if several else [" ".join(cells)]:
        cell = re.sub(r"^([+-])\s*1?\s+(?=\D)|^([+-])1(?=[A-Za-z_])", r"\1\2", cell)
        imaginary = re.match(r"[+-]?i\s*[IXYZ_]*[IXYZ]", cell)
        if (
            re.fullmatch(r"[+-]?[IXYZ_\s]*[IXYZ_](?:\s+[+-][IXYZ_]+)*", cell.upper())
            and not imaginary
        ):
            yield Line(number, "dense", cell.upper())
        elif re.fullmatch(r"[+-]?(?:\s*[IXYZ]_?\d+)+", cell.upper()):
            yield Line(number, "sparse", cell.upper())
        else:
            yield Line(number, "other", text.strip())
            return


def _without_label(number: int, line: str) -> tuple[str, Line | None]:
    """The line after a prefix such as "S1 =", and what that prefix says."""
    prefix = _LABEL.match(line)
    label, rest = (prefix[1] or "", line[prefix.end() :]) if prefix else (line, "")
    if check := _CHECK_LABEL.fullmatch(label):
        return rest, Line(number, "h" + (check[1] or check[2]).lower())
    is_logical = "logical" in label.lower() or _LOGICAL.search(label)
    if prefix and is_logical and not rest.strip(" \t").isdigit():
        raise ValueError(
            f"line {number}: a file holds stabilizers only; pass logicals to StabilizerCode"
        )
    if (
        prefix
        and re.fullmatch(r"\s*\d{1,4}\b.{0,40}", rest)
        and not re.search(r"[01]\D*[01]\D*[01]", rest)
    ):
        return "", Line(number, "other", line.strip())
    return rest if prefix else line, None


def refuse_logicals(text: str, data: list[Line]) -> None:
    """A comment or title may say that the rows beside or under it are no stabilizers."""
    lines, rows = text.split("\n")[: data[-1].number], {line.number for line in data}
    above = max((n for n in range(1, data[0].number) if re.search(r"\w", lines[n - 1])), default=1)
    for number, raw in enumerate(lines[above - 1 :], above):
        words = ("".join(COMMENT.findall(raw)) if number in rows else raw)[:200]
        if _LOGICAL.search(words) and not _NO_HEADING.search(words):
            raise ValueError(
                f"line {number} speaks of logical operators, and a file holds stabilizers only; "
                "pass logicals to StabilizerCode, or if these are stabilizers, remove that remark"
            )


def split_lines(text: str) -> Iterator[Line]:
    """Inside nested brackets a row ends with its bracket, and elsewhere with its line."""
    depth, row, row_start, nested = 0, "", 0, False
    for number, raw in enumerate(text.split("\n"), 1):
        if not raw.strip(' \t,;"'):
            if not depth:
                yield Line(number, "blank")
            continue
        if not depth and not raw.strip("01, "):
            # The rows of a large matrix need none of what follows.
            yield from _classify(number, raw)
            continue
        tidy = _BLANKS.sub(lambda run: "\t" if "\t" in run[0] else " ", COMMENT.sub("", raw))
        line, label = _without_label(number, tidy)
        if label:
            yield label
        line = _WRAPPERS.sub("", line) if "(" in line or "=" in line else line
        # A title such as "The [[5,1,3]] code" has brackets that are not a matrix's.
        if (
            not depth
            and re.search(r"\[\[\s*\d+\s*,\s*\d+\s*(?:,\s*\d+\s*)?\]\]", line)
            and re.search(r"[2-9]|\d\d", line)
        ):
            yield Line(number, "other", raw.strip())
            continue
        for piece in _BRACKETS.split(line):
            if piece not in ("[", "]"):
                row_start = number if not row or row.isspace() else row_start
                row += piece + " "
                continue
            yield from _classify(row_start, row)
            row, depth = "", depth + (1 if piece == "[" else -1)
            if depth < 0:
                raise ValueError(f"line {number}: a bracket closes that was never opened")
            if nested and piece == "]" and depth == 0:
                yield Line(number, "end")
            nested = depth > 0 and (nested or depth > 1)
        if depth < 2:
            yield from _classify(row_start, row)
            row = ""
    if depth:
        raise ValueError("a bracket is never closed; the file may be cut short")
