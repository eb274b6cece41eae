"""The gate of an interleaved experiment."""

from __future__ import annotations

import itertools
import warnings
from typing import Any, NamedTuple

from kerdock import _core
from kerdock._circuits.circuit import Circuit
from kerdock._circuits.clifford import as_clifford
from kerdock._designs.element import Element
from kerdock._interop import gates as _gates
from kerdock._interop import importing
from kerdock._logical.code import StabilizerCode
from kerdock._support.arguments import comes_from
from kerdock._synthesis.options import Synthesis
from kerdock.rb._parts.layout import circuit_of
from kerdock.rb._parts.steps import Step, step_of

MAX_STEPS = 10**5


class Interleaved(NamedTuple):
    block: Circuit
    # What it does to the design's qubits.
    action: _core.Tableau
    # Empty if the block is our own synthesis.
    steps: tuple[Step, ...] = ()


def _program(gate: Any) -> importing.Program | None:
    if comes_from(gate, "stim", "Circuit"):
        if len(gate) and not gate.num_qubits:
            raise ValueError('the interleaved gate names no qubits: write "CZ 0 1", not "CZ"')
        return importing.of_stim(gate, limit=MAX_STEPS)
    if importing.is_qiskit_program(gate):
        if getattr(gate, "layout", None) is not None:
            raise ValueError(
                "the interleaved circuit has been transpiled, and its layout cannot be kept: "
                "write it on qubits 0 to m - 1, and place it with qubits="
            )
        return importing.of_qiskit(gate, MAX_STEPS)
    if isinstance(gate, Circuit):
        local = ((name, qubits, (_gates.code(name, range(len(qubits))),)) for name, qubits in gate)
        return importing.Program(gate.num_qubits, itertools.starmap(importing.Operation, local))
    return None


def _steps(operations: list[importing.Operation], width: int) -> tuple[Step, ...]:
    return tuple(step_of(op, width) for op in operations if op.qubits or op.source == "TICK")


def _check_edges(steps: tuple[Step, ...], options: Synthesis) -> None:
    for step in steps:
        pair = tuple(sorted(step.qubits))
        if options.coupling and len(pair) > 1 and step.codes and pair not in options.coupling.edges:
            raise ValueError(
                f"the interleaved {step.title} acts on the experiment's qubits "
                f"{list(step.qubits)}, "
                "which are not an edge of the coupling map; to have it routed, pass its Clifford"
            )


def _physical(steps: tuple[Step, ...], code: StabilizerCode, options: Synthesis) -> Interleaved:
    block = circuit_of(steps, code.n)
    action = code._native.logical_action(block._native.tableau())
    if action is None:
        raise ValueError(
            f"the interleaved circuit, taken as physical on all {code.n} qubits, does not keep the "
            "code space, signs included"
        )
    if options.free_swaps:
        raise ValueError("free_swaps would move the code from under a physical interleaved circuit")
    _check_edges(steps, options)
    return Interleaved(block, action, steps)


def _lifted(steps: tuple[Step, ...], code: StabilizerCode, options: Synthesis) -> Interleaved:
    """Lifts the gates between each two barriers on their own, so that three CZ stay three."""
    if any(step.name == "delay" for step in steps):
        raise ValueError('a delay cannot be lifted to the code: pass interleave_on="physical"')
    runs = itertools.groupby(steps, lambda step: step.name == "barrier")
    parts = [circuit_of(run, code.k).clifford for is_barrier, run in runs if not is_barrier]
    lifts = code.lift_all(
        parts,
        free_swaps=options.free_swaps,
        coupling_map=options.coupling,
        minimize=options.minimize,
    )
    block = Circuit._restore(code.n, b"".join(lift._native.to_bytes() for lift in lifts))
    return Interleaved(block, circuit_of(steps, code.k)._native.tableau())


def _synthesised(gate: Any, m: int, code: StabilizerCode | None, options: Synthesis) -> Interleaved:
    clifford = as_clifford("interleave", gate)
    if clifford.num_qubits != m:
        raise ValueError(f"interleave must act on {m} qubits; got {clifford.num_qubits}")
    operation = gate if isinstance(gate, Element) else clifford
    if code is not None:
        block = code.lift(
            operation,
            free_swaps=options.free_swaps,
            coupling_map=options.coupling,
            minimize=options.minimize,
        )
    else:
        # Its swaps are paid for, since it may not move its qubits.
        block = operation.circuit(coupling_map=options.coupling, minimize=options.minimize)
    return Interleaved(block, clifford._native)


def _warn_if_also_physical(steps: tuple[Step, ...], code: StabilizerCode) -> None:
    physical = code._native.logical_action(circuit_of(steps, code.n)._native.tableau())
    if physical is not None and physical != circuit_of(steps, code.k)._native.tableau():
        warnings.warn(
            "the interleaved circuit is taken as logical, but would also be a physical gate on "
            'this code; say which with interleave_on="logical" or "physical" (--interleave-on)',
            stacklevel=4,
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
    width, operations = program.num_qubits, list(program.operations)
    # Stim's circuits do not count idle qubits at the end.
    is_open = comes_from(gate, "stim", "Circuit")
    if code is not None and level != "logical" and (level or width > m or width == code.n):
        if width > code.n:
            raise ValueError(f"interleave acts on {width} qubits, and the code has {code.n}")
        return _physical(_steps(operations, code.n), code, options)
    if width > m or (width < m and not is_open):
        raise ValueError(f"interleave must act on {m} qubits, numbered from 0; got {width}")
    steps = _steps(operations, m)
    if code is None:
        _check_edges(steps, options)
        block = circuit_of(steps, m)
        return Interleaved(block, block._native.tableau(), steps)
    if is_open and level is None:
        _warn_if_also_physical(steps, code)
    return _lifted(steps, code, options)
