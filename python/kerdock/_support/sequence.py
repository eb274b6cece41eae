"""The base of the sequences whose items are made on demand."""

import abc
import sys
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from kerdock._support.arguments import integer, show, wrong_type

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

    def _position_of(self, value: object) -> int | None:
        """The only position at which a value can stand, or -1 if none; None if it takes a
        search."""
        return None

    def __contains__(self, value: object) -> bool:
        position = self._position_of(value)
        if position is None:
            return super().__contains__(value)
        return position in self._positions and self._at(position) == value

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        """Where an item first stands.

        Parameters
        ----------
        value : object
            The item to find.
        start : int, default 0
            The first index to look at.
        stop : int, optional
            The index before which to stop.

        Returns
        -------
        int
            Its index.

        Raises
        ------
        ValueError
            If it is not there.
        """
        part = self[start:stop]
        position = self._position_of(value)
        if position is None:
            found = (at for at, item in zip(part._positions, part, strict=True) if item == value)
            position = next(found, -1)
        if position not in part._positions or self._at(position) != value:
            raise ValueError(f"{show(value)} is not in the sequence")
        return self._positions.index(position)

    def count(self, value: Any) -> int:
        """How often an item occurs.

        Parameters
        ----------
        value : object
            The item to count.

        Returns
        -------
        int
            The number of times.
        """
        return super().count(value) if self._position_of(value) is None else int(value in self)

    def __reversed__(self) -> Iterator[T]:
        return iter(self[::-1])


def chosen_places(indices: Any, size: int) -> NDArray[Any]:
    """From integers or a mask. They are uint64, or Python's integers where `size` needs those."""
    try:
        array = np.asarray(indices)
    except ValueError:
        raise wrong_type("indices", "a flat list of integers", indices) from None
    if array.ndim != 1:
        raise wrong_type("indices", "a flat list of integers", indices)
    if array.dtype == bool:
        if len(array) != size:
            raise IndexError(f"a mask of length {len(array)} does not fit {show(size)} items")
        return np.flatnonzero(array).astype(np.uint64)
    if array.dtype.kind not in "iu" or size > sys.maxsize:
        array = np.array([integer("an index", index) for index in indices], object)
    for index in (int(array.min()), int(array.max())) if len(array) else ():
        if not -size <= index < size:
            raise IndexError(f"index {show(index)} is out of range for {show(size)} items")
    if size > sys.maxsize:
        return array % size
    return (array.astype(np.int64) % max(size, 1)).astype(np.uint64)
