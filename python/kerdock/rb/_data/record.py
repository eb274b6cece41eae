"""What was measured for one sequence."""

from __future__ import annotations

import dataclasses
import itertools
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from kerdock._interop.shots import MAX_COUNT
from kerdock._support.arguments import flag, instance, integer, probability, show

# Where the spread between sequences cannot be seen, it may add this many times the shot noise.
UNSEEN_SPREAD = 3
# With fewer rows at a length than this, their spread is not known and shot noise stands for it.
FEW_ROWS = 5
# Uneven readout moves B by about this share of itself for each qubit, even where it looks good.
LEAST_BIAS = 0.06
_ROUND_COUNTS = ("clean_shots", "corrected_successes")
# Corrected readout can pass 1 by its noise, but not by more than this.
_MOST_SURVIVAL = 1.1
# The qubits of a data set, or its text in one or several columns of a lab's table.
Label: TypeAlias = str | tuple[int, ...] | tuple[str, ...]


def label_text(label: Label | None) -> str:
    return " ".join(map(str, label)) if isinstance(label, tuple) else label or ""


def no_group(group: object, groups: Iterable[Label | None]) -> KeyError:
    some = [show(label) for label in itertools.islice(groups, 6) if label is not None]
    listing = ", ".join(some[:5] + ["..."] * bool(some[5:])) or "none"
    return KeyError(f"there is no group {show(group)}; the groups are {listing}")


@dataclasses.dataclass(frozen=True)
class Record:
    """One sequence, or one row of a lab's data.

    On a code, `syndromes` counts the shots by final syndrome, and `clean_successes` are the
    successes among those whose syndrome is all zeros. With rounds they are those among the
    `clean_shots`, whose every round was clean. A lab may give `survival` in place of `successes`,
    and then `shots` is 0 if it is unknown.
    """

    id: str
    length: int
    interleaved: bool
    successes: int
    shots: int
    clean_successes: int | None = None
    syndromes: tuple[tuple[str, int], ...] = ()
    survival: float | None = None
    clean_shots: int | None = None
    corrected_successes: int | None = None
    group: Label | None = None
    # The digests of the experiment that it came from, and that one's gates for each element.
    experiment: str = ""
    gates: float | None = None

    @property
    def measured_survival(self) -> float:
        return self.successes / self.shots if self.survival is None else self.survival

    @property
    def kept_shots(self) -> int:
        if self.clean_shots is not None:
            return self.clean_shots
        return sum(count for syndrome, count in self.syndromes if "1" not in syndrome)

    def to_dict(self) -> dict[str, Any]:
        row = {**vars(self), "syndromes": dict(self.syndromes)}
        for name in "group", "experiment", "gates":
            row.pop(name, None)
        if self.clean_successes is None:
            del row["clean_successes"], row["syndromes"]
        if self.survival is not None and not self.shots:
            del row["successes"], row["shots"]
        return {name: value for name, value in row.items() if value is not None}


def checked_record(row: Mapping[str, Any]) -> Record:
    """From the fields of `Record.to_dict`."""
    survival = (
        None
        if row.get("survival") is None
        else probability("survival", row["survival"], _MOST_SURVIVAL)
    )
    if survival is not None and row.get("shots") is None:
        shots = successes = 0
    else:
        shots = integer("shots", row["shots"], 1, MAX_COUNT)
        given = row["successes"] if survival is None else round(min(survival, 1) * shots)
        successes = integer("successes", given, 0)
    if successes > shots:
        raise ValueError(f"successes ({show(successes)}) exceed shots ({shots})")
    length = integer("length", row["length"], 0, MAX_COUNT)
    interleaved = flag("interleaved", row["interleaved"])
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
    if any(row.get(name) is not None for name in _ROUND_COUNTS):
        counts: dict[str, Any] = {
            name: integer(name, row.get(name), 0, shots) for name in _ROUND_COUNTS
        }
        record = dataclasses.replace(record, **counts)
    most = min(successes, record.kept_shots) if record.clean_shots is None else record.clean_shots
    clean = integer("clean_successes", row["clean_successes"], 0, most)
    return dataclasses.replace(record, clean_successes=clean)


def merged(first: Record, second: Record) -> Record:
    """Of two sets of shots of one sequence."""
    names = ["successes", "shots", "clean_successes", *_ROUND_COUNTS]
    names = [name for name in names if getattr(first, name) is not None]
    sums = {name: getattr(first, name) + getattr(second, name) for name in names}
    syndromes = Counter(dict(first.syndromes)) + Counter(dict(second.syndromes))
    return dataclasses.replace(first, **sums, syndromes=tuple(sorted(syndromes.items())))
