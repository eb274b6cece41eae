"""Reads text files as editors and spreadsheets save them, and our own JSON."""

import re
import unicodedata
from pathlib import Path
from typing import Any

from kerdock._support.json_text import parse_json

MAX_FILE_BYTES = 1 << 27
# A spreadsheet's error, such as #N/A or #DIV/0!, stands for lost data and starts no comment.
COMMENT_HASH = r"#(?!N/A|NV\b|[A-Z/0]{3,}[!?])"

# Other code pages differ from the last two only outside ASCII, which holds all that is data.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "latin_1"]
_PLAIN_FORMS = {
    **dict.fromkeys([0x2010, 0x2011, 0x2012, 0x2013, 0x2014, 0x2212], "-"),
    **dict.fromkeys([0x2018, 0x2019], "'"),
    **dict.fromkeys([0x201C, 0x201D, 0x201E], '"'),
    **dict.fromkeys([0x00, 0x0C, 0x1A, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF], ""),
    **dict.fromkeys([0x2028, 0x2029], "\n"),
    # Unicode's own normal form would make 102 of 10².
    **{ord(raised): f"^{digit}" for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}


def read_bytes(path: Path) -> bytes:
    data = bytearray()
    if path.stat().st_size <= MAX_FILE_BYTES:
        # A pipe does not know its size.
        with open(path, "rb") as stream:
            while len(data) <= MAX_FILE_BYTES and (piece := stream.read(1 << 20)):
                data += piece
        if len(data) <= MAX_FILE_BYTES:
            return bytes(data)
    raise ValueError(f"it is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")


def decode(data: bytes) -> str:
    # Its import takes a quarter as long as all of ours.
    from charset_normalizer import from_bytes

    # Tables look like no language. With a sample of one byte, the first encoding that fits wins.
    matches = from_bytes(data, 1, 1, 1e9, cp_isolation=_ENCODINGS, preemptive_behaviour=False)
    if re.search("[\0-\x08]{2}", text := str(matches.best())):
        raise ValueError(
            "it is not a text file: save a workbook or archive as text, and a MATLAB file with "
            "writematrix, or load that with scipy.io.loadmat"
        )
    return text


def plain_text(text: str) -> str:
    """With plain line ends, spaces, minus signs and quotes."""
    text = unicodedata.normalize("NFKC", text.translate(_PLAIN_FORMS))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path) -> str:
    return plain_text(decode(read_bytes(path)))


def read_json(path: Path) -> Any:
    return parse_json(read_bytes(path))
