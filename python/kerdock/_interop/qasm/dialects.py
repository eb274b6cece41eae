"""What a gate's name means in an OpenQASM file, and in which names new gates can be written."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Callable, Collection, Sequence

from kerdock._interop.device_gates import quarter_turns, words_in
from kerdock._interop.gates import unpack
from kerdock._interop.program import Operation, standard
from kerdock._interop.qasm.writer import QELIB1, STDGATES, angle_text
from kerdock._interop.standard import SHAPES, Letter

# By each vendor's name for a gate, the standard one.
QUANTINUUM = {"RZZ": "rzz", "Rz": "rz", "U1q": "r"}
BRAKET = {
    "cnot": "cx", "ccnot": "ccx", "i": "id", "si": "sdg", "ti": "tdg", "v": "sx", "vi": "sxdg",
    "phaseshift": "p", "cphaseshift": "cp", "xx": "rxx", "yy": "ryy", "zz": "rzz", "prx": "r",
}  # fmt: skip
_BRAKET_SHARED = {"h", "x", "y", "z", "s", "t", "rx", "ry", "rz", "cy", "cz", "swap", "iswap"}
# Qiskit's copy of qelib1.inc has these too, and a strict reader does not.
_LATER = {"u", "p", "sx", "sxdg", "swap", "crx", "cry", "cp", "csx", "cu", "rxx", "rzz"}
# Each of these gates in terms of the others, with the qubits of each part.
_INSTEAD: dict[str, list[tuple[str, tuple[int, ...]]]] = {
    "swap": [("cx", (0, 1)), ("cx", (1, 0)), ("cx", (0, 1))],
    "cz": [("h", (1,)), ("cx", (0, 1)), ("h", (1,))],
    "cx": [("h", (1,)), ("cz", (0, 1)), ("h", (1,))],
}


def _implied_vendor(called: set[str]) -> str:
    """For a file of version 3 that includes nothing, from the gates that it calls undefined."""
    if called & BRAKET.keys():
        return "braket"
    if called & (STDGATES - _BRAKET_SHARED):
        return "standard"
    return "braket" if called & _BRAKET_SHARED else ""


class Dialect:
    """`defined` says of each of the file's gates whether it is defined before the first call.

    `own_gate` gives the file's definition of a standard gate, if it is that gate at those angles.
    """

    def __init__(
        self,
        version: int,
        includes: Sequence[str],
        defined: dict[str, bool],
        declared: Collection[str],
        called: set[str],
        own_gate: Callable[[Letter], Operation | None],
    ) -> None:
        self.defined, self.declared = defined, set(declared)
        is_implied = version == 3 and not includes
        self.vendor = _implied_vendor(called - defined.keys()) if is_implied else ""
        safe, vendors, later = set[str](), dict[str, str](), set[str]()
        if self.vendor == "braket":
            safe, vendors, later = _BRAKET_SHARED, BRAKET, STDGATES
        elif any(name.startswith("hqslib1") for name in includes):
            self.vendor, safe, vendors, later = (
                "quantinuum",
                QELIB1 - {"id"},
                QUANTINUUM,
                {*_LATER, "id"},
            )
        elif "qelib1.inc" in includes:
            safe, later = QELIB1, _LATER
        elif "stdgates.inc" in includes or self.vendor:
            # Cirq calls sxdg, which that file lacks.
            safe, vendors, later = STDGATES, {"phase": "p", "cphase": "cp", "CX": "cx"}, {"sxdg"}
        builtin = {"U": "u", "CX": "cx"} if version == 2 else {"U": "u"}
        words = builtin | vendors | {name: name for name in safe}
        # By each name that the file may call, the standard one.
        self.meanings = {
            k: v for k, v in ({n: n for n in later} | words).items() if k not in defined
        }
        self._taken = {*defined, *declared}
        # The built-in gates can spell any other.
        self.can_write = self._taken.isdisjoint(builtin)
        # By each standard name, the word in which we may write it.
        self._words = (
            {} if version == 2 else {"cz": f"ctrl @ {self.head('U', [0, 0, math.pi])[:-1]}"}
        )
        self._words |= {name: word for word, name in words.items() if word not in self._taken}
        self._own_names: set[str] = set()
        self._own_gate = functools.cache(own_gate)

    def head(self, word: str, angles: Sequence[float]) -> str:
        """A call without its qubits. Not every reader of Braket's dialect knows pi."""
        knows_pi = self.vendor != "braket" and "pi" not in self._taken
        texts = map(angle_text if knows_pi else repr, angles)
        return f"{word}({', '.join(texts)}) " if angles else f"{word} "

    def hides(self, head: str) -> bool:
        """Whether the file gives a word of this call to a variable, in any scope."""
        return not self.declared.isdisjoint(re.findall(r"\w+", head))

    def learn(self, word: str, op: Operation) -> None:
        """The file calls this standard gate by this word, so we may too."""
        if self.defined.get(word) and word not in self.declared:
            self._own_names.add(word)
        elif word not in self._taken and word in self.meanings:
            self._words[op.name] = word

    def spell(self, letter: Letter) -> list[Operation]:
        """Gates whose sources are their heads. A name that is not free is spelled in others."""
        op = standard(*letter)
        if op.name in self._own_names and (own := self._own_gate(letter)):
            return [own]
        if op.name in self._words:
            return [op.on(op.qubits, self.head(self._words[op.name], op.params))]
        words = words_in(quarter_turns(["u"]) if SHAPES[op.name][0] == 1 else "qasm2")
        parts: list[tuple[Letter, tuple[int, ...]]] = [
            ((name, ()), at) for name, at in _INSTEAD.get(op.name, ())
        ] or [(each, at) for kind, at in map(unpack, op.codes or ()) for each in words[kind]]
        return [found.within(at) for part, at in parts for found in self.spell(part)]
