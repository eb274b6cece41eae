"""A round of syndrome measurement, and how a block changes what it shows."""

import functools
import itertools
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from kerdock import _core
from kerdock._circuits.circuit import Circuit, Circuits
from kerdock._designs.batch import batch_of
from kerdock._logical.code import StabilizerCode
from kerdock._support import bits as _bits
from kerdock._support.arguments import Bits, qubit_count

# Where each of the code's qubits stands.
Places = tuple[int, ...]


def _matrices(tableaux: list[_core.Tableau]) -> Bits:
    """Each as the matrix that takes a row [X | Z] to its image."""
    xx, xz, zx, zz, *_ = batch_of(tableaux, tableaux[0].num_qubits).to_numpy()
    return np.block([[xx, xz], [zx, zz]]).view(np.uint8)


def later_matrices(blocks: Circuits, standing: NDArray[np.uint16]) -> Iterator[Bits]:
    """The matrices of the blocks after the first, on the code's qubits wherever they stand.

    They come a few at a time, so that they take little memory.
    """
    n = standing.shape[1]
    at_once = max(1, 2**18 // n**2)
    for start in range(1, len(blocks), at_once):
        part = _matrices([block._native.tableau() for block in blocks[start : start + at_once]])
        places = standing[start - 1 : start + at_once]
        if (places != np.arange(n)).any():
            order = np.hstack([places, places + n])
            items = np.arange(len(part))[:, None, None]
            part = part[items, order[:-1, :, None], order[1:, None, :]]
        yield part


class Round:
    """Measures each of r stabilizers on n qubits. Stabilizer i has the ancilla n + i."""

    def __init__(self, stabilizers: tuple[str, ...]) -> None:
        code = StabilizerCode(stabilizers)
        self.stabilizers, self.n, self.r = stabilizers, code.n, len(stabilizers)
        (encoding,) = _matrices([code._native.encoding()])
        # Row i is an error that stabilizer i alone detects.
        self._destabilizers = encoding[code.k : code.n]
        # A Pauli [X | Z] times this is its syndrome.
        self.checks = np.roll(encoding[code.n + code.k :], code.n, axis=1).T
        # Unless swaps are free, every sequence asks for the same one.
        self.circuit = functools.lru_cache(maxsize=1)(self._circuit)

    def _factors(self, places: Sequence[int]) -> Iterator[tuple[bool, list[tuple[str, int]]]]:
        """For each stabilizer, whether it is negative, and its letters with their places."""
        for text in self.stabilizers:
            letters = zip(text[1:], places, strict=True)
            yield text[0] == "-", [(letter, q) for letter, q in letters if letter != "_"]

    def products(self, wires: Sequence[int]) -> tuple[str, ...]:
        """Each stabilizer on these wires, as in !X0*Z3."""
        return tuple(
            "!" * is_negative + "*".join(f"{letter}{wire}" for letter, wire in letters)
            for is_negative, letters in self._factors(wires)
        )

    def _circuit(self, places: Places) -> _core.Circuit:
        """Leaves the syndrome on the ancillas, which start as |0>."""
        gates: list[tuple[str, list[int]]] = []
        for ancilla, (is_negative, letters) in enumerate(self._factors(places), self.n):
            gates.append(("H", [ancilla]))
            for letter, qubit in letters:
                controlled = [("CZ" if letter == "Z" else "CX", [ancilla, qubit])]
                turned = [("S_DAG", [qubit]), *controlled, ("S", [qubit])]
                gates += turned if letter == "Y" else controlled
            gates += [("H", [ancilla])] + [("X", [ancilla])] * is_negative
        return Circuit(self.n + self.r, gates)._native

    def detectors(
        self, blocks: Circuits, standing: NDArray[np.uint16]
    ) -> Iterator[tuple[tuple[int, ...], ...]]:
        """For each round, the bits of each detector, counted back from the last that is measured.

        A detector compares a bit with what the round before it predicts. That is another bit where
        a lift maps the generators to other members of the group.
        """
        r, known = self.r, dict[bytes, tuple[tuple[int, ...], ...]]()
        later = (
            _bits.product(self._destabilizers, syndromes)
            for matrices in later_matrices(blocks, standing)
            for syndromes in _bits.product(matrices, self.checks)
        )
        for step in itertools.chain([np.zeros((r, r), np.uint8)], later):
            if (key := step.tobytes()) not in known:
                earlier = ((np.flatnonzero(column) - 2 * r).tolist() for column in step.T)
                known[key] = tuple((i - r, *bits) for i, bits in enumerate(earlier))
            yield known[key]


round_of = functools.lru_cache(maxsize=4)(Round)


def ancilla_count(code: StabilizerCode | None, syndromes: bool, coupling_map: object) -> int:
    """It refuses the settings of an experiment that rounds cannot go with."""
    if not syndromes:
        return 0
    if code is None or code.k == code.n:
        raise ValueError("syndromes=True needs a code with at least one stabilizer")
    if coupling_map is not None:
        raise ValueError(
            "syndromes=True does not go with coupling_map: the ancillas' gates are not routed"
        )
    qubit_count(2 * code.n - code.k, "the number of qubits with the ancillas")
    return code.n - code.k
