"""The one reader of Paulis and of their sums, in any form."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from kerdock._core import MAX_QUBITS
from kerdock._interop.qiskit import operators as qiskit
from kerdock._interop.qiskit.operators import PauliBits as PauliBits
from kerdock._support.arguments import comes_from, integer, show, wrong_type

SPARSE_FACTOR = re.compile(r"([IXYZ])_?(\d+)")
_PRODUCT = re.compile(r" ?[+-]?(?:[ *]{0,9}[IXYZ]_?\d{1,20})+ ?")
_SYNTAX = re.compile(r"([+-]?)(i?)([IXYZxyz_]+)")
_X_BITS = str.maketrans("I_XYZxyz", "00110110")
_Z_BITS = str.maketrans("I_XYZxyz", "00011011")
_AXES = [("I",), ("X",), ("Y",), ("Z",)]
_TURNS = {1: 0, 1j: 1, -1: 2, -1j: 3}


def factors_of(value: object) -> list[tuple[str, int]] | None:
    """The factors of a product such as "X0 Z3", or of OpenFermion's ((0, "X"), (3, "Z"))."""
    if isinstance(value, str) and _PRODUCT.fullmatch(value.upper()):
        return [(axis, int(qubit)) for axis, qubit in SPARSE_FACTOR.findall(value.upper())]
    if isinstance(value, tuple) and all(isinstance(f, tuple) and f[1:] in _AXES for f in value):
        return [(axis, integer("a qubit", qubit, 0)) for qubit, axis in value]
    return None


def read_product(
    value: object, factors: list[tuple[str, int]], n: int, first: int = 0
) -> PauliBits:
    """On n qubits, which are counted from `first`."""
    if n > MAX_QUBITS:
        raise ValueError(f"it is too large: it has {show(n)} qubits, and the limit is {MAX_QUBITS}")
    axes = {qubit - first: axis for axis, qubit in factors}
    if len(axes) < len(factors) or min(axes, default=0) < 0:
        raise ValueError(f"{show(value)} repeats a qubit or has none numbered so")
    if (highest := max(axes, default=0)) >= n:
        raise ValueError(f"{show(value)} names qubit {highest + first}, and there are {n} qubits")
    x, z = (sum(1 << q for q, axis in axes.items() if axis in part) for part in ("XY", "YZ"))
    return n, x, z, 2 * (isinstance(value, str) and value.lstrip().startswith("-"))


def read_pauli(value: Any, n: int | None = None, is_signed: bool = True) -> PauliBits:
    """`n` is the number of qubits, if it is known. `is_signed` is as for `read_list`."""
    text = str(value) if comes_from(value, "stim", "PauliString") else value
    if isinstance(text, str) and (match := _SYNTAX.fullmatch(text)):
        letters, phase = match[3][::-1], 2 * (match[1] == "-") + len(match[2])
        x, z = int(letters.translate(_X_BITS), 2), int(letters.translate(_Z_BITS), 2)
        return len(letters), x, z, phase
    if n is not None and (factors := factors_of(value)) is not None:
        return read_product(value, factors, n)
    if isinstance(text, str):
        raise ValueError(
            f"a Pauli is an optional +, -, i or -i and then letters of I_XYZ, got {show(text)}"
        )
    if (paulis := read_list(value, n, is_signed)) is None:
        raise wrong_type("a Pauli", "a string, or a Pauli of ours, Stim's or Qiskit's", value)
    if len(paulis) != 1:
        raise ValueError(f"expected one Pauli, got a sum or list of {len(paulis)}")
    return paulis[0]


def _terms(value: Any, n: int | None) -> tuple[list[PauliBits], Iterable[Any]] | None:
    """Of Qiskit's Paulis, lists and sums, and of OpenFermion's terms."""
    if found := qiskit.read_terms(value):
        return found
    terms = getattr(value, "terms", value)
    if not isinstance(terms, Mapping) or not all(isinstance(key, tuple) for key in terms):
        return None
    n = n or 1 + max((qubit for key in terms for _, qubit in factors_of(key) or ()), default=0)
    return [read_pauli(key, n) for key in terms], terms.values()


def read_list(value: Any, n: int | None, is_signed: bool) -> list[PauliBits] | None:
    """The Paulis of a library's list or sum; None for anything else.

    With `is_signed`, each coefficient must be a sign, and goes into its Pauli.
    """
    if (found := _terms(value, n)) is None or not is_signed:
        return found and found[0]
    paulis = []
    for (length, x, z, phase), coefficient in zip(*found, strict=True):
        if coefficient not in _TURNS:
            raise ValueError(f"a Pauli's coefficient must be a sign here, got {coefficient}")
        paulis.append((length, x, z, (phase + _TURNS[coefficient]) % 4))
    return paulis


def read_sum(
    value: Any, n: int, read: Callable[[Any], PauliBits]
) -> tuple[list[PauliBits], list[Any]]:
    """The terms of a sum, and their coefficients. `read` takes one Pauli, which may be ours."""
    if found := _terms(value, n):
        return found[0], list(found[1])
    terms = value.items() if isinstance(value, Mapping) else [(value, 1)]
    return [read(key) for key, _ in terms], [coefficient for _, coefficient in terms]


def is_one_sum(value: Any) -> bool:
    """Whether it is one observable, and not a list of them."""
    is_sum = comes_from(value, "qiskit", "Pauli", "SparsePauliOp", "SparseObservable")
    is_sum |= comes_from(value, "stim", "PauliString") or hasattr(value, "terms")
    return is_sum or isinstance(value, str | Mapping) or not hasattr(value, "__iter__")
