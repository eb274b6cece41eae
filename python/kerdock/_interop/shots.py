"""The one reader of shots, in any form, which matches them to the circuits that gave them."""

import functools
import numbers
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kerdock._interop.cirq import reader as cirq
from kerdock._interop.qiskit import results as qiskit
from kerdock._support import bits as _bits
from kerdock._support.arguments import (
    Bits,
    choice,
    comes_from,
    integer,
    listed,
    show,
    symbols,
    whole_number,
    wrong_type,
)
from kerdock._support.json_text import parse_json

BIT_ORDERS = ("qiskit", "stim")
MAX_COUNT = 10**18
_WRAPPERS = ("counts", "measurement_counts", "measurementCounts", "results", "result", "data")
_MOST_WRAPPINGS = 4
_NO_WIDTH = (
    "numbers and packed bytes do not show whether they hold the preparation's own bits; pass the "
    "whole result, bit strings or unpacked samples"
)


class Outcomes(NamedTuple):
    """What one circuit gave, with bit 0 first, and how often. An outcome may come twice."""

    rows: Bits
    counts: NDArray[np.int64]

    @staticmethod
    def each_once(rows: Bits) -> "Outcomes":
        return Outcomes(rows, np.ones(integer("shots", len(rows), 1), np.int64))

    @staticmethod
    def pooled(runs: Sequence["Outcomes"]) -> "Outcomes":
        return Outcomes(*map(np.concatenate, zip(*runs, strict=True))) if runs[1:] else runs[0]


class Expected(NamedTuple):
    """The circuits whose shots are wanted."""

    # What one and several are in a message, and the name and number of bits of each.
    nouns: tuple[str, str]
    names: Sequence[str]
    widths: Sequence[int]
    # Checks a Qiskit circuit's metadata, and gives its name; None if it has lost our marks.
    name_of: Callable[[Mapping[str, Any]], str | None]
    # How many bits of a user's own may come before ours.
    own_bits: Collection[int] = ()
    # Whether there may be others, which nothing in the shots would give away.
    may_hide_bits: bool = False


class _WidthError(ValueError):
    """Its arguments are what was read, the number of its bits, and the number that is right."""

    def __str__(self) -> str:
        what, found, width = self.args
        advice = f"; leave out any bits of your own circuit, which come before the {width} of ours"
        return f"{what} the wrong bit length: {found}, not {width}{advice * (found > width)}"


def _checked_key(key: object, width: int, bit_order: str) -> str:
    if isinstance(key, numbers.Integral):
        key = f"{integer('an outcome', key, 0):0{width}b}"
    if not isinstance(key, str):
        raise wrong_type("an outcome", "a bit string", key)
    if bit_order == "qiskit" and re.fullmatch(r"0x[0-9a-fA-F]+", key):
        key = f"{int(key, 16):0{width}b}"
    bits = key.replace(" ", "")
    if bits.strip("01"):
        raise ValueError(f"the outcome {show(key)} is not a bit string")
    if len(bits) != width:
        raise _WidthError(f"the outcome {show(key)} has", len(bits), width)
    return bits


def _key_rows(keys: list[Any], width: int, bit_order: str) -> Bits:
    """Plain keys are read all at once. Any other sends each through `_checked_key`."""
    if set(map(type, keys)) == {str} and set(map(len, keys)) == {width}:
        rows = np.frombuffer("".join(keys).encode(errors="replace"), np.uint8) - np.uint8(ord("0"))
        if rows.max() <= 1:
            return rows.reshape(len(keys), width)
    return _key_rows([str(_checked_key(key, width, bit_order)) for key in keys], width, bit_order)


def _unwrapped(counts: Any) -> Any:
    """Services return counts as JSON text, or under a key beside their other data."""
    for _ in range(_MOST_WRAPPINGS):
        counts = _by_index(counts)
        if isinstance(counts, str) and counts.lstrip().startswith(("{", "[")):
            counts = parse_json(counts)
        elif isinstance(counts, Mapping) and (keys := [key for key in _WRAPPERS if key in counts]):
            counts = counts[keys[0]]
        else:
            break
    return counts


def _count(given: Any) -> int:
    if isinstance(given, str) and re.fullmatch(r" *\d{1,30}(?:\.0{1,2})? *", given, re.ASCII):
        return int(given.partition(".")[0])
    return whole_number("a count", given)


