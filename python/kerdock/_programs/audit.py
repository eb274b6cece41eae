"""Warns of what a shortened program does not keep or honour."""

import warnings
from collections.abc import Iterator

from kerdock._interop.device import Device
from kerdock._interop.program import Program, Role
from kerdock._interop.qasm.reader import Place
from kerdock._synthesis.coupling import Coupling

_MOST_NAMED = 5


def _misfits(program: Program, coupling: Coupling, device: Device) -> Iterator[str]:
    edges = set(coupling.edges)
    for op in program.walk():
        is_gate = op.role in (Role.CLIFFORD, Role.GATE)
        joined = [op.qubits] if is_gate else [[op.qubits[at] for at in each] for each in op.joins]
        off = [group for group in joined if group[1:] and tuple(sorted(group)) not in edges]
        for group in off:
            yield (
                f"{op.title} on qubits {list(group[:20])} stays as it is, and is not on an edge of "
                "the coupling map"
            )
        # Stim has no spelling in a backend's gates, and only a gate of OpenQASM has a name.
        is_named = program.language != "stim" and (is_gate or not isinstance(op.source, Place))
        fault = is_named and op.qubits and device.fault(op.title, op.qubits, op.params, op.unit)
        if fault and not off:
            yield (
                f"{op.title} on qubits {list(op.qubits[:20])} stays as it is, and the backend "
                f"cannot run it: {fault}"
            )


def warn_of_misfits(program: Program, coupling: Coupling, device: Device) -> None:
    found = list(dict.fromkeys(_misfits(program, coupling, device)))
    if more := found[_MOST_NAMED:]:
        found[_MOST_NAMED:] = [f"{len(more)} more operations do not fit either"]
    for message in found:
        warnings.warn(message, stacklevel=4)


def _joining(program: Program) -> dict[int, list[tuple[object, ...]]]:
    """For each qubit, the gates that join it to others, in order."""
    gates: dict[int, list[tuple[object, ...]]] = {}
    for op in program.walk():
        for qubit in op.qubits if op.role is Role.CLIFFORD and op.qubits[1:] else ():
            gates.setdefault(qubit, []).append((op.qubits, op.codes))
    return gates


def warn_of_faults(given: Program, result: Program, keep_barriers: bool) -> None:
    """Equal circuits may spread an error differently, and so differ in distance."""
    has_checks = any(op.stim in ("DETECTOR", "OBSERVABLE_INCLUDE") for op in given.walk())
    if has_checks and _joining(given) != _joining(result):
        advice = "Pass keep_barriers=True (--keep-barriers) to keep each gate between its TICKs."
        warnings.warn(
            "The two-qubit gates of a program with detectors or observables have changed, so its "
            "distance may be lower once noise is added. "
            + ("This was so even with keep_barriers." if keep_barriers else advice),
            stacklevel=4,
        )
