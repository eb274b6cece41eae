"""The base of the sequences whose items are made on demand."""

import abc
import sys
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar, overload

from kerdock._support.arguments import integer, show

T = TypeVar("T")
View = TypeVar("View", bound="RangeView[Any]")


class RangeView(Sequence[T]):
    """The items at a range of positions. A slice is another view, and indices may be huge."""

    __slots__ = ("_positions",)
    _positions: range

    @abc.abstractmethod
    def _at(self, position: int) -> T: ...

    @abc.abstractmethod
    def _view(self: View, positions: range) -> View: ...

    @property
    def size(self) -> int:
        """The length, also where it is too large for `len`."""
        span = self._positions
        return max(0, -((span.start - span.stop) // span.step))

    def __len__(self) -> int:
        if self.size > sys.maxsize:
            raise OverflowError(f"{show(self.size)} items are too many for len; use .size")
        return self.size

    def __bool__(self) -> bool:
        return bool(self._positions)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self: View, index: slice) -> View: ...
    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return self._view(self._positions[index])
        try:
            position = self._positions[integer("index", index)]
        except IndexError:
            raise IndexError(
                f"index {show(index)} is out of range for {show(self.size)} items"
            ) from None
        return self._at(position)

    def __iter__(self) -> Iterator[T]:
        return map(self._at, self._positions)

    def __reversed__(self) -> Iterator[T]:
        return iter(self[::-1])
