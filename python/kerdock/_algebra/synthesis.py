"""The choice of a synthesis method."""

from typing import NamedTuple

from kerdock import _core
from kerdock._support.arguments import choice, flag, integer

METHODS = ("auto", "search", "layers", "can", "paper")


class Synthesis(NamedTuple):
    method: str
    beam: int
    free_swaps: bool


class Compiler(NamedTuple):
    """How operations become circuits on `width` qubits: bare, or lifted to a code."""

    options: Synthesis
    width: int
    code: _core.Code | None = None


def synthesis(
    method: object, free_swaps: object, beam: object, num_qubits: int, are_elements: bool
) -> Synthesis:
    """Checks the options, and that the method can serve operations of this size and sort."""
    options = Synthesis(
        choice("method", method, METHODS),
        integer("beam", beam, 1, 2**31),
        flag("free_swaps", free_swaps),
    )
    if options.beam != 1 and options.method not in ("auto", "search"):
        raise ValueError(f"beam is for the methods 'auto' and 'search', got method {method!r}")
    _core.check_synthesis(options, num_qubits, are_elements)
    return options
