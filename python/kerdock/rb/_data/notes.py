"""What results know of their own history, and pass on to any fit.

Saved results hold each note as its sentence, so the opening words of each are part of that format.
"""

import re
from collections.abc import Iterable

from kerdock.rb._data.record import Label, label_text

USED_UP = (
    "Post-selection has used up nearly all the shots at some lengths: take shorter sequences or "
    "more shots."
)
NOT_EXPONENTIAL = (
    "Post-selection at the end alone does not decay exponentially, so any rate would depend on the "
    "lengths chosen: measure the syndrome after every block, with syndromes=True (--syndromes)."
)
# Only results that were saved before these two faults were refused can hold them.
_POOLED = "The column "
_REVERSED = "The reversed keys "
_OF_GROUP = "The runs of group {} disagree"
_RANGE = re.compile(r"their (interleaved )?errors per element range from about (\S+) to (\S+),")


def disagreement(group: Label | None, is_interleaved: bool, low: float, high: float) -> str:
    start = "The runs disagree" if group is None else _OF_GROUP.format(label_text(group))
    return (
        f"{start} beyond chance: their {'interleaved ' * is_interleaved}errors per element range "
        f"from about {low:.3g} to {high:.3g}, and the error bar includes that spread. Look for "
        "drift, and fit them one by one."
    )


def spread(notes: Iterable[str], is_interleaved: bool) -> float:
    """Half the range of the errors per element of the runs that disagree, or 0 if none do."""
    found = filter(None, map(_RANGE.search, notes))
    ends = [float(end) for m in found if bool(m[1]) == is_interleaved for end in m.groups()[1:]]
    return (max(ends) - min(ends)) / 2 if ends else 0.0


def concerns(note: str, group: Label | None) -> bool:
    """Whether a note is about this group or all of them."""
    is_of_one = note.startswith(_OF_GROUP.partition("{")[0])
    return not is_of_one or note.startswith(_OF_GROUP.format(label_text(group)))


def without_pooling(notes: Iterable[str]) -> tuple[str, ...]:
    return tuple(note for note in notes if not note.startswith(_POOLED))


def check_can_be_fitted(notes: Iterable[str]) -> None:
    for note in notes:
        if note.startswith(NOT_EXPONENTIAL[:31]):
            raise ValueError(f"there is no fit. {NOT_EXPONENTIAL}")
        if note.startswith(_POOLED):
            raise ValueError(f"there is no fit. {note} To pool them on purpose, read with by=[].")
        if note.startswith(_REVERSED):
            raise ValueError(f"there is no fit. {note}")
