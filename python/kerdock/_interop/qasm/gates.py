"""What each different gate that an OpenQASM file calls does."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from kerdock._interop.device import Wires
from kerdock._interop.program import Operation, Role, composite, of_matrix, standard
from kerdock._interop.qasm.dialects import Dialect
from kerdock._interop.standard import QUARTER, SHAPES, controlled, matrix_of
from kerdock._support.arguments import Dense

_MODIFIERS = ("inv", "pow", "ctrl", "negctrl")


class Gate(NamedTuple):
    # On qubits 0, 1, ..., with its call without the qubits as its source.
    op: Operation
    # If it is to be opened, the gates of its definition with their qubits, and how many they make.
    parts: Sequence[tuple[Gate, Wires]] = ()
    length: int = 1
    # Whether its phase differs between the specification and Qiskit, which a control would show.
    has_doubtful_phase: bool = False
    # Why it cannot be called so, if it cannot.
    error: str = ""

    def opened(self, qubits: Wires) -> Iterator[Operation]:
        if not self.parts:
            yield self.op.on(qubits, self.op.source)
        for gate, places in self.parts:
            yield from gate.opened(tuple(qubits[place] for place in places))


def equal_but_for_phase(a: Dense, b: Dense) -> bool:
    return a.shape == b.shape and np.abs(a * np.vdot(a, b) / len(a) - b).max() < 1e-11


def _modified(word: str, angles: Sequence[float], size: int, base: Gate) -> Dense | None:
    matrix = base.op.matrix
    if matrix is None:
        return None
    if word in ("ctrl", "negctrl"):
        is_clear = size == len(matrix) == 2 and not base.has_doubtful_phase
        return controlled(matrix, word == "ctrl") if is_clear else None
    # Readers take different roots for a power that is not whole.
    power = angles[0] if word == "pow" else -1.0
    is_clear = power.is_integer() and abs(power) <= 1000
    return np.linalg.matrix_power(matrix, int(power)) if is_clear else None


class Table(list[Gate]):
    """In the order of the core's table. With `opens_all`, every definition that has no matrix is
    opened, and otherwise only Cliffords are.

    `known` keeps the gates between two readings of one file.
    """

    def __init__(
        self, entries: Any, dialect: Dialect, opens_all: bool, known: dict[object, Gate]
    ) -> None:
        self._dialect, self._opens_all = dialect, opens_all
        for word, angles, size, parts in entries:
            key = word, None if angles is None else tuple(angles), size
            # Only a name that is defined after some call may have two meanings in one file.
            is_steady = word not in _MODIFIERS and dialect.defined.get(word, True)
            if not is_steady or key not in known:
                inner = parts and [(self[at], tuple(qubits)) for at, qubits in parts]
                known[key] = self._gate(word, angles, size, inner)
            self.append(known[key])

    def _gate(
        self,
        word: str,
        angles: list[float] | None,
        size: int,
        parts: list[tuple[Gate, Wires]] | None,
    ) -> Gate:
        head = self._dialect.head(word, angles or ())
        unknown = Operation(tuple(range(size)), head, Role.GATE, label=word)
        if parts is None:
            gate = self._named(word, angles, unknown)
        elif word in _MODIFIERS and word not in self._dialect.defined:
            base = parts[0][0]
            head, matrix = f"{head}@ {base.op.source}", _modified(word, angles or (), size, base)
            fence = unknown._replace(fault="we cannot be sure of its matrix")
            found = fence if matrix is None else of_matrix(matrix)
            gate = Gate(found._replace(source=head, label=head.strip()))
        else:
            gate = self._defined(word, tuple(angles or ()), unknown, parts)
        is_doubtful = word in ("u2", "u3") or (word == "U" and angles and angles[0])
        if is_doubtful or any(part.has_doubtful_phase for part, _ in parts or ()):
            return gate._replace(has_doubtful_phase=True)
        return gate

    def _defined(
        self,
        word: str,
        angles: tuple[float, ...],
        unknown: Operation,
        parts: list[tuple[Gate, Wires]],
    ) -> Gate:
        size, head = len(unknown.qubits), unknown.source
        op = composite(size, [gate.op.on(qubits) for gate, qubits in parts])
        if op.matrix is not None:
            is_like = SHAPES.get(word) == (size, len(angles))
            if is_like and equal_but_for_phase(matrix_of(word, angles), op.matrix):
                # Qiskit writes a device's gate with a definition, which counts as that one gate.
                op = of_matrix(op.matrix)._replace(source=head, name=word, params=angles)
                self._dialect.learn(word, op)
                return Gate(op)
            return Gate(op._replace(source=head, label=word))
        is_open = self._opens_all or op.role is Role.CLIFFORD
        # A part whose name is also a variable's may not be callable where this gate is.
        is_hidden = any(self._dialect.hides(str(gate.op.source)) for gate, _ in parts)
        if not is_open or (is_hidden and not self._opens_all):
            return Gate(unknown._replace(codes=op.codes, cost=op.cost))
        length = sum(gate.length for gate, _ in parts)
        return Gate(op._replace(source=head, label=word, parts=()), parts, max(length, 1))

    def _named(self, word: str, angles: list[float] | None, unknown: Operation) -> Gate:
        """A gate without a definition that we can open."""
        dialect, size = self._dialect, len(unknown.qubits)
        name = dialect.meanings.get(word, "")
        if word in dialect.defined:
            return Gate(unknown._replace(fault="we cannot open its definition"))
        if word == "gphase" and not size and angles:
            return Gate(unknown._replace(role=Role.OPAQUE, codes=(), phase=sum(angles)))
        if word == "barrier":
            return Gate(unknown._replace(role=Role.PAUSE, codes=(), name=word))
        if word == "ZZ" and dialect.vendor == "quantinuum":
            name, angles = "rzz", [QUARTER]
        if name not in SHAPES:
            return Gate(unknown._replace(label=name or word))
        if SHAPES[name] != (size, SHAPES[name][1] if angles is None else len(angles)):
            error = "{} takes {} qubit(s) and {} angle(s)".format(word, *SHAPES[name])
            return Gate(unknown, error=error)
        if name == "cu3":
            # The phase of its control differs between the editions of qelib1.inc.
            return Gate(unknown._replace(name=name, fault="readers disagree on what it does"))
        if angles is None:
            return Gate(unknown._replace(name=name, fault="we cannot be sure of its angles"))
        op = standard(name, tuple(angles))
        op = op.on(op.qubits, unknown.source)
        dialect.learn(word, op)
        return Gate(op)
