"""Checks of what users pass. Each error gives the requirement and the value received."""

import numbers
import operator
from collections.abc import Collection, Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from kerdock._core import MAX_QUBITS

T = TypeVar("T")
Bits = NDArray[np.uint8]
Dense = NDArray[np.complex128]


def show(value: object) -> str:
    """A value for a message, kept short."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"about {'-' * (value < 0)}2^{value.bit_length() - 1}"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, got {type(value).__name__}")


def instance(name: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise wrong_type(name, f"a {kind.__name__}", value)
    return value


def integer(name: str, value: Any, low: int | None = None, high: int | None = None) -> int:
    """An int or NumPy integer within `low` and `high`, both included."""
    if isinstance(value, bool | np.bool_):
        raise wrong_type(name, "an integer", value)
    try:
        number = operator.index(value)
    except TypeError:
        raise wrong_type(name, "an integer", value) from None
    if (low is not None and number < low) or (high is not None and number > high):
        wanted = f"at least {low}" if high is None else f"from {low} to {show(high)}"
        raise ValueError(f"{name} must be {wanted}, got {show(number)}")
    return number


def whole_number(name: str, value: Any) -> int:
    """A count, which may be written as 957.0."""
    if isinstance(value, float | np.floating):
        if not float(value).is_integer():
            raise ValueError(f"{name} must be a whole number, got {value}")
        value = int(value)
    return integer(name, value, 0)


def positive(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type(name, "a number", value)
    if value <= 0 or not value < 1e100:
        raise ValueError(f"{name} must be a positive number, got {show(value)}")
    return float(value)


def qubit_count(value: object, name: str = "m", high: int = MAX_QUBITS) -> int:
    return integer(name, value, 1, high)


def flag(name: str, value: object) -> bool:
    if isinstance(value, np.bool_) or (isinstance(value, int) and value in (0, 1)):
        return bool(value)
    raise wrong_type(name, "True or False", value)


def probability(name: str, value: object, high: float = 1.0) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type(name, "a number", value)
    if value < 0 or not value <= high:
        raise ValueError(f"{name} must be a probability from 0 to {high}, got {show(value)}")
    return float(value)


def choice(name: str, value: object, options: Collection[str]) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, "a string", value)
    if value not in options:
        raise ValueError(f"unknown {name} {show(value)}; choose from {', '.join(options)}")
    return value


def listed(name: str, values: object, wanted: str, limit: int = 10**8) -> list[Any]:
    """The items of an iterable that is not a string, refused if there are more than `limit`."""
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise wrong_type(name, f"a list of {wanted}", values)
    try:
        too_many = operator.length_hint(values) > limit
    except OverflowError:
        too_many = True
    if not too_many:
        items = [item for item, _ in zip(values, range(limit + 1), strict=False)]
        if len(items) <= limit:
            return items
    raise ValueError(f"{name} may hold at most {limit} {wanted}")


def symbols(name: str, values: Any, alphabet: int = 2) -> Bits:
    """An array of any numeric type whose entries are all in `range(alphabet)`, as uint8."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} is ragged: its rows differ in length") from None
    if array.dtype.kind not in "biuf":
        raise wrong_type(name, "an array of integers", values)
    with np.errstate(invalid="ignore"):
        narrow = array.astype(np.uint8)
    wrong = (narrow != array) | (narrow >= alphabet)
    if wrong.any():
        where = tuple(int(i) for i in np.unravel_index(wrong.argmax(), wrong.shape))
        allowed = "0 or 1" if alphabet == 2 else f"0 to {alphabet - 1}"
        raise ValueError(f"{name} may hold only {allowed}, got {array[where]} at {list(where)}")
    return narrow


def comes_from(value: object, package: str, *class_names: str) -> bool:
    """Whether a value is of another package's class, without importing that package."""
    return any(
        kind.__name__ in class_names and kind.__module__.partition(".")[0] == package
        for kind in type(value).__mro__
    )
