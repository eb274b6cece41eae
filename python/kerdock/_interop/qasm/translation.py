"""Changes the version of OpenQASM through Qiskit, and refuses a result that differs."""

import contextlib
import functools
import io
import itertools
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from kerdock._interop.qasm.actions import Actions
from kerdock._interop.qasm.dialects import BRAKET, QUANTINUUM
from kerdock._interop.qasm.reader import File
from kerdock._support.arguments import show
from kerdock._support.extras import require

# Version 3 reserves these words, and Qiskit does not rename them as it does the others.
_RESERVED = "im true false void readonly default case switch nop pragma"
# The gates of Braket and Cirq that stdgates.inc lacks.
_LACKING = {
    "sxdg": "a { s a; h a; s a; }",
    "r": "(t, p) a { U(t, p - pi/2, pi/2 - p) a; }",
    "iswap": "a, b { s a; s b; h a; cx a, b; cx b, a; h b; }",
    "rzz": "(t) a, b { cx a, b; rz(t) b; cx a, b; }",
    "rxx": "(t) a, b { h a; h b; cx a, b; rz(t) b; cx a, b; h a; h b; }",
    "ryy": "(t) a, b { sx a; sx b; cx a, b; rz(t) b; cx a, b; sx a; sx b; x a; x b; }",
}


def _renamed(text: str, names: dict[str, str]) -> str:
    """A gate's name starts a statement, or follows a condition or a modifier."""
    pattern = (
        rf"(^|[;{{}})@])([ \t]{{0,99}})({'|'.join(names)})(?=[ \t]{{0,99}}\(|[ \t]{{1,99}}[\w$])"
    )
    return re.sub(
        pattern, lambda match: match[1] + match[2] + names[match[3]], text, flags=re.MULTILINE
    )


@functools.cache
def _unwritten_definitions() -> dict[str, str]:
    """Those of the gates that Qiskit counts as part of qelib1.inc, unlike the standard."""
    qasm2 = require("qiskit.qasm2")
    names = {gate.name for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.builtin}
    text = re.sub("//.*", "", Path(qasm2.LEGACY_INCLUDE_PATH[0], "qelib1.inc").read_text())
    found = re.finditer(r"\bgate (\w+)[^}]*\}", text)
    return {match[1]: " ".join(match[0].split()) for match in found if match[1] in names}


def _with_definitions(text: str) -> str:
    """With those of the gates that it calls defined, so that a strict reader takes it."""
    head, include, body = text.partition('include "qelib1.inc";\n')
    for name, definition in reversed(_unwritten_definitions().items()):
        uses = rf"(?m)(?:^|[;{{)] ){name}[ (]"
        if re.search(uses, body) and f"gate {name} " not in body and f"gate {name}(" not in body:
            body = f"{definition}\n{body}"
    return head + include + body


def _in_order(text: str) -> str:
    """Qiskit binds the angles of a definition in the order of their names, so they are numbered."""

    def numbered(definition: re.Match[str]) -> str:
        formals = re.findall(r"\w+", definition[2])
        names = {name: f"angle{place:03}" for place, name in enumerate(formals)}
        rest = re.sub(
            r"\w+", lambda word: names.get(word[0], word[0]), definition[2] + definition[3]
        )
        return definition[1] + rest

    return re.sub(r"(\bgate\s+\w+\s*)(\([^(){}]*\))([^{};]*\{[^{}]*\})", numbered, text)


def _registers(circuit: Any, bits: Any, make: Any, name: str) -> Iterator[Any]:
    """In the order of the bits and without aliases. Single bits get registers with this name."""

    def owner_of(bit: Any) -> Any:
        return next((register for register, _ in circuit.find_bit(bit).registers), None)

    names = (f"{name}{count or ''}" for count in itertools.count())
    for owner, run in itertools.groupby(bits, owner_of):
        yield make(bits=list(run), name=next(names)) if owner is None else owner


def _for_version_2(circuit: Any) -> Any:
    """There, each bit is in one register, and a condition holds for one instruction."""
    qiskit = require("qiskit")
    result = qiskit.QuantumCircuit(
        *_registers(circuit, circuit.qubits, qiskit.QuantumRegister, "qregless"),
        *_registers(circuit, circuit.clbits, qiskit.ClassicalRegister, "cregless"),
    )
    for instruction in circuit.data:
        if instruction.name != "if_else":
            result.append(instruction)
            continue
        body = instruction.operation.blocks[0]
        for inner in body.data:
            single = body.copy_empty_like()
            single.append(inner)
            condition = instruction.operation.condition
            result.if_test(condition, single, instruction.qubits, instruction.clbits)
    return result


