"""Shortens a Stim circuit."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop import importing
from kerdock._programs.listing import FENCE, RESET, Item, Task
from kerdock._support.extras import require

# From this many gates on, a circuit of plain gates alone is read and written by the core.
_LONG = 100_000


def qubits_of(circuit: Any, only_joined: bool = False) -> set[int]:
    """With `only_joined`, just those of gates between qubits. A loop's body is read once."""
    qubits: set[int] = set()
    waiting, gate_data = [circuit], require("stim").gate_data
    while waiting:
        for item in waiting.pop():
            if item.name == "REPEAT":
                waiting.append(item.body_copy())
            elif not only_joined or (
                gate_data(item.name).is_unitary and not gate_data(item.name).is_single_qubit_gate
            ):
                qubits.update(target.qubit_value for target in item.targets_copy())
    return qubits - {None}


def _line(instruction: Any) -> str:
    """Stim's own text keeps only six digits of each number."""
    text, numbers = str(instruction), instruction.gate_args_copy()
    exact = ", ".join(repr(number).removesuffix(".0") for number in numbers)
    return re.sub(r"^(\w+(?:\[[^\]]*\])?)\([^)]*\)", lambda match: f"{match[1]}({exact})", text)


def _opening(block: Any) -> str:
    stim = require("stim")
    empty = stim.Circuit()
    empty.append(stim.CircuitRepeatBlock(block.repeat_count, stim.Circuit(), tag=block.tag))
    return str(empty).partition("\n")[0]


def text_of(circuit: Any) -> str:
    """In Stim's language, with every digit."""
    return "".join(
        f"{_opening(item)}\n" + re.sub(r"(?m)^(?=.)", "    ", text_of(item.body_copy())) + "}\n"
        if item.name == "REPEAT"
        else _line(item) + "\n"
        for item in circuit
    )


def _gates_of(instruction: Any) -> Iterator[tuple[Item, str]]:
    for group in instruction.target_groups():
        _, qubits, codes, _ = importing.stim_operation(instruction.name, group)
        if group[0].pauli_type == "I":
            yield Item(codes, qubits), " ".join([instruction.name, *map(str, qubits)])
            continue
        for name, places in map(_gates.decode, codes):
            wires = tuple(qubits[place] for place in places)
            yield (
                Item((_gates.code(name, range(len(wires))),), wires),
                " ".join([name, *map(str, wires)]),
            )


def _read(circuit: Any, width: int, task: Task) -> Iterator[tuple[Item, str]]:
    """Each operation with its line. A tag may mean anything, so a gate that has one is kept."""
    gate_data = require("stim").gate_data
    for item in circuit:
        if item.name == "REPEAT":
            body = item.body_copy()
            inner = _shortened_text(body, width, task.inside(range(width)))
            # A gate that is routed may touch more qubits than it did.
            qubits = (
                range(width)
                if task.keep_barriers or task.options.coupling
                else sorted(qubits_of(body))
            )
            yield Item(FENCE, tuple(qubits)), f"{_opening(item)}\n{inner}\n}}"
        elif item.name == "TICK":
            if task.keep_barriers or item.tag:
                yield Item(FENCE, tuple(range(width))), _line(item)
        else:
            wires = [target.qubit_value for target in item.targets_copy()]
            is_plain = None not in wires or item.name.startswith("SPP")
            if gate_data(item.name).is_unitary and is_plain and not item.tag:
                yield from _gates_of(item)
                continue
            acts = item.name not in ("QUBIT_COORDS", "MPAD")
            own = tuple({wire: None for wire in wires if wire is not None and acts})
            is_reset = item.name in ("R", "MR")
            yield Item(RESET if is_reset else FENCE, own), _line(item)


def _shortened_text(circuit: Any, width: int, task: Task) -> str:
    pairs = list(_read(circuit, width, task))
    result, costs = task.shortened(width, (item for item, _ in pairs), [1] * 24)
    task.tally.add(*costs)

    def line(number: int) -> str:
        if number >= 0:
            return pairs[number][1]
        name, qubits = _gates.decode(-1 - number)
        return " ".join([name, *map(str, qubits)])

    return "\n".join(map(line, result))


def _plain_text(circuit: Any, width: int, task: Task) -> str | None:
    if task.from_zero or task.keep_barriers or len(text := str(circuit)) < 4 * _LONG or "(" in text:
        return None
    if (given := importing.plain_stim(circuit, width)) is None:
        return None
    found = _core.shorten(given, task.options)
    task.tally.add(
        *((gates + 3 * swaps, depth) for gates, swaps, depth in (given.cost(), found.cost()))
    )
    return text if found == given else found.text("stim")


def shortened(circuit: Any, width: int, task: Task) -> Any:
    text = _plain_text(circuit, width, task) or _shortened_text(circuit, width, task)
    result = importing.parse_stim(text)
    # Stim counts qubits up to the highest one named.
    if result.num_qubits < circuit.num_qubits:
        result.append("I", [circuit.num_qubits - 1])
    return result