def _step(bit_order: str | None) -> int:
    """The step along an outcome as it is written that goes from bit 0 on."""
    if bit_order is None:
        raise TypeError(
            'give bit_order: "qiskit" if qubit 0 is the last bit of an outcome, or "stim" if it is '
            "the first"
        )
    return -1 if bit_order == "qiskit" else 1


def _of_dictionary(counts: Mapping[Any, Any], width: int, bit_order: str | None) -> Outcomes:
    times, step = list(counts.values()), _step(bit_order)
    if set(map(type, times)) != {int} or min(times) < 0:
        times = list(map(_count, times))
    integer("shots", sum(times), 1, MAX_COUNT)
    rows, weights = _key_rows(list(counts), width, bit_order or ""), np.array(times, np.int64)
    return Outcomes(rows[weights > 0, ::step], weights[weights > 0])


@functools.lru_cache(maxsize=2)
def _every_outcome(width: int, step: int) -> Bits:
    return (np.arange(1 << width)[:, None] >> np.arange(width)[::-step] & 1).astype(np.uint8)


def _of_histogram(array: NDArray[Any], width: int, bit_order: str | None) -> Outcomes:
    if len(array) != 1 << width:
        raise ValueError(f"a row of counts must have the shape (2^{width},), got {array.shape}")
    if not ((array >= 0) & (array <= MAX_COUNT) & (array == np.floor(array))).all():
        raise ValueError("counts must be whole numbers of shots from 0 up, and not frequencies")
    seen = np.flatnonzero(array)
    rows = _every_outcome(width, _step(bit_order)).take(seen, axis=0)
    return Outcomes(rows, array[seen].astype(np.int64))


def _of_samples(rows: Bits, width: int) -> Outcomes:
    if rows.shape[1] != width:
        raise _WidthError("the outcomes have", rows.shape[1], width)
    return Outcomes.each_once(rows)


def _unpacked(array: Bits, width: int, bit_order: str | None) -> Bits:
    """Both libraries put bit 0 lowest in its byte. Stim has that byte first, and Qiskit last."""
    readings = [array[:, :: _step(order)] for order in ([bit_order] if bit_order else BIT_ORDERS)]
    fitting = [each for each in readings if not (each[:, -1] >> (width - 1) % 8 > 1).any()]
    if not fitting:
        raise ValueError(f"the packed outcomes have the wrong bit length: more than {width}")
    if not np.array_equal(fitting[0], fitting[-1]):
        raise TypeError('give bit_order for packed bytes: "qiskit" for a BitArray\'s, or "stim"')
    return _bits.unpack(np.ascontiguousarray(fitting[0]), width)


def _by_index(given: Any) -> Any:
    """A pandas Series as a mapping, unless its index only counts its items."""
    if not comes_from(given, "pandas", "Series"):
        return given
    labels = given.index.tolist()
    is_counted = given.name == "count"
    if given.name == "c":
        raise ValueError("a column of Cirq's result.data holds no counts: pass the result itself")
    if labels == list(range(len(labels))) and not is_counted:
        return given.tolist()
    if given.index.has_duplicates:
        raise ValueError("a label stands twice in the index of its Series")
    if (
        given.index.dtype.kind in "iu"
        and max(labels) > 1
        and set("".join(map(str, labels))) <= {*"01"}
    ):
        raise ValueError(
            f"the labels {_some(labels)} could be numbers, or bit strings that pandas took for "
            "numbers; read them with dtype=str, or pass to_dict() for numbers"
        )
    return given.to_dict()


