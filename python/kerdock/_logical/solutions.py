"""The paper's set of physical solutions for one logical operation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from kerdock._circuits.clifford import Clifford, wrap_tableau
from kerdock._support.arguments import show
from kerdock._support.sequence import RangeView
from kerdock._support.value import Value

if TYPE_CHECKING:
    from kerdock._logical.code import StabilizerCode


class Solutions(Value, RangeView[Clifford]):
    """The Cliffords that fix each stabilizer and act as one logical gate, made on demand."""

    __slots__ = ("_code", "_gate")

    def __init__(self, code: StabilizerCode, gate: Clifford, positions: range) -> None:
        self._code, self._gate, self._positions = code, gate, positions

    def _at(self, position: int) -> Clifford:
        return wrap_tableau(self._code._native.solution(self._gate._native, position))

    def _view(self, positions: range) -> Solutions:
        return Solutions(self._code, self._gate, positions)

    def _position_of(self, value: object) -> int:
        if not isinstance(value, Clifford) or value.num_qubits != self._code.n:
            return -1
        return self._code._native.solution_index(value._native)

    def _key(self) -> tuple[StabilizerCode, Clifford, range]:
        return self._code, self._gate, self._positions

    def _state(self) -> tuple[Any, ...]:
        return self._key()

    def __repr__(self) -> str:
        return f"<{show(self.size)} physical Cliffords on {self._code.n} qubits>"