def _loaded(file: File) -> Any:
    text = re.sub(r"(?m)^[ \t]{0,99}#(?!pragma).*", "", file.data.decode("utf-8-sig", "replace"))
    taken = {*file.dialect.defined, *file.dialect.declared}
    # Qiskit panics on an integer that overflows.
    if number := re.search(r"(?:\[|==|OPENQASM)\s{0,99}([\d.]{12})", text):
        raise ValueError(f"the number that starts with {number[1]} is too large")
    if file.language == "qasm3":
        require("qiskit_qasm3_import")
        if file.dialect.vendor == "braket":
            names = {word: name for word, name in BRAKET.items() if word not in taken}
            text = _renamed(text, names)
        if file.dialect.vendor or "stdgates.inc" in text:
            header = r"""OPENQASM\s+[\d.]+\s*;|include\s*["']stdgates.inc["']\s*;"""
            lacking = [
                f"gate {name} {body}" for name, body in _LACKING.items() if name not in taken
            ]
            text = " ".join(['include "stdgates.inc";', *lacking, re.sub(header, "", text)])
        # Its lexer prints what the error will say again.
        with contextlib.redirect_stderr(io.StringIO()):
            return _for_version_2(require("qiskit.qasm3").loads(_in_order(text)))
    for word in taken.intersection(_RESERVED.split()):
        text = re.sub(rf"\b{word}\b", f"{word}_", text)
    if "gphase" not in taken:
        # PennyLane writes a global phase, which version 2 does not have.
        text = re.sub(r"(?m)^[ \t]{0,99}gphase\b[^;\n]*;", "", text)
    qasm2 = require("qiskit.qasm2")
    known = [g for g in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if g.builtin and g.name not in taken]
    known += [g for g in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if g.name in taken & {"delay"}]
    if file.dialect.vendor == "quantinuum":
        # One include of the standard gates stands for all of them.
        head, *rest = re.split(r'include\s*"(?:qelib1|hqslib1|hqslib1_dev)\.inc"\s*;', text)
        text = f'{head}include "qelib1.inc";{"".join(rest)}'
        text = _renamed(re.sub(r"\bZZ(?=\s)", f"RZZ({math.pi / 2!r})", text), QUANTINUUM)
        known.append(
            qasm2.CustomInstruction(
                "r", 2, 1, require("qiskit.circuit.library").RGate, builtin=True
            )
        )
    return qasm2.loads(text, include_path=(), custom_instructions=known)


def _cause(error: Exception, data: bytes) -> str:
    """Qiskit gives a line and a column of a text that the user has not seen."""
    lines = data.decode(errors="replace").split("\n")
    found = re.fullmatch(r"""(?s)["'](?:<input>:)?(\d+),\d+: (.*)["']""", str(error))
    if found is None or int(found[1]) > len(lines):
        return str(error)
    return f"it cannot carry {show(lines[int(found[1]) - 1].strip())}, as Qiskit says: {found[2]}"


def _dumped(circuit: Any, language: str, is_exact: bool) -> bytes:
    if language == "qasm3":
        text = str(require("qiskit.qasm3").dumps(circuit, disable_constants=is_exact))
        return text.rstrip("\n").encode() + b"\n"
    qasm2 = require("qiskit.qasm2")
    text = _with_definitions(str(qasm2.dumps(circuit)).rstrip("\n") + "\n")
    try:
        # A name of the user's may be one that version 2 reserves.
        qasm2.loads(text)
    except qasm2.QASM2ParseError as error:
        raise ValueError(_cause(error, text.encode())) from None
    return text.encode()


def translated(data: bytes, language: str) -> bytes:
    """Our own reader, which shares nothing with Qiskit's, compares the statements of both."""
    given = File(data, opens_all=True)
    try:
        before, circuit = Actions(given).found, _loaded(given)
        # Unless it is told not to, Qiskit rounds an angle that is near a multiple of pi.
        for is_exact in False, True:
            result = _dumped(circuit, language, is_exact)
            after = Actions(File(result, opens_all=True)).found
            pairs = itertools.zip_longest(before, after, fillvalue=(None, ""))
            changed = next((old[1] or new[1] for old, new in pairs if old[0] != new[0]), None)
            if changed is None:
                return result
        cause = f"our way through Qiskit would change {show(changed)}, and that fault is ours"
    except (ImportError, MemoryError):
        raise
    except Exception as error:
        cause = _cause(error, data)
    advice = "write the language of the file instead"
    raise ValueError(f"the result cannot be written as {language}: {cause}; {advice}")
