"""A sequence in Stim's language."""

import re

from kerdock import _core
from kerdock.rb._layout import Layout
from kerdock.rb._noise import Noise
from kerdock.rb._steps import Step


def _line(name: str, probability: float, wires: list[int]) -> str:
    argument = f"({probability!r})" if probability else ""
    return f"{name}{argument} {' '.join(map(str, wires))}\n"


def _channel(qubits: int, probability: float, wires: list[int]) -> str:
    return _line(f"DEPOLARIZE{qubits}", probability, wires) if probability else ""


def _step_text(step: Step, wires: list[int], noise: Noise) -> str:
    """A gate that Stim has no name for is written as its action, and has the noise of one gate."""
    if step.name == "barrier":
        return "TICK\n"
    rates, is_small = [noise.one_qubit, noise.two_qubit], len(wires) <= 2
    if step.stim.startswith("SPP") and is_small:
        text = re.sub(r"\d+", lambda index: str(wires[int(index[0])]), step.stim) + "\n"
    elif step.stim and is_small:
        text = _line(step.stim, 0, wires)
    else:
        inner = [0.0, 0.0] if is_small else rates
        (text,) = _core.CircuitList([step.circuit._native]).texts("stim", wires, inner)
    return text + (_channel(len(wires), rates[len(wires) - 1], wires) if is_small else "")


def stim_text(layout: Layout, noise: Noise) -> str:
    wires = list(layout.wires)
    blocks = layout.native.texts("stim", wires, [noise.one_qubit, noise.two_qubit])
    gate = "".join(_step_text(s, [wires[q] for q in s.qubits], noise) for s in layout.steps)
    after = _channel(1, noise.per_element, wires) + "TICK\n"
    body = "".join(block + after for block in layout.assembled(blocks, gate))
    return body + _line("M", noise.measure, wires)
