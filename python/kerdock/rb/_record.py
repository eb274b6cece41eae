"""What was measured for one sequence."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

from kerdock._support.arguments import flag, instance, integer, probability, show

_MAX_COUNT = 10**18


@dataclasses.dataclass(frozen=True)
class Record:
    """One sequence, or one row of a lab's data.

    On a code, `syndromes` counts the shots by final syndrome, and `clean_successes` are the
    successes among those whose syndrome is all zeros. A lab may give `survival` in place of
    `successes`, and then `shots` is 0 if it is unknown.
    """

    id: str
    length: int
    interleaved: bool
    successes: int
    shots: int
    clean_successes: int | None = None
    syndromes: tuple[tuple[str, int], ...] = ()
    survival: float | None = None

    @property
    def clean_shots(self) -> int:
        return sum(count for syndrome, count in self.syndromes if "1" not in syndrome)

    def to_dict(self) -> dict[str, Any]:
        row = {**vars(self), "syndromes": dict(self.syndromes)}
        if self.clean_successes is None:
            del row["clean_successes"], row["syndromes"]
        if self.survival is not None and not self.shots:
            del row["successes"], row["shots"]
        return {name: value for name, value in row.items() if value is not None}


def checked_record(row: Mapping[str, Any]) -> Record:
    """From the fields of `Record.to_dict`."""
    survival = None if row.get("survival") is None else probability("survival", row["survival"])
    if survival is not None and row.get("shots") is None:
        shots = successes = 0
    else:
        shots = integer("shots", row["shots"], 1, _MAX_COUNT)
        given = row["successes"] if survival is None else round(survival * shots)
        successes = integer("successes", given, 0)
    if successes > shots:
        raise ValueError(f"successes ({show(successes)}) exceed shots ({shots})")
    length, interleaved = (
        integer("length", row["length"], 0, _MAX_COUNT),
        flag("interleaved", row["interleaved"]),
    )
    record = Record(
        instance("id", row["id"], str), length, interleaved, successes, shots, survival=survival
    )
    if row.get("clean_successes") is None:
        return record
    syndromes = {
        key: integer("a syndrome's count", count, 0)
        for key, count in instance("syndromes", row["syndromes"], dict).items()
    }
    if sum(syndromes.values()) != shots:
        raise ValueError(f"the syndromes' counts do not add up to shots ({shots})")
    record = dataclasses.replace(record, syndromes=tuple(sorted(syndromes.items())))
    clean = integer(
        "clean_successes", row["clean_successes"], 0, min(successes, record.clean_shots)
    )
    return dataclasses.replace(record, clean_successes=clean)
