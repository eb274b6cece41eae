"""The base of the immutable values."""

import types
from collections.abc import Hashable
from typing import Any, TypeVar


def publish(namespace: dict[str, Any]) -> None:
    """Makes what a package exports report that package as its module."""
    for name in namespace["__all__"]:
        if not isinstance(namespace[name], types.ModuleType):
            namespace[name].__module__ = namespace["__name__"]


PICKLE_VERSION = 3
T = TypeVar("T", bound="Pickled")


def restore(kind: type[T], version: int, *state: Any) -> T:
    if version > PICKLE_VERSION:
        raise ValueError(
            f"this pickle has format version {version}, and this kerdock reads up to "
            f"{PICKLE_VERSION}; upgrade to open it"
        )
    return kind._restore(*state)


# Pickles find it there, so that this module may move.
restore.__module__ = "kerdock._pickles"


class Pickled:
    """Pickles as its public class and `_state`, which holds builtins and public values only."""

    __slots__ = ()

    def _state(self) -> tuple[Any, ...]:
        raise NotImplementedError

    @classmethod
    def _restore(cls: type[T], *state: Any) -> T:
        return cls(*state)

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (type(self), PICKLE_VERSION, *self._state())


class PickledFields(Pickled):
    """For a dataclass. A field added later needs a default, which older pickles then show."""

    def _state(self) -> tuple[Any, ...]:
        return (dict(vars(self)),)

    @classmethod
    def _restore(cls: type[T], *state: Any) -> T:
        value = object.__new__(cls)
        vars(value).update(*state)
        return value


class Value(Pickled):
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
