"""Makes Stim's tableaux, with as little time as can be spent outside Stim."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from kerdock._support.extras import require

# A buffer for a packed tableau, and the call that gives Stim views of it.
_Call = tuple[memoryview, Callable[[], Any]]

_NAMES = ("x2x", "x2z", "z2x", "z2z", "x_signs", "z_signs")
_MAX_REUSED_QUBITS = 64

# On few qubits, making six arrays takes half as long as Stim does, so they are kept by their size.
_idle: dict[int, _Call] = {}


def _blank(m: int) -> _Call:
    buffer = bytearray((4 * m + 2) * -(-m // 8))
    rows = np.frombuffer(buffer, np.uint8).reshape(4 * m + 2, -1)
    arrays = dict(zip(_NAMES, [*rows[:-2].reshape(4, m, -1), *rows[-2:]], strict=True))
    return memoryview(buffer), functools.partial(require("stim").Tableau.from_numpy, **arrays)


def stim_tableau(m: int, packed: bytes) -> Any:
    # Taking it out is one step, so no other thread can fill the buffer meanwhile.
    buffer, make = call = _idle.pop(m, None) or _blank(m)
    buffer[:] = packed
    tableau = make()
    if m <= _MAX_REUSED_QUBITS:
        _idle[m] = call
    return tableau
