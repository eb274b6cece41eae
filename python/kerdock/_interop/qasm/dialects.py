"""What a gate's name means in an OpenQASM file, and in which names new gates can be written."""

from __future__ import annotations

from collections.abc import Collection, Sequence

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


class Dialect:
    """`defined` says of each of the file's gates whether it is defined before the first call."""

    def __init__(
        self,
        version: int,
        includes: Sequence[str],
        defined: dict[str, bool],
        declared: Collection[str],
    ) -> None:
        self.defined, self.vendor = defined, ""
        safe, vendors, later = set[str](), dict[str, str](), set[str]()
        if version == 3 and not includes and not defined:
            self.vendor, safe, vendors, later = "braket", _BRAKET_SHARED, BRAKET, STDGATES
        elif any(name.startswith("hqslib1") for name in includes):
            self.vendor, safe, vendors, later = (
                "quantinuum",
                QELIB1 - {"id"},
                QUANTINUUM,
                {*_LATER, "id"},
            )
        elif "qelib1.inc" in includes:
            safe, later = QELIB1, _LATER
        elif "stdgates.inc" in includes:
            safe, vendors = STDGATES, {"phase": "p", "cphase": "cp", "CX": "cx"}
        builtin = {"U": "u", "CX": "cx"} if version == 2 else {"U": "u"}
        words = builtin | vendors | {name: name for name in safe}
        # By each name that the file may call, the standard one.
        self.meanings = {
            k: v for k, v in ({n: n for n in later} | words).items() if k not in defined
        }
        self._taken = {*defined, *declared}
        # By each standard name, the word in which we may write it.
        self._words = {} if version == 2 else {"cz": "ctrl @ U(0, 0, pi)"}
        self._words |= {name: word for word, name in words.items() if word not in self._taken}
        self._definitions: dict[Letter, Operation] = {}

    def head(self, word: str, angles: Sequence[float]) -> str:
        """A call without its qubits. Not every reader of Braket's dialect knows pi."""
        texts = map(repr if self.vendor == "braket" else angle_text, angles)
        return f"{word}({', '.join(texts)}) " if angles else f"{word} "

    def learn(self, word: str, op: Operation) -> None:
        """The file calls this standard gate by this word, so we may too."""
        if self.defined.get(word):
            self._definitions[op.name, op.params] = op
        elif word not in self._taken and word in self.meanings:
            self._words[op.name] = word

    def spell(self, letter: Letter) -> list[Operation]:
        """Gates whose sources are their heads. A name that is not free is spelled in others."""
        op = standard(*letter)
        if letter in self._definitions:
            return [self._definitions[letter]]
        if op.name in self._words:
            return [op.on(op.qubits, self.head(self._words[op.name], op.params))]
        words = words_in(quarter_turns(["u"]) if SHAPES[op.name][0] == 1 else "qasm2")
        parts: list[tuple[Letter, tuple[int, ...]]] = [
            ((name, ()), at) for name, at in _INSTEAD.get(op.name, ())
        ] or [(each, at) for kind, at in map(unpack, op.codes or ()) for each in words[kind]]
        return [found.within(at) for part, at in parts for found in self.spell(part)]
