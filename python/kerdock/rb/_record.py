"""What was measured for one sequence."""

from __future__ import annotations

import dataclasses
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from kerdock._support.arguments import flag, instance, integer, show, wrong_type
from kerdock.rb._sequence import Sequence

_MAX_COUNT = 10**18


@dataclasses.dataclass(frozen=True)
class Record:
    """On a code, `syndromes` counts the shots by syndrome, and `clean_successes` are the
    successes among those whose syndrome is all zeros."""

    id: str
    length: int
    interleaved: bool
    successes: int
    shots: int
    clean_successes: int | None = None
    syndromes: tuple[tuple[str, int], ...] = ()

    @property
    def clean_shots(self) -> int:
        return sum(count for syndrome, count in self.syndromes if "1" not in syndrome)

    def to_dict(self) -> dict[str, Any]:
        row = {**vars(self), "syndromes": dict(self.syndromes)}
        if self.clean_successes is None:
            del row["clean_successes"], row["syndromes"]
        return row


def checked_record(row: Mapping[str, Any]) -> Record:
    """From the fields of `Record.to_dict`."""
    shots, successes = (
        integer("shots", row["shots"], 1, _MAX_COUNT),
        integer("successes", row["successes"], 0),
    )
    if successes > shots:
        raise ValueError(f"successes ({show(successes)}) exceed shots ({shots})")
    length, interleaved = (
        integer("length", row["length"], 0, _MAX_COUNT),
        flag("interleaved", row["interleaved"]),
    )
    record = Record(instance("id", row["id"], str), length, interleaved, successes, shots)
    if row.get("clean_successes") is None:
        return record
    syndromes = {
        key: integer("a syndrome's count", count, 0) for key, count in row["syndromes"].items()
    }
    if sum(syndromes.values()) != shots:
        raise ValueError(f"the syndromes' counts do not add up to shots ({shots})")
    record = dataclasses.replace(record, syndromes=tuple(sorted(syndromes.items())))
    clean = integer(
        "clean_successes", row["clean_successes"], 0, min(successes, record.clean_shots)
    )
    return dataclasses.replace(record, clean_successes=clean)


def _outcome(key: object, width: int, bit_order: str) -> str:
    """A key of a count dictionary as bits, qubit 0 first."""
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
    return bits[::-1] if bit_order == "qiskit" else bits


def record_of_counts(
    sequence: Sequence, counts: object, bit_order: str, logical: int | None
) -> Record:
    """On a code with this many `logical` qubits, the later bits are the syndrome."""
    if not isinstance(counts, Mapping):
        raise wrong_type("its counts", "a dictionary", counts)
    expected = sequence.expected
    successes = clean = 0
    syndromes: Counter[str] = Counter()
    for key, given in counts.items():
        bits, count = _outcome(key, len(expected), bit_order), integer("a count", given, 0)
        successes += count * (bits[:logical] == expected[:logical])
        clean += count * (bits == expected)
        syndromes["" if logical is None else bits[logical:]] += count
    row = {"id": sequence.id, "length": sequence.length, "interleaved": sequence.interleaved}
    row |= {"successes": successes, "shots": syndromes.total(), "syndromes": +syndromes}
    return checked_record(row if logical is None else {**row, "clean_successes": clean})
