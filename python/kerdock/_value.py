"""The base of the immutable values."""

import types
from collections.abc import Hashable
from typing import Any


def publish(namespace: dict[str, Any]) -> None:
    """Makes what a package exports report that package as its module."""
    for name in namespace["__all__"]:
        if not isinstance(namespace[name], types.ModuleType):
            namespace[name].__module__ = namespace["__name__"]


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
