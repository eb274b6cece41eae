"""Well-known codes, as stabilizers and, where a paper fixes them, logical operators."""


def _hamming_code(checks: int) -> list[str]:
    """The CSS code whose X and Z checks are both those of a Hamming code."""
    columns, bits = range(1, 1 << checks), range(checks - 1, -1, -1)
    return [
        "".join(axis if column >> bit & 1 else "I" for column in columns)
        for axis in "XZ"
        for bit in bits
    ]


NAMED_CODES: dict[str, tuple[list[str], ...]] = {
    "4-2-2": (["XXXX", "ZZZZ"], ["XXII", "XIXI"], ["IZIZ", "IIZZ"]),
    "5-1-3": (["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"], ["XXXXX"], ["ZZZZZ"]),
    "6-4-2": (
        ["XXXXXX", "ZZZZZZ"],
        ["XXIIII", "XIXIII", "XIIXII", "XIIIXI"],
        ["IZIIIZ", "IIZIIZ", "IIIZIZ", "IIIIZZ"],
    ),
    "steane": (_hamming_code(3), ["X" * 7], ["Z" * 7]),
    "shor": (
        ["I" * first + "ZZ" + "I" * (7 - first) for first in (0, 1, 3, 4, 6, 7)]
        + ["XXXXXXIII", "IIIXXXXXX"],
    ),
    "15-7-3": (_hamming_code(4),),
}
