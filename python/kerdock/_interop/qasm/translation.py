"""Changes the version of OpenQASM through Qiskit, and refuses a result that differs."""

import contextlib
import functools
import io
import itertools
import math
import re
from pathlib import Path
from typing import Any

from kerdock._interop.qasm.actions import Actions
from kerdock._interop.qasm.dialects import BRAKET, QUANTINUUM
from kerdock._interop.qasm.reader import File
from kerdock._support.arguments import show
from kerdock._support.extras import require

# Version 3 reserves these words, and Qiskit does not rename them as it does the others.
_RESERVED = ("im", "true", "false", "void", "readonly", "default", "case", "switch", "nop")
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


def _with_single_conditions(circuit: Any) -> Any:
    """In version 2 a condition holds for one instruction."""
    result = circuit.copy_empty_like()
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
            return _with_single_conditions(require("qiskit.qasm3").loads(_in_order(text)))
    for word in taken.intersection(_RESERVED):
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


def translated(data: bytes, language: str) -> bytes:
    """Our own reader, which shares nothing with Qiskit's, compares the statements of both."""
    given = File(data, opens_all=True)
    try:
        before = Actions(given).found
        text = str(require(f"qiskit.{language}").dumps(_loaded(given))).rstrip("\n") + "\n"
        result = (_with_definitions(text) if language == "qasm2" else text).encode()
        after = Actions(File(result, opens_all=True)).found
        for old, new in itertools.zip_longest(before, after, fillvalue=(None, "")):
            if old[0] != new[0]:
                raise ValueError(
                    f"our way through Qiskit would change {show(old[1] or new[1])}, and that fault "
                    "is ours"
                )
    except (ImportError, MemoryError):
        raise
    except Exception as error:
        raise ValueError(
            f"the result cannot be written as {language}: {_cause(error, data)}; write the "
            "language of the file instead"
        ) from None
    return result
