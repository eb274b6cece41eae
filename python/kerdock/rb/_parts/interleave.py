"""The gate of an interleaved experiment."""

from __future__ import annotations

import itertools
from typing import Any, NamedTuple

from kerdock import _core
from kerdock._circuits.circuit import Circuit
from kerdock._circuits.clifford import as_clifford, wrap_tableau
from kerdock._designs.element import Element
from kerdock._interop import circuits
from kerdock._interop.program import Operation, Program, circuit_of
from kerdock._interop.stim import gates as stim
from kerdock._logical.code import StabilizerCode
from kerdock._synthesis.options import Synthesis

MAX_STEPS = 10**5


class Interleaved(NamedTuple):
    block: _core.Circuit
    # What it does to the design's qubits.
    action: _core.Tableau
    # Empty if the block is our own synthesis.
    steps: tuple[Operation, ...] = ()


def _program(gate: object) -> Program | None:
    if isinstance(gate, Circuit):
        return Program(gate.num_qubits, [stim.gate(name, len(at)).on(at) for name, at in gate])
    program = circuits.read_cliffords(gate, MAX_STEPS)
    if program is not None and program.is_placed:
        raise ValueError(
            "the interleaved circuit has been transpiled, and its layout cannot be kept: "
            "write it on qubits 0 to m - 1, and place it with qubits="
        )
    return program


def _steps(program: Program, width: int) -> tuple[Operation, ...]:
    acting = (op for op in program.operations if op.qubits)
    return tuple(circuits.portable(op, width) for op in acting)


def _check_edges(steps: tuple[Operation, ...], options: Synthesis) -> None:
    for step in steps:
        pair = tuple(sorted(step.qubits))
        if options.coupling and len(pair) > 1 and step.codes and pair not in options.coupling.edges:
            raise ValueError(
                f"the interleaved {step.title} acts on the experiment's qubits "
                f"{list(step.qubits)}, "
                "which are not an edge of the coupling map; to have it routed, pass its Clifford"
            )


def _physical(
    steps: tuple[Operation, ...], code: StabilizerCode, options: Synthesis
) -> Interleaved:
    block = circuit_of(steps, code.n)
    action = code._native.logical_action(block.tableau())
    if action is None:
        raise ValueError(
            f"the interleaved circuit, taken as physical on all {code.n} qubits, does not keep the "
            "code space, signs included"
        )
    if options.free_swaps:
        raise ValueError("free_swaps would move the code from under a physical interleaved circuit")
    _check_edges(steps, options)
    return Interleaved(block, action, steps)


def _lifting(options: Synthesis) -> dict[str, Any]:
    _, _, free_swaps, coupling, minimize = options
    return {"free_swaps": free_swaps, "coupling_map": coupling, "minimize": minimize}


def _lifted(steps: tuple[Operation, ...], code: StabilizerCode, options: Synthesis) -> Interleaved:
    """Lifts the gates between each two barriers on their own, so that three CZ stay three."""
    if any(step.name == "delay" for step in steps):
        raise ValueError('a delay cannot be lifted to the code: pass interleave_on="physical"')
    runs = itertools.groupby(steps, lambda step: step.name == "barrier")
    parts = [wrap_tableau(circuit_of(run, code.k).tableau()) for skip, run in runs if not skip]
    lifts = code.lift_all(parts, **_lifting(options))
    block = _core.Circuit(code.n, b"".join(lift._native.to_bytes() for lift in lifts))
    return Interleaved(block, circuit_of(steps, code.k).tableau())


def _synthesised(gate: Any, m: int, code: StabilizerCode | None, options: Synthesis) -> Interleaved:
    clifford = as_clifford("interleave", gate)
    if clifford.num_qubits != m:
        raise ValueError(f"interleave must act on {m} qubits; got {clifford.num_qubits}")
    operation = gate if isinstance(gate, Element) else clifford
    if code is not None:
        block = code.lift(operation, **_lifting(options))
    else:
        # Its swaps are paid for, since it may not move its qubits.
        block = operation.circuit(coupling_map=options.coupling, minimize=options.minimize)
    return Interleaved(block._native, clifford._native)


def _check_is_only_logical(steps: tuple[Operation, ...], code: StabilizerCode) -> None:
    physical = code._native.logical_action(circuit_of(steps, code.n).tableau())
    if physical is not None and physical != circuit_of(steps, code.k).tableau():
        raise ValueError(
            "the interleaved circuit could be a logical gate, or another physical one on this "
            'code; say which with interleave_on="logical" or "physical" (--interleave-on)'
        )


def interleaved(
    gate: Any, level: str | None, m: int, code: StabilizerCode | None, options: Synthesis
) -> Interleaved:
    """`level` says whether, on a code, a circuit is "logical" or "physical"."""
    program = _program(gate)
    if program is None:
        if code is not None and level == "physical":
            raise ValueError("a physical interleaved gate must be given as a circuit")
        return _synthesised(gate, m, code, options)
    width = program.num_qubits
    # Stim's circuits do not count idle qubits at the end.
    is_open = program.language == "stim"
    if code is not None and level != "logical" and (level or width > m or width == code.n):
        if width > code.n:
            raise ValueError(f"interleave acts on {width} qubits, and the code has {code.n}")
        return _physical(_steps(program, code.n), code, options)
    if width > m or (width < m and not is_open):
        raise ValueError(f"interleave must act on {m} qubits, numbered from 0; got {width}")
    steps = _steps(program, m)
    if code is None:
        _check_edges(steps, options)
        block = circuit_of(steps, m)
        return Interleaved(block, block.tableau(), steps)
    if is_open and level is None:
        _check_is_only_logical(steps, code)
    return _lifted(steps, code, options)
