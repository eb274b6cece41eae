"""Decodes text files as editors and spreadsheets save them."""

import codecs
import unicodedata
from pathlib import Path

MAX_FILE_BYTES = 1 << 27
# A spreadsheet's error, such as #N/A or #DIV/0!, stands for lost data and starts no comment.
COMMENT_HASH = r"#(?!N/A|NV\b|[A-Z/0]{3,}[!?])"

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN_FORMS = {
    **dict.fromkeys([0x2010, 0x2011, 0x2012, 0x2013, 0x2014, 0x2212], "-"),
    **dict.fromkeys([0x2018, 0x2019], "'"),
    **dict.fromkeys([0x201C, 0x201D, 0x201E], '"'),
    **dict.fromkeys([0x0C, 0x1A, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF], ""),
    **dict.fromkeys([0x0D, 0x85, 0x2028, 0x2029], "\n"),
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


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if 3 * data[offset:1000:2].count(0) > len(data[:1000]):
            return encoding
    return "utf-8"


def decode(data: bytes) -> str:
    """The text with plain line ends, spaces, minus signs and quotes."""
    if data.startswith((b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file")):
        raise ValueError(
            "it is a MATLAB file: save the matrix as text with writematrix, or load it in Python "
            "with scipy.io.loadmat"
        )
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        # Code pages differ only outside ASCII, which holds everything that is read as data.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        kind = (
            "a workbook or archive: save it as text"
            if data.startswith(b"PK")
            else "not a text file"
        )
        raise ValueError(f"it is {kind}")
    return unicodedata.normalize("NFKC", text.replace("\r\n", "\n")).translate(_PLAIN_FORMS)


def read_text(path: Path) -> str:
    return decode(read_bytes(path))
