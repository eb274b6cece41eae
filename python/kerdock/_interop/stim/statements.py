"""Reads the text of a Stim circuit into operations that know their statements.

The text must be one that Stim accepts, or one of ours.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import cast

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop.program import Operation, Program, Role, places_of
from kerdock._interop.stim.gates import gate, spell
from kerdock._interop.text import Body, Place, Span
from kerdock._support.extras import require

REMARKS = ("QUBIT_COORDS", "SHIFT_COORDS")
# A comment, the end of a block, or an instruction.
_LINE = re.compile(
    rb"#[^\n]*|\}|(?P<head>(?P<name>\w+)(?:\[(?P<tag>[^\]\n]*)\])?(?:\([^)\n]*\))?)"
    rb"(?P<targets>(?:[^#\n{]*[^#{\s])?)(?P<opening>[^#\n{]*\{)?"
)
_CHECK = re.compile(rb"DETECTOR|OBSERVABLE_INCLUDE", re.IGNORECASE)
_PRODUCT = re.compile(rb"[^\s*]+(?:\s*\*\s*[^\s*]+)*")
_FACTOR = re.compile(rb"(!?)([XYZ])(\d+)")
# A number in brackets is that of a record or a sweep bit.
_QUBIT = re.compile(rb"(?<![\[\d-])\d+")
_UNESCAPED = {"B": "\\", "C": "]", "n": "\n", "r": "\r"}

# An operation, with its head and its targets as they were written.
_Part = tuple[Operation, bytes, bytes]


@functools.cache
def _facts(word: bytes) -> tuple[str, int, str]:
    """Stim's usual name, the targets of one gate or 0 for a product, and why it is no gate."""
    if (name := word.decode()) in _gates.KINDS:
        return name, 1 + (_gates.KINDS[name] >= _gates.FIRST_TWO_QUBIT_KIND), ""
    if name == "TICK":
        return name, 0, "not unitary"
    data = require("stim").gate_data(name)
    kind = "noise" if data.is_noisy_gate else "" if data.is_unitary else "not unitary"
    size = 0 if data.takes_pauli_targets else 1 + data.is_two_qubit_gate
    return data.name, size, "a measurement" if data.produces_measurements else kind


def gate_table(
    names: Iterable[str], ignored: Iterable[str]
) -> list[tuple[str, int, tuple[int, ...]]]:
    """The lines that the core is to read, each with its number of qubits and its codes."""
    sizes = ((name, _facts(name.encode())[1]) for name in names)
    known = [(name, size, gate(name, size).codes or ()) for name, size in sizes]
    return [*known, *((name, 0, ()) for name in ignored)]


def _tag(token: re.Match[bytes]) -> str:
    text = (token["tag"] or b"").decode(errors="replace")
    return text and re.sub(r"\\(.)", lambda escape: _UNESCAPED[escape[1]], text)


def _groups(targets: bytes, size: int) -> list[bytes]:
    if not size:
        return _PRODUCT.findall(targets)
    words = targets.split()
    return words if size == 1 else list(map(b" ".join, zip(words[::2], words[1::2], strict=True)))


def _qubits(targets: bytes) -> tuple[int, ...]:
    return tuple(dict.fromkeys(map(int, _QUBIT.findall(targets))))


def _unitary(name: str, size: int, group: bytes) -> Operation:
    if b"[" in group:
        # Stim joins neighbouring gates of one kind, even where some of them have a condition.
        return Operation(_qubits(group), stim=name, fault="it has a classical condition")
    if size:
        return gate(name, size).on(tuple(map(int, group.split())))
    qubits = _qubits(group)
    places = {qubit: place for place, qubit in enumerate(qubits)}
    factors = _FACTOR.findall(group.upper())
    product = b"*".join(b"%s%s%d" % (sign, axis, places[int(q)]) for sign, axis, q in factors)
    try:
        return gate(f"{name} {product.decode()}", len(qubits)).on(qubits)
    except ValueError:
        return Operation(qubits, stim=name, fault="its product is not Hermitian")


def _other(name: str, size: int, kind: str, targets: bytes) -> Operation:
    qubits = () if name in ("QUBIT_COORDS", "MPAD") else _qubits(targets)
    role = Role.RESET if name in ("R", "MR") else Role.OPAQUE
    is_joint = name in ("MPP", "MXX", "MYY", "MZZ")
    return Operation(
        qubits,
        None,
        role,
        () if name in REMARKS else None,
        stim=name,
        fault=f"it is {kind}, and not a Clifford gate",
        joins=places_of(map(_qubits, _groups(targets, size)), qubits) if is_joint else (),
    )


