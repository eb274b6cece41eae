"""The choice of a synthesis method."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from kerdock import _core
from kerdock._interop.device import Device
from kerdock._interop.maps import CouplingLike
from kerdock._support.arguments import choice, flag, integer
from kerdock._synthesis.coupling import Coupling, InUse, as_coupling, native_map

# Raise a method's number whenever its circuits change, so that no sweep mixes old and new ones.
REVISIONS = {"auto": 6, "search": 4, "layers": 4, "can": 1, "paper": 1}
METHODS = tuple(REVISIONS)
OBJECTIVES = ("gates", "depth")


class Synthesis(NamedTuple):
    """The core reads these fields by name."""

    method: str = "auto"
    beam: int = 1
    free_swaps: bool = False
    coupling: Coupling | None = None
    minimize: str = "gates"

    @property
    def native_map(self) -> _core.CouplingMap | None:
        return None if self.coupling is None else native_map(self.coupling)


class Compiler(NamedTuple):
    """How operations become circuits on `width` qubits: bare, or lifted to a code."""

    options: Synthesis
    width: int
    code: _core.Code | None = None


class Request(NamedTuple):
    """The options as a user passed them."""

    method: object = "auto"
    free_swaps: object = False
    beam: object = 1
    coupling_map: CouplingLike = None
    minimize: object = "gates"
    in_use: InUse = None

    def checked(self, num_qubits: int, are_elements: bool, width: int | None = None) -> Synthesis:
        """For operations of this size and sort, whose circuits are on `width` qubits if lifted."""
        options = Synthesis(
            choice("method", self.method, METHODS),
            integer("beam", self.beam, 1, 2**31),
            flag("free_swaps", self.free_swaps),
            as_coupling(self.coupling_map, width or num_qubits, self.in_use),
            choice("minimize", self.minimize, OBJECTIVES),
        )
        if options.beam != 1 and options.method not in ("auto", "search"):
            raise ValueError(f"beam is for the methods 'auto' and 'search', got {self.method!r}")
        _core.check_synthesis(options, num_qubits, are_elements)
        return options


def searched(
    num_qubits: int, coupling_map: CouplingLike, minimize: object, beam: object
) -> Synthesis:
    """The options of a call that has no choice of method."""
    request = Request("auto", False, 1 if beam is None else beam, coupling_map, minimize)
    return request.checked(num_qubits, are_elements=False)


def in_place(
    num_qubits: int,
    device: Device | None,
    minimize: object,
    beam: object,
    in_use: Callable[[], Iterable[int]],
) -> Synthesis:
    """The options for a user's circuit, which is never moved to other qubits of the map."""
    if device is not None and not all(map(device.has_qubit, range(num_qubits))):
        lacking = [qubit for qubit in in_use() if not device.has_qubit(qubit)]
        if lacking:
            raise ValueError(
                f"the circuit uses qubit {min(lacking)}, which the coupling map lacks; transpile "
                "it for that map first"
            )
    return searched(num_qubits, as_coupling(device, num_qubits, in_use=tuple), minimize, beam)
