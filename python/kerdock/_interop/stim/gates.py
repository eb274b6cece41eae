"""What Stim's gates do, under their names."""

import functools
from typing import Any

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop.program import Operation, Role
from kerdock._interop.standard import QUARTER, Letter, codes_of_tableau
from kerdock._support.arguments import comes_from, qubit_count
from kerdock._support.extras import require

_SAME_NAME = ("X", "Y", "Z", "H", "S", "CX", "CY", "CZ", "SWAP", "ISWAP")
# Stim's gates that are one standard gate of Qiskit, with its angles.
QISKIT_OF_STIM: dict[str, Letter] = {
    **{name: (name.lower(), ()) for name in _SAME_NAME},
    "I": ("id", ()), "S_DAG": ("sdg", ()), "SQRT_X": ("sx", ()), "SQRT_X_DAG": ("sxdg", ()),
    "SWAPCX": ("dcx", ()), "TICK": ("barrier", ()),
    **{f"SQRT_{axes}": (f"r{axes.lower()}", (QUARTER,)) for axes in ("Y", "XX", "YY", "ZZ")},
    **{f"SQRT_{axes}_DAG": (f"r{axes.lower()}", (-QUARTER,)) for axes in ("Y", "XX", "YY", "ZZ")},
}  # fmt: skip


def parse(text: str) -> Any:
    # Without a last line end, Stim reads an unclosed [ for ever.
    return require("stim").Circuit(text + "\n")


def parse_bytes(data: bytes) -> Any:
    """Comments may be in any code page."""
    return parse(data.decode("utf-8-sig", "replace"))


def read_tableau(value: Any) -> _core.Tableau | None:
    """None if it is not a Stim tableau."""
    if not comes_from(value, "stim", "Tableau"):
        return None
    m = qubit_count(len(value), "the number of qubits")
    return _core.Tableau(m, b"".join(array.tobytes() for array in value.to_numpy(bit_packed=True)))


@functools.lru_cache(maxsize=1024)
def gate(name: str, size: int) -> Operation:
    """A unitary gate on qubits 0, 1, ... The name of an SPP has its product in it."""
    qubits = tuple(range(size))
    if name in _gates.KINDS:
        codes: tuple[int, ...] = (_gates.code(name, qubits),)
    else:
        text = name if " " in name else " ".join([name, *map(str, qubits)])
        codes = codes_of_tableau(
            read_tableau(parse(text).to_tableau()) or _core.Tableau.identity(1)
        )
    parts = (gate(part, len(at)).on(at) for part, at in map(_gates.decode, codes) if size > 2)
    standard, angles = QISKIT_OF_STIM.get(name, ("", ()))
    op = Operation(qubits, None, Role.CLIFFORD, codes, name=standard, params=angles, stim=name)
    return op._replace(parts=tuple(parts))


def spell(letter: Letter) -> list[Operation]:
    return [gate(letter[0], 1 + (_gates.KINDS[letter[0]] >= _gates.FIRST_TWO_QUBIT_KIND))]