def _link_chains(operations: list[Operation]) -> None:
    """Gives a correlated error and its alternatives the same qubits, so that no gate parts them."""
    places = [at for at, op in enumerate(operations) if op.stim in ("E", "ELSE_CORRELATED_ERROR")]
    chains: list[list[int]] = []
    for at in places:
        if not chains or chains[-1][-1] != at - 1 or operations[at].stim == "E":
            chains.append([])
        chains[-1].append(at)
    for chain in chains:
        qubits = tuple({qubit for at in chain for qubit in operations[at].qubits})
        for at in chain:
            operations[at] = operations[at].on(qubits, operations[at].source)


class File:
    """If it `keeps_barriers` and has detectors or observables, each gate on several qubits is a
    fence, as equal circuits may spread an error differently and so differ in distance.

    A file that is an edit of an `earlier` one need not read the same lines again.
    """

    language = "stim"
    # Every operation of Stim has known qubits.
    doubt = None

    def __init__(
        self, data: bytes, width: int, keeps_barriers: bool = False, earlier: File | None = None
    ) -> None:
        self.data, self._width, self._keeps_barriers = data, width, keeps_barriers
        self._known: dict[bytes, list[_Part]] = earlier._known if earlier else {}
        self._tick = Operation((*range(width),), None, Role.PAUSE, (), name="barrier", stim="TICK")
        self._line, self._counted = 1, 0

    @functools.cached_property
    def keeps_joins(self) -> bool:
        if not self._keeps_barriers or not _CHECK.search(self.data):
            return False
        # The word may stand in a comment or a tag.
        return any(_CHECK.fullmatch(line["name"] or b"") for line in _LINE.finditer(self.data))

    @functools.cached_property
    def program(self) -> Program:
        return self._body(_LINE.finditer(self.data), 0)

    @functools.cached_property
    def plain(self) -> _core.Circuit | None:
        """Its gates, if it is long and holds nothing that the core would not write as it stands.

        The core reads about 100,000 gates or more many times as quickly as `program` is made.
        """
        if len(self.data) < 400_000 or not self.data.isascii():
            return None
        known = gate_table(_gates.KINDS, [] if self._keeps_barriers else ["TICK"])
        return _core.Circuit.from_stim(self._width, self.data.decode(), known)

    def reread(self, data: bytes) -> File:
        return File(data, self._width, self._keeps_barriers, self)

    def _parts(self, token: re.Match[bytes]) -> Iterator[_Part]:
        name, size, kind = _facts(token["name"])
        tag = _tag(token)
        groups = [] if kind else _groups(token["targets"], size)
        if not groups:
            op = self._tick if name == "TICK" else _other(name, size, kind, token["targets"])
            op = op if kind else op._replace(codes=())
            # A tag may mean anything, as to a noise model.
            yield op._replace(role=Role.OPAQUE, tag=tag) if tag else op, token[0], b""
        for group in groups:
            op = _unitary(name, size, group)
            if op.role is Role.CLIFFORD and (tag or (self.keeps_joins and op.qubits[1:])):
                op = op.fenced()._replace(tag=tag)
            yield op, token["head"], group

    def _repeat(self, token: re.Match[bytes], tokens: Iterator[re.Match[bytes]]) -> Operation:
        block = self._body(tokens, token.end())
        acting = (
            op for op in block.operations if self._keeps_barriers or op.role is not Role.PAUSE
        )
        qubits = tuple(set().union(*(op.qubits for op in acting)))
        return Operation(qubits, None, Role.BLOCK, stim="REPEAT", tag=_tag(token), blocks=(block,))

    def _body(self, tokens: Iterator[re.Match[bytes]], start: int) -> Program:
        statements: list[tuple[Span, int]] = []
        operations: list[Operation] = []
        end = len(self.data)
        for token in tokens:
            if (text := token[0]) == b"}":
                end = token.start()
                break
            if text.startswith(b"#"):
                continue
            self._line += self.data.count(b"\n", self._counted, token.start())
            self._counted = token.start()
            span, number, line = token.span(), len(statements), self._line
            if token["opening"]:
                op = self._repeat(token, tokens)
                parts: Sequence[_Part] = [(op, text, b"")]
                span = span[0], cast(Body, op.blocks[0].source).span[1] + 1
            elif (parts := self._known.get(text, ())) == ():
                parts = self._known[text] = list(self._parts(token))
            statements.append((span, line))
            operations += [
                op.on(op.qubits, Place._make((number, line, head, part, len(parts), targets)))
                for part, (op, head, targets) in enumerate(parts)
            ]
        _link_chains(operations)
        body = Body((start, end), statements, operations)
        return Program(self._width, operations, "stim", body, spell=spell)
