"""Lines of numbers, as alist and MatrixMarket files have them."""

import re
from collections.abc import Iterator

from kerdock._io.text import COMMENT_HASH
from kerdock._support.arguments import show

COMMENT = re.compile(f"(?:{COMMENT_HASH}|%|//).*")
_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?", re.IGNORECASE)


def number_lines(text: str, first_line: int = 1) -> Iterator[tuple[int, list[int]]]:
    """Each line's number and its integers. A title may stand before the first."""
    started = False
    for number, line in enumerate(text.split("\n"), first_line):
        cells = re.findall(r"[^\s,;\"|]+", COMMENT.sub("", line))
        wrong = [c for c in cells if not (_NUMBER.fullmatch(c) and float(c).is_integer())]
        if wrong and (started or not re.search(r"[^\W\d_]{3}", line)):
            raise ValueError(f"line {number}: expected an integer, got {show(wrong[0])}")
        if cells and not wrong:
            started = True
            yield number, [int(float(cell)) for cell in cells]
