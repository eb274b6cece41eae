"""Changes the version of OpenQASM through Qiskit, and refuses a result that differs."""

import contextlib
import functools
import io
import math
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from kerdock._core import MAX_QUBITS
from kerdock._interop.program import Operation, Role
from kerdock._interop.qasm.dialects import BRAKET, QUANTINUUM
from kerdock._interop.qasm.reader import File, equal_but_for_phase
from kerdock._support.extras import require

_REGISTER = re.compile(r"\b(?:creg\s+\w+|bit)\s*\[([^\]]*)")
# Braket's gates that stdgates.inc lacks.
_LACKING = """
gate sxdg a { s a; h a; s a; } gate r(t, p) a { U(t, p - pi/2, pi/2 - p) a; }
gate iswap a, b { s a; s b; h a; cx a, b; cx b, a; h b; }
gate rzz(t) a, b { cx a, b; rz(t) b; cx a, b; }
gate rxx(t) a, b { h a; h b; rzz(t) a, b; h a; h b; }
gate ryy(t) a, b { sdg a; sdg b; rxx(t) a, b; s a; s b; }
"""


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


def _loaded(file: File) -> Any:
    text = re.sub(r"(?m)^[ \t]{0,99}#(?!pragma).*", "", file.data.decode("utf-8-sig", "replace"))
    # Qiskit would make every bit of a huge register, and panics on an integer that overflows.
    sizes = [size.strip() for size in _REGISTER.findall(text)]
    if not all(
        size.isdecimal() and int(size[:9]) <= 16 * MAX_QUBITS for size in sizes
    ) or re.search(r"(?:\[|==|OPENQASM)\s{0,99}[\d.]{12}", text):
        raise ValueError("a register or an index in it is too large, or is not a plain number")
    if file.has_closed_definitions or re.search(r"(?m)^\s{0,99}(?:#?pragma|@)", text):
        raise ValueError(
            "it has a pragma, an annotation, or a gate whose definition we cannot open"
        )
    if file.language == "qasm3":
        require("qiskit_qasm3_import")
        if file.dialect.vendor == "braket":
            text = re.sub(r"OPENQASM\s+[\d.]+\s*;", "", _renamed(text, BRAKET))
            text = f'include "stdgates.inc";{_LACKING}{text}'
        # Its lexer prints what the error will say again.
        with contextlib.redirect_stderr(io.StringIO()):
            return require("qiskit.qasm3").loads(text)
    qasm2, taken = require("qiskit.qasm2"), {*file.dialect.defined, *file.declared}
    known = [g for g in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if g.builtin and g.name not in taken]
    known += [g for g in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if g.name in taken & {"delay"}]
    if file.dialect.vendor == "quantinuum":
        text = re.sub(r'"hqslib1(?:_dev)?\.inc"', '"qelib1.inc"', text)
        text = _renamed(re.sub(r"\bZZ(?=\s)", f"RZZ({math.pi / 2!r})", text), QUANTINUUM)
        known.append(
            qasm2.CustomInstruction(
                "r", 2, 1, require("qiskit.circuit.library").RGate, builtin=True
            )
        )
    return qasm2.loads(text, include_path=(), custom_instructions=known)


def _by_qubit(file: File) -> dict[int, list[Operation]]:
    histories = defaultdict(list)
    for op in file.program.walk():
        for qubit in op.qubits if op.role is not Role.BLOCK and op.label != "declaration" else ():
            histories[qubit].append(op)
    return histories


def _is_same(old: Operation, new: Operation) -> bool:
    if old.role not in (Role.CLIFFORD, Role.GATE):
        return old.role is new.role
    if old.matrix is None or new.matrix is None:
        return (old.qubits, old.title, old.matrix is new.matrix) == (new.qubits, new.title, True)
    return old.qubits == new.qubits and equal_but_for_phase(old.matrix, new.matrix)


def translated(data: bytes, language: str) -> bytes:
    """Our own reader, which shares nothing with Qiskit's, compares the gates on every qubit."""
    given = File(data, opens_all=True)
    try:
        text = str(require(f"qiskit.{language}").dumps(_loaded(given))).rstrip("\n") + "\n"
        result = File((_with_definitions(text) if language == "qasm2" else text).encode(), True)
        before, after = _by_qubit(given), _by_qubit(result)
        for qubit in before.keys() | after.keys():
            old, new = before[qubit], after[qubit]
            if len(old) != len(new) or not all(map(_is_same, old, new)):
                raise ValueError(f"Qiskit would change the gates on qubit {qubit}")
    except (ImportError, MemoryError):
        raise
    except Exception as error:
        raise ValueError(
            f"the result cannot be written as {language}: {error}; write the language of the file "
            "instead"
        ) from None
    return result.data
