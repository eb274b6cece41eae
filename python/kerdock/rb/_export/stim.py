"""A sequence in Stim's language."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from kerdock.rb._parts.layout import Layout, text_of, with_rounds
from kerdock.rb._parts.noise import Noise
from kerdock.rb._parts.rounds import Places, Round
from kerdock.rb._parts.steps import Step


def _line(name: str, probability: float, wires: list[int] | list[str]) -> str:
    argument = f"({probability!r})" if probability else ""
    return f"{name}{argument} {' '.join(map(str, wires))}\n"


def _channel(qubits: int, probability: float, wires: list[int]) -> str:
    return _line(f"DEPOLARIZE{qubits}", probability, wires) if probability else ""


def _step_text(step: Step, wires: list[int], noise: Noise) -> str:
    """A gate that Stim has no name for is written as its action, and has the noise of one gate."""
    # Stim escapes these four in a tag.
    escapes = str.maketrans({"\\": "\\B", "]": "\\C", "\n": "\\n", "\r": "\\r"})
    tag = f"[{step.tag.translate(escapes)}]" if step.tag else ""
    if step.name == "barrier":
        return f"TICK{tag}\n"
    rates, is_small = [noise.one_qubit, noise.two_qubit], len(wires) <= 2
    if step.stim.startswith("SPP") and is_small:
        text = re.sub(r"\d+", lambda index: str(wires[int(index[0])]), step.stim) + "\n"
    elif step.stim and is_small:
        text = _line(step.stim, 0, wires)
    else:
        inner = [0.0, 0.0] if is_small else rates
        text = text_of(step.circuit, "stim", wires, inner)
    text = re.sub(r"^(?!DEPOLARIZE)\w+", lambda name: name[0] + tag, text, flags=re.MULTILINE)
    return text + (_channel(len(wires), rates[len(wires) - 1], wires) if is_small else "")


def _detectors(layout: Layout) -> Iterator[str]:
    """For each round. A detector compares a bit with what the round before it predicts."""
    if (round_ := layout.round) is None:
        return
    r, transitions = round_.r, round_.transitions(layout.blocks[:-1], layout.standing[:-1])
    texts: dict[bytes, str] = {}
    for transition in itertools.chain([np.zeros((r, r), np.uint8)], transitions):
        if (key := transition.tobytes()) not in texts:
            records = ([i - r, *np.flatnonzero(transition[:, i]) - 2 * r] for i in range(r))
            lines = (_line("DETECTOR", 0, [f"rec[{at}]" for at in places]) for places in records)
            texts[key] = "".join(lines)
        yield texts[key]


def _rounds(layout: Layout, noise: Noise) -> Iterator[str]:
    wires = layout.wires

    def measurement(round_: Round, places: Places) -> str:
        products = [
            "!" * is_negative + "*".join(f"{letter}{wires[place]}" for letter, place in letters)
            for is_negative, letters in round_.factors(places)
        ]
        return _line("MPP", noise.measure, products)

    for measured, detectors in zip(layout.rounds(measurement), _detectors(layout), strict=False):
        yield measured + detectors + "TICK\n"


def stim_text(layout: Layout, noise: Noise) -> str:
    wires = list(layout.wires)
    blocks = layout.native.texts("stim", wires, [noise.one_qubit, noise.two_qubit])
    gate = "".join(_step_text(s, [wires[q] for q in s.qubits], noise) for s in layout.steps)
    after = _channel(1, noise.per_element, wires) + "TICK\n"
    body = "".join(
        with_rounds(
            (block + after for block in layout.assembled(blocks, gate)), _rounds(layout, noise)
        )
    )
    return body + _line("M", noise.measure, wires)
