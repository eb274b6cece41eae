"""Finds one-qubit rotations that together are a Clifford."""

import functools
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from kerdock._interop.program import Operation, Role, of_matrix, spelled_matrix
from kerdock._support.arguments import Dense

# The most gates that are looked back over. Any one-qubit gate is five of a device's.
_REACH = 12


@functools.lru_cache(maxsize=4096)
def _z_sign(size: int, codes: tuple[int, ...], place: int) -> int:
    """1 or -1 if the gates take Z on this qubit to that multiple of itself, and otherwise 0."""
    matrix = spelled_matrix(size, codes)
    z = np.diag([(-1) ** (index >> place & 1) for index in range(1 << size)])
    return int(np.round(np.vdot(z, matrix @ z @ matrix.conj().T).real / len(z)))


def _joined(
    last: Dense, earlier: Iterable[tuple[int, Dense | None, Role]]
) -> tuple[list[int], Operation | None]:
    """Multiplies by earlier gates, latest first, until a rotation makes the product a Clifford.

    It gives the places of the gates that it took, and that Clifford.
    """
    gone = []
    for place, matrix, role in earlier:
        last = last @ matrix  # type: ignore[operator]
        gone.append(place)
        if role is Role.GATE and (found := of_matrix(last)).role is Role.CLIFFORD:
            return gone, found
    return [], None


def merged(operations: Sequence[Operation]) -> tuple[list[Operation], dict[int, int]]:
    """With one Clifford in place of the last of some rotations, and without the others.

    Neighbours on a qubit are multiplied. A Z rotation also meets earlier ones through Cliffords
    that keep Z there, as a control does. A Clifford's matrix is the exact product.

    With that come the rotations that have gone, by the ids of their sources. The last of each
    product has the number of its rotations, and the others have 0.
    """
    if not any(op.role is Role.GATE and op.matrix is not None for op in operations):
        return list(operations), {}
    kept, merges = dict(enumerate(operations)), dict[int, int]()
    # For each qubit: its latest one-qubit gates, and its Z rotations with their signs by now.
    runs, turns = defaultdict[int, list[int]](list), defaultdict[int, list[tuple[int, Dense]]](list)
    for place, op in enumerate(operations):
        if op.role is Role.GATE and op.matrix is not None and len(op.qubits) == 1:
            run, earlier = runs[op.qubits[0]][-_REACH:], turns[op.qubits[0]]
            neighbours = ((at, kept[at].matrix, kept[at].role) for at in run[::-1] if at in kept)
            gone, clifford = _joined(op.matrix, neighbours)
            if clifford is None and op.is_diagonal:
                latest = ((at, matrix, Role.GATE) for at, matrix in reversed(earlier[-_REACH:]))
                gone, clifford = _joined(op.matrix, latest)
                earlier += [(place, op.matrix)] * (clifford is None)
            if clifford is not None:
                factors = [kept.pop(at) for at in gone]
                sources = [id(factor.source) for factor in factors if factor.role is Role.GATE]
                merges |= dict.fromkeys(sources, 0) | {id(op.source): len(sources) + 1}
                op = kept[place] = clifford.on(op.qubits)
                # What stood between them is gone too, and may have turned Z.
                turns[op.qubits[0]] = [] if gone[-1] in run else earlier[: -len(gone)]
        for index, wire in enumerate(op.qubits):
            if op.matrix is not None and len(op.qubits) == 1:
                runs[wire].append(place)
            else:
                runs[wire].clear()
            if turns[wire] and op.role is Role.CLIFFORD and op.codes is not None:
                sign = _z_sign(len(op.qubits), op.codes, index)
                turns[wire] = [(at, m[::sign, ::sign]) for at, m in turns[wire][-_REACH:] if sign]
            elif turns[wire] and not op.is_diagonal:
                turns[wire].clear()
    return list(kept.values()), merges
