"""Finds one-qubit rotations that together are a Clifford."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from kerdock._interop.qiskit_actions import Action, of_matrix, spelled_matrix

# The most gates that are looked back over. Any one-qubit gate is five of a device's.
_REACH = 12


@functools.lru_cache(maxsize=4096)
def _z_sign(size: int, codes: tuple[int, ...], place: int) -> int:
    """1 or -1 if the gates take Z on this qubit to that multiple of itself, and otherwise 0."""
    matrix, z = (
        spelled_matrix(size, codes),
        np.diag([(-1) ** (index >> place & 1) for index in range(1 << size)]),
    )
    return int(np.round(np.vdot(z, matrix @ z @ matrix.conj().T).real / len(z)))


def _is_rotation(action: Action | None) -> bool:
    return action is not None and action.codes is None and len(action.matrix) == 2


def merged(
    actions: Sequence[Action | None], qubits: Sequence[tuple[int, ...]]
) -> dict[int, Action | None]:
    """By place, the Clifford that stands for an operation and some earlier ones, which have None.

    Neighbours on a qubit are multiplied. A Z rotation also meets earlier ones through Cliffords
    that keep Z there, as a control does. A Clifford's matrix is the exact product.
    """
    changes: dict[int, Action | None] = {}
    # For each qubit: its latest one-qubit gates, and its Z rotations with the sign that each has
    # now.
    runs, turns = defaultdict[int, list[int]](list), defaultdict[int, list[tuple[int, int]]](list)
    for place, (action, wires) in enumerate(zip(actions, qubits, strict=True)):
        if action is not None and _is_rotation(action):
            run, earlier = runs[wires[0]], turns[wires[0]]
            gone, clifford = _with_neighbours(
                action, [(at, changes.get(at, actions[at])) for at in run[-_REACH:]]
            )
            if clifford is None and action.is_diagonal:
                gone, clifford = _with_turns(
                    action, [(at, actions[at], sign) for at, sign in earlier[-_REACH:]]
                )
            if clifford is not None:
                changes |= dict.fromkeys(gone) | {place: clifford}
                # What stood between them is gone too, and may have turned Z.
                turns[wires[0]] = [] if gone[-1] in run[-_REACH:] else earlier[: -len(gone)]
                action = clifford
            elif action.is_diagonal:
                earlier.append((place, 1))
        for index, wire in enumerate(wires):
            if action is not None and len(wires) == 1:
                runs[wire].append(place)
            else:
                runs[wire].clear()
            if action is not None and action.codes is not None:
                sign = _z_sign(len(wires), action.codes, index) if turns[wire] else 0
                turns[wire] = [(at, own * sign) for at, own in turns[wire][-_REACH:] if sign]
            elif action is None or not action.is_diagonal:
                turns[wire].clear()
    return changes


def _with_neighbours(
    last: Action, run: list[tuple[int, Action | None]]
) -> tuple[list[int], Action | None]:
    product, gone = last.matrix, []
    for place, action in reversed(run):
        if action is not None:
            product = product @ action.matrix
            gone.append(place)
            if action.codes is None and (found := of_matrix(product)).codes is not None:
                return gone, found
    return [], None


def _with_turns(
    last: Action, turns: list[tuple[int, Action | None, int]]
) -> tuple[list[int], Action | None]:
    product, gone = last.matrix, []
    for place, action, sign in reversed(turns):
        assert action is not None
        product = product @ np.diag(action.matrix.diagonal()[::sign])
        gone.append(place)
        if (found := of_matrix(product)).codes is not None:
            return gone, found
    return [], None
