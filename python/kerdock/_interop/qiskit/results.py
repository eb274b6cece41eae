"""Reads what Qiskit's jobs return."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from kerdock._support.arguments import Bits, comes_from, show, wrong_type


def is_result(value: object) -> bool:
    first = value[0] if isinstance(value, list | tuple) and value else value
    return comes_from(first, "qiskit", "PrimitiveResult", "SamplerPubResult", "Result")


def read_samples(value: Any) -> Bits | None:
    """A row for each shot of a BitArray, with bit 0 first; None for anything else."""
    if not comes_from(value, "qiskit", "BitArray"):
        return None
    if value.size > 1:
        raise ValueError(f"it is a sweep over {value.size} values of parameters: index it for one")
    packed = np.ascontiguousarray(value.array.reshape(-1, value.array.shape[-1])[:, ::-1])
    return np.unpackbits(packed, axis=1, count=value.num_bits, bitorder="little")


def _our_register(names: Collection[str]) -> str:
    """Ours is "c", with more underscores after it than any such name of the user's own."""
    fitting = [name for name in names if re.fullmatch("c_*", name)]
    if not fitting and len(names) != 1:
        raise ValueError(f'the result lacks our register "c": it has {show(list(names))}')
    return max(fitting or names, key=len)


def _our_counts(counts: Mapping[str, int], header: Mapping[str, Any]) -> Mapping[str, int]:
    """A key has the registers from the last to the first, with spaces between them."""
    names = [name for name, _ in reversed(header.get("creg_sizes") or ())]
    if len(names) < 2:
        return counts
    place, ours = names.index(_our_register(names)), Counter[str]()
    for key, count in counts.items():
        ours[key.split(" ")[place]] += count
    return ours


def read_runs(result: Any) -> list[tuple[Mapping[str, Any], Any]]:
    """Each circuit's metadata, and our register's counts or from a sampler its BitArray."""
    if isinstance(result, list | tuple) or comes_from(result, "qiskit", "PrimitiveResult"):
        return [run for part in result for run in read_runs(part)]
    if comes_from(result, "qiskit", "SamplerPubResult"):
        if (shots := result.data[name := _our_register(list(result.data))]).size > 1:
            raise ValueError(
                f"it is a sweep over {shots.size} values of parameters: pass the shots for one, as "
                f"[pub.data.{name}[0] for pub in result] does"
            )
        return [(result.metadata.get("circuit_metadata") or {}, shots)]
    if comes_from(result, "qiskit", "Result"):
        headers = (getattr(part.header, "__dict__", part.header) or {} for part in result.results)
        return [
            (header.get("metadata") or {}, _our_counts(result.get_counts(place), header))
            for place, header in enumerate(headers)
        ]
    raise wrong_type("result", "what job.result() gives, for a sampler or backend.run", result)
