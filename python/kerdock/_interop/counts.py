"""Reads the counts that devices and simulators return."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerdock._support.arguments import Bits, comes_from, integer, show, whole_number, wrong_type

BIT_ORDERS = ("qiskit", "stim")
MAX_COUNT = 10**18
_WRAPPERS = ("counts", "measurement_counts", "measurementCounts", "results", "result", "data")
_MOST_WRAPPINGS = 4


def _checked_key(key: object, width: int, bit_order: str) -> str:
    if not isinstance(key, str):
        raise wrong_type("an outcome", "a bit string", key)
    if bit_order == "qiskit" and re.fullmatch(r"0x[0-9a-fA-F]+", key):
        key = f"{int(key, 16):0{width}b}"
    bits = key.replace(" ", "")
    if bits.strip("01"):
        raise ValueError(f"the outcome {show(key)} is not a bit string")
    if len(bits) != width:
        raise ValueError(
            f"the outcome {show(key)} has the wrong bit length: {len(bits)}, not {width}"
        )
    return bits


def _key_rows(keys: list[Any], width: int, bit_order: str) -> Bits:
    """Plain keys are read all at once. Any other sends each through `_checked_key`."""
    if set(map(type, keys)) == {str} and set(map(len, keys)) == {width}:
        rows = np.frombuffer("".join(keys).encode(errors="replace"), np.uint8) - np.uint8(ord("0"))
        if rows.max() <= 1:
            return rows.reshape(len(keys), width)
    return _key_rows([str(_checked_key(key, width, bit_order)) for key in keys], width, bit_order)


class Runs(list[Any]):
    """The counts of several runs of one circuit."""


def unwrapped(counts: Any) -> Any:
    """Services return counts as JSON text, or under a key beside their other data."""
    for _ in range(_MOST_WRAPPINGS):
        if isinstance(counts, str) and counts.lstrip().startswith(("{", "[")):
            counts = json.loads(counts)
        elif isinstance(counts, Mapping) and (keys := [key for key in _WRAPPERS if key in counts]):
            counts = counts[keys[0]]
    return counts


def _count(given: Any) -> int:
    if isinstance(given, str) and re.fullmatch(r" *\d{1,30}(?:\.0{1,2})? *", given, re.ASCII):
        return int(given.partition(".")[0])
    return whole_number("a count", given)


def _shot_rows(shots: Any, width: int) -> Bits:
    """Of Qiskit's BitArray, which has its last bit first."""
    if shots.num_bits != width:
        raise ValueError(f"the outcomes have the wrong bit length: {shots.num_bits}, not {width}")
    packed = np.ascontiguousarray(shots.array.reshape(-1, shots.array.shape[-1])[:, ::-1])
    return np.unpackbits(packed, axis=1, count=width, bitorder="little")


def outcome_rows(counts: object, width: int, bit_order: str) -> tuple[Bits, NDArray[np.int64]]:
    """The outcomes that occurred, with qubit 0 first, and how often. An outcome may come twice."""
    if isinstance(counts, Runs):
        parts = [outcome_rows(run, width, bit_order) for run in counts]
        return np.vstack([rows for rows, _ in parts]), np.hstack([times for _, times in parts])
    if comes_from(counts, "qiskit", "BitArray") and bit_order == "qiskit":
        rows = _shot_rows(counts, width)
        return rows, np.ones(integer("shots", len(rows), 1), np.int64)
    counts = unwrapped(counts)
    if not isinstance(counts, Mapping):
        raise wrong_type("its counts", "a dictionary", counts)
    rows = _key_rows(list(counts), width, bit_order) if counts else np.zeros((0, width), np.uint8)
    times = list(counts.values())
    if set(map(type, times)) != {int} or min(times) < 0:
        times = list(map(_count, times))
    integer("shots", sum(times), 1, MAX_COUNT)
    weights = np.array(times, np.int64)
    return rows[weights > 0, :: -1 if bit_order == "qiskit" else 1], weights[weights > 0]


def is_qiskit_result(value: object) -> bool:
    first = value[0] if isinstance(value, list | tuple) and value else value
    return comes_from(first, "qiskit", "PrimitiveResult", "SamplerPubResult", "Result")


def result_entries(result: Any) -> list[tuple[Any, Any]]:
    """Each circuit's metadata, and its counts or from a sampler its BitArray."""
    if isinstance(result, list | tuple):
        return [entry for part in result for entry in result_entries(part)]
    if comes_from(result, "qiskit", "PrimitiveResult"):
        return result_entries(list(result))
    if comes_from(result, "qiskit", "SamplerPubResult"):
        registers = list(result.data.values())
        shots = registers[0] if len(registers) == 1 else result.join_data()
        return [(result.metadata.get("circuit_metadata"), shots)]
    if comes_from(result, "qiskit", "Result"):
        headers = (getattr(part.header, "__dict__", part.header) or {} for part in result.results)
        return [(header.get("metadata"), result.get_counts(i)) for i, header in enumerate(headers)]
    raise wrong_type("result", "what job.result() gives, for a sampler or backend.run", result)
