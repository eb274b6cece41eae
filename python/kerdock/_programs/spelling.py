"""Spells new Cliffords in the gates that a program's writer has."""

import functools
import itertools
from collections.abc import Iterable, Iterator

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop.device import Device
from kerdock._interop.device_gates import native_codes, words_in
from kerdock._interop.program import Operation, Program, Role, circuit_of


def spelled(
    program: Program, operations: Iterable[Operation], device: Device
) -> Iterator[Operation]:
    """With each new Clifford in gates that the program's writer has, which are a device's if it
    has `letters`."""
    words, spell = words_in(device.letters or program.language), functools.cache(program.spell)

    @functools.cache
    def gates(code: int) -> list[Operation]:
        kind, qubits = _gates.unpack(code)
        return [op.within(qubits) for letter in words[kind] for op in spell(letter)]

    def codes(run: Iterable[Operation]) -> list[int]:
        return [code for code in _gates.codes(circuit_of(run, program.num_qubits)) if code & 0xFF]

    def is_new(op: Operation) -> bool:
        return op.role is Role.CLIFFORD and op.source is None

    # On a device, the core chooses the one-qubit gates of a whole stretch for the fewest pulses.
    key = (lambda op: op.role is Role.CLIFFORD) if device.letters else is_new
    for run in (list(run) for _, run in itertools.groupby(operations, key)):
        if not any(map(is_new, run)):
            yield from run
            continue
        stretch = codes(run)
        if device.letters:
            pairs = device.gates_on({at for _, at in map(_gates.unpack, stretch) if len(at) == 2})
            circuit = _core.Circuit(program.num_qubits, _gates.to_bytes(stretch))
            (stretch,) = native_codes(_core.CircuitList([circuit]), pairs)
        yield from itertools.chain.from_iterable(map(gates, stretch))
