"""The base of the immutable values."""

from collections.abc import Hashable


class Value:
    """Compared and hashed by `_key`. Public attributes are read-only properties."""

    __slots__ = ()

    def _key(self) -> Hashable:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value) or not (
            isinstance(other, type(self)) or isinstance(self, type(other))
        ):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())
