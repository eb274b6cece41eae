"""Sorts a device's edges into sets that can be benchmarked at once."""

import itertools
from collections import defaultdict

from kerdock._interop.device import Edge
from kerdock._interop.maps import CouplingLike, read_device
from kerdock._support.arguments import show, wrong_type


def _working_pairs(coupling_map: CouplingLike) -> list[Edge]:
    if (device := read_device(coupling_map)) is None:
        raise wrong_type("coupling_map", "a map or a backend", None)
    if device.name and not device.size:
        raise ValueError(f"{show(device.name)} has no size: give its pairs, or a grid")
    if device.natives is None:
        return sorted(device.edges_for(0))
    gates = device.gates_between(device.working(range(device.size)))
    working = {pair for pair, name in gates.items() if not device.is_dead(name, pair)}
    return sorted((a, b) for a, b in working if a < b or (b, a) not in working)


def disjoint_pairs(coupling_map: CouplingLike) -> list[list[tuple[int, int]]]:
    """A few lists of disjoint pairs that together hold every working edge once.

    On a map without a cycle of odd length, such as a grid or a heavy-hex lattice, there are as many
    lists as the most neighbours that a qubit has.

    Parameters
    ----------
    coupling_map : str, pairs or backend
        The device. A backend's dead couplers and faulty qubits are left out, and each of its pairs
        is in the direction of its gate.

    Returns
    -------
    list of list of tuple
        Each list can be the `qubits` of a `Simultaneous`.

    Raises
    ------
    ValueError
        If the map is a line or a ring by name, which has no size.

    Examples
    --------
    >>> kd.rb.disjoint_pairs([(0, 1), (1, 2), (2, 3)])
    [[(0, 1), (2, 3)], [(1, 2)]]
    """
    pairs = _working_pairs(coupling_map)
    # For each qubit, its partner in each list.
    partners: dict[int, dict[int, int]] = defaultdict(dict)

    def first_free(*qubits: int) -> int:
        return next(i for i in itertools.count() if all(i not in partners[q] for q in qubits))

    for a, b in pairs:
        # Exchanging two lists along a path from b frees a's list there, unless the path ends at a.
        both, path = (first_free(a), first_free(b)), [b]
        while (onward := partners[path[-1]].get(both[1 - len(path) % 2])) is not None:
            path.append(onward)
        for qubit in path if path[-1] != a else ():
            mates = partners[qubit]
            mates.update({sum(both) - i: mates.pop(i) for i in set(both) & mates.keys()})
        index = first_free(a, b)
        partners[a][index], partners[b][index] = b, a
    lists, wanted = defaultdict(list), set(pairs)
    for qubit in sorted(partners):
        for index, partner in partners[qubit].items():
            if (qubit, partner) in wanted:
                lists[index].append((qubit, partner))
    return [lists[index] for index in sorted(lists)]