def _outcomes(given: Any, width: int, bit_order: str | None, has_own_bits: bool) -> Outcomes:
    """`has_own_bits` says that the circuit may have measured more bits than ours."""
    for order, read in ("qiskit", qiskit.read_samples), ("stim", cirq.read_samples):
        if (rows := read(given)) is not None:
            if bit_order not in (None, order):
                raise ValueError("such a result has its own bit order, so leave bit_order out")
            if rows.shape[1] != width:
                raise ValueError(
                    f"the outcomes have the wrong bit length: {rows.shape[1]}, not {width}; pass "
                    "the whole result, or our register alone"
                )
            return Outcomes.each_once(rows)
    if not isinstance(given := _unwrapped(given), Mapping):
        try:
            array = np.asarray(given)
        except ValueError:
            raise ValueError("its counts are ragged: their rows differ in length") from None
        is_text = array.dtype.kind == "U" or all(isinstance(item, str) for item in array.flat)
        if array.ndim != 1 or not is_text:
            return _of_array(array, width, bit_order, has_own_bits)
        given = Counter(array.tolist())
    is_number = (not isinstance(key, str) or key.startswith("0x") for key in given)
    if has_own_bits and bit_order == "qiskit" and any(is_number):
        raise ValueError(_NO_WIDTH)
    return _of_dictionary(given, width, bit_order)


def _of_array(
    array: NDArray[Any], width: int, bit_order: str | None, has_own_bits: bool
) -> Outcomes:
    if array.ndim == 1 and array.dtype.kind in "iuf":
        return _of_histogram(array, width, bit_order)
    if array.ndim != 2:
        raise TypeError("its counts must be a dictionary, a result or an array of shots")
    if array.dtype == np.uint8 and array.shape[1] == _bits.byte_width(width) < width:
        if has_own_bits:
            raise ValueError(_NO_WIDTH)
        return _of_samples(_unpacked(array, width, bit_order), width)
    return _of_samples(symbols("an outcome", array)[:, :: _step(bit_order or "stim")], width)


def _ours(given: Any, width: int, bit_order: str | None, expected: Expected) -> Outcomes:
    try:
        return _outcomes(given, width, bit_order, expected.may_hide_bits or any(expected.own_bits))
    except _WidthError as error:
        if (found := error.args[1]) - width not in expected.own_bits:
            raise
    rows, counts = _outcomes(given, found, bit_order, True)
    return Outcomes(rows[:, -width:], counts)


def _some(names: list[Any]) -> str:
    return ", ".join(map(show, names[:5])) + (f" and {len(names) - 5} more" if names[5:] else "")


def _runs_by_name(given: Any, expected: Expected) -> Mapping[Any, list[Any]]:
    if qiskit.is_result(given):
        runs, by_name = qiskit.read_runs(given), dict[Any, list[Any]]()
        found = [expected.name_of(marks) for marks, _ in runs]
        if None not in found:
            for name, (_, counts) in zip(found, runs, strict=True):
                by_name.setdefault(name, []).append(counts)
            return by_name
        given = [counts for _, counts in runs]
    if isinstance(given := _unwrapped(given), Mapping):
        return {name: [counts] for name, counts in given.items()}
    ordered, names = listed("counts", given, "dictionaries", 10**7), expected.names
    if len(ordered) > len(names):
        raise ValueError(
            f"there are surplus counts: got counts for {len(ordered)} {expected.nouns[1]}, and "
            f"there are {len(names)}"
        )
    return {name: [counts] for name, counts in zip(names, ordered, strict=False)}


def read_shots(
    given: object, expected: Expected, bit_order: str | None
) -> Iterator[list[Outcomes]]:
    """For each circuit in turn, each of its runs.

    Qiskit's results are matched by their metadata, a dictionary by its keys, and all else by order.
    """
    if bit_order is not None:
        choice("bit_order", bit_order, BIT_ORDERS)
    if qiskit.is_result(given):
        if bit_order == "stim":
            raise ValueError("a Qiskit result has its own bit order, so leave bit_order out")
        bit_order = "qiskit"
    runs, ((noun, plural), names, widths, *_) = _runs_by_name(given, expected), expected
    if missing := [name for name in names if name not in runs]:
        raise ValueError(
            f"there are missing counts, as only {len(names) - len(missing)} circuits have them: "
            f"they are missing for {len(missing)} of {len(names)} {plural}: {_some(missing)}"
        )
    if unknown := sorted(runs.keys() - set(names), key=str):
        raise ValueError(f"there are no {plural} named {_some(unknown)}")
    for place, (name, width) in enumerate(zip(names, widths, strict=True)):
        try:
            outcomes = [_ours(run, width, bit_order, expected) for run in runs[name]]
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"{noun} {name}, circuit {place}: {error}") from None
        if not all(len(run.counts) for run in outcomes):
            raise ValueError(f"counts are missing for {noun} {name}: it has no shots")
        yield outcomes
