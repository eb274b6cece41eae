"""Reads what Qiskit's jobs return."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kerdock._support.arguments import Bits, comes_from, wrong_type


def is_result(value: object) -> bool:
    first = value[0] if isinstance(value, list | tuple) and value else value
    return comes_from(first, "qiskit", "PrimitiveResult", "SamplerPubResult", "Result")


def read_samples(value: Any) -> Bits | None:
    """A row for each shot of a BitArray, with bit 0 first; None for anything else."""
    if not comes_from(value, "qiskit", "BitArray"):
        return None
    if value.size > 1:
        raise ValueError(
            f"it is a sweep over {value.size} values of parameters: pass the shots for one, as "
            "[pub.data.c[0] for pub in result] does"
        )
    packed = np.ascontiguousarray(value.array.reshape(-1, value.array.shape[-1])[:, ::-1])
    return np.unpackbits(packed, axis=1, count=value.num_bits, bitorder="little")


def read_runs(result: Any) -> list[tuple[Mapping[str, Any], Any]]:
    """Each circuit's metadata, and its counts or from a sampler its BitArray."""
    if isinstance(result, list | tuple) or comes_from(result, "qiskit", "PrimitiveResult"):
        return [run for part in result for run in read_runs(part)]
    if comes_from(result, "qiskit", "SamplerPubResult"):
        registers = list(result.data.values())
        shots = registers[0] if len(registers) == 1 else result.join_data()
        return [(result.metadata.get("circuit_metadata") or {}, shots)]
    if comes_from(result, "qiskit", "Result"):
        headers = (getattr(part.header, "__dict__", part.header) or {} for part in result.results)
        return [(h.get("metadata") or {}, result.get_counts(i)) for i, h in enumerate(headers)]
    raise wrong_type("result", "what job.result() gives, for a sampler or backend.run", result)
