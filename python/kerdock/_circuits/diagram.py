"""Draws a circuit as text, with time running to the right."""

from collections.abc import Iterable

from kerdock._interop.gates import Gate

_MARKS = {"CX": ("@", "X"), "CZ": ("@", "@"), "SWAP": ("SWAP", "SWAP")}


def _columns(num_qubits: int, gates: Iterable[Gate]) -> list[list[Gate]]:
    """Each gate stands in the first column in which nothing is in the way of its link."""
    columns: list[list[Gate]] = []
    free = [0] * num_qubits
    for gate in gates:
        low, high = min(gate.qubits), max(gate.qubits) + 1
        place = max(free[low:high])
        free[low:high] = [place + 1] * (high - low)
        if place == len(columns):
            columns.append([])
        columns[place].append(gate)
    return columns


def _cells(num_qubits: int, gates: list[Gate]) -> list[str]:
    """A column from top to bottom. The even lines are wires."""
    cells = [""] * (2 * num_qubits - 1)
    for name, qubits in gates:
        for line in range(2 * min(qubits), 2 * max(qubits)):
            cells[line] = "|"
        for qubit, mark in zip(qubits, _MARKS.get(name, (name,)), strict=True):
            cells[2 * qubit] = mark
    width = max(map(len, cells)) + 1
    return [cell.ljust(width, "- "[line % 2]) for line, cell in enumerate(cells)]


def draw(num_qubits: int, gates: Iterable[Gate]) -> str:
    margin = len(f"q{num_qubits - 1}: -")
    labels = ["" if line % 2 else f"q{line // 2}: -" for line in range(2 * num_qubits - 1)]
    columns = [_cells(num_qubits, column) for column in _columns(num_qubits, gates)]
    lines = zip((label.rjust(margin) for label in labels), *columns, strict=True)
    return "\n".join("".join(line).rstrip() for line in lines)
