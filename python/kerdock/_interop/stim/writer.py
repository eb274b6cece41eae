"""Writes Stim's circuits and text."""

import itertools
import operator
import re
from collections.abc import Iterator, Sequence
from typing import Any

from kerdock import _core
from kerdock._interop.editing import Editor
from kerdock._interop.program import Operation, Program
from kerdock._interop.schedule import Schedule, text_of
from kerdock._interop.stim.gates import parse, parse_bytes
from kerdock._interop.stim.statements import File
from kerdock._interop.text import Place
from kerdock._support.extras import require

# The depolarising probabilities after a one-qubit gate, a two-qubit gate and a block, and the
# probability that a measured bit is flipped.
Rates = tuple[float, float, float, float]
NO_NOISE = (0.0, 0.0, 0.0, 0.0)
# Stim escapes these four in a tag.
_ESCAPES = str.maketrans({"\\": "\\B", "]": "\\C", "\n": "\\n", "\r": "\\r"})


def write_pauli(text: str) -> Any:
    return require("stim").PauliString(text)


def _line(name: str, probability: float, targets: Sequence[object]) -> str:
    argument = f"({probability!r})" if probability else ""
    return f"{name}{argument} {' '.join(map(str, targets))}\n"


def _channel(qubits: int, probability: float, wires: Sequence[int]) -> str:
    return _line(f"DEPOLARIZE{qubits}", probability, wires) if probability else ""


def _tag(text: str) -> str:
    return f"[{text.translate(_ESCAPES)}]" if text else ""


def _gate_text(op: Operation, rates: Sequence[float]) -> str:
    """A gate that Stim has no name for is written as its action, and has the noise of one gate."""
    wires, tag, is_small = op.qubits, _tag(op.tag), len(op.qubits) <= 2
    if op.name == "barrier":
        return f"TICK{tag}\n"
    if op.stim.startswith("SPP") and is_small:
        text = re.sub(r"\d+", lambda index: str(wires[int(index[0])]), op.stim) + "\n"
    elif op.stim and is_small:
        text = _line(op.stim, 0, wires)
    else:
        text = text_of(op.circuit, "stim", wires, [0, 0] if is_small else rates)
    text = re.sub(r"^(?!DEPOLARIZE)\w+", lambda name: name[0] + tag, text, flags=re.MULTILINE)
    return text + (_channel(len(wires), rates[len(wires) - 1], wires) if is_small else "")


def _rounds(schedule: Schedule, flips: float) -> Iterator[str]:
    texts: dict[object, str] = {}
    for products, detectors in schedule.checks:
        if (products, detectors) not in texts:
            lines = (_line("DETECTOR", 0, [f"rec[{at}]" for at in bits]) for bits in detectors)
            texts[products, detectors] = _line("MPP", flips, products) + "".join(lines) + "TICK\n"
        yield texts[products, detectors]


def schedule_text(schedule: Schedule, noise: Rates = NO_NOISE) -> str:
    wires, rates = schedule.wires, noise[:2]
    after = _channel(1, noise[2], wires) + "TICK\n" * schedule.has_barriers
    gate = "".join(_gate_text(op.within(wires), rates) for op in schedule.gate) + after
    blocks = (block + after for block in schedule.blocks.texts("stim", wires, rates))
    parts = schedule.parts(blocks, gate, _rounds(schedule, noise[3]))
    return "".join(parts) + _line("M", noise[3], wires)


def write_schedule(schedule: Schedule, start: Any) -> Any:
    """After the circuit `start` and a TICK."""
    return start + parse(f"TICK\n{schedule_text(schedule)}")


def _statements(operations: Sequence[Operation], _: object) -> Iterator[bytes]:
    """Neighbours with one name share a line."""

    def spelled(op: Operation) -> tuple[bytes, bytes]:
        if isinstance(op.source, Place):
            return op.source.head, op.source.targets
        return op.stim.encode(), " ".join(map(str, op.qubits)).encode()

    for head, run in itertools.groupby(map(spelled, operations), operator.itemgetter(0)):
        yield b" ".join([head, *(targets for _, targets in run)])


def edited(file: File, result: Program | _core.Circuit) -> bytes:
    """A circuit of the core stands for the whole of a plain file."""
    editor = Editor(file.data, _statements)
    if isinstance(result, Program):
        data = editor.edited(result)
    else:
        data = result.text("stim").encode().replace(b"\n", editor.line_end)
    if data == file.data:
        return data
    # Stim counts qubits up to the highest one named.
    before, after = (parse_bytes(text).num_qubits for text in (file.data, data))
    if after >= before:
        return data
    is_ended = not data or data.endswith(b"\n")
    return b"%s%sI %d%s" % (data, b"" if is_ended else editor.line_end, before - 1, editor.line_end)


def moved(circuit: Any, wires: Sequence[int]) -> Any:
    """A user's circuit with each qubit q on ``wires[q]``."""
    stim = require("stim")

    def target(old: Any) -> Any:
        if (qubit := old.qubit_value) is None:
            return old
        return stim.target_pauli(wires[qubit], old.pauli_type, old.is_inverted_result_target)

    result = stim.Circuit()
    for item in circuit:
        if item.name == "REPEAT":
            body = moved(item.body_copy(), wires)
            result.append(stim.CircuitRepeatBlock(item.repeat_count, body, tag=item.tag))
        else:
            # The targets of MPAD are the values of its bits.
            targets = [old if item.name == "MPAD" else target(old) for old in item.targets_copy()]
            result.append(item.name, targets, item.gate_args_copy(), tag=item.tag)
    return result


def sample(circuit: Any, shots: int, seed: int) -> Iterator[Any]:
    """The measured bits, a row for each shot. Stim cannot be interrupted, so they come in parts."""
    sampler = circuit.compile_sampler(seed=seed)
    at_once = max(1, min(1 << 14, (1 << 26) // circuit.num_measurements))
    for done in range(0, shots, at_once):
        yield sampler.sample(min(at_once, shots - done)).view("u1")
