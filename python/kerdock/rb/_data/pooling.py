"""Refuses a table whose rows are several data sets, by the names of its columns or their effect."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from kerdock._io.lab.csv_table import TABLE, column_name
from kerdock._io.lab.spreadsheet import is_truth
from kerdock._support.arguments import show
from kerdock._support.chance import chi2_score
from kerdock.rb._data.groups import by_key
from kerdock.rb._data.record import FEW_ROWS, UNSEEN_SPREAD, Record

# The score that a column without any effect passes once in about 3,000 tables.
_SCORE = 3.4
# A real curve leaves the ideal one by about this much, however many shots it has.
_ROUGHNESS = 0.004
_SMALL_TABLE = 2000
_ENDING = r"(?:id|name|label|index|idx|indices|no|nr|num|number|pair|type|[ab]|\d)?"
# Names of columns, as `column_name` gives them. Each qubit, device or gate is a data set.
_PLACE = re.compile(
    r"(?:physical|target|control|gate)?"
    rf"(?:(?:qubit|qbit|pair|edge|coupler|ion|zone|device|backend|chip|machine|qpu)s?|qb?){_ENDING}"
)
_KIND = re.compile(r"(?:is)?(?:interleav|irb)\w*")
_GATE = re.compile(rf"(?:target|test)?gate{_ENDING}|{_KIND.pattern}")
# These number the sequences, and the second may also name something else.
_SEQUENCE = re.compile(rf"(?:random|rb)?(?:seed|seq|sequence|circuit|randomi[sz]ation){_ENDING}")
_COUNTER = re.compile(
    rf"(?:sample|rep|repeat|repetition|run|iteration|trial|instance|block|[ijk]|){_ENDING}"
)
_QUBIT_IN_ID = re.compile(r"(?<![a-z])q(?:b|ubit)?_?\d+", re.IGNORECASE)


def _indices(values: Iterable[object]) -> NDArray[np.int64]:
    places: dict[object, int] = {}
    return np.array([places.setdefault(value, len(places)) for value in values])


def _names_several(name: str, records: Sequence[Record], cells: Sequence[str]) -> list[str]:
    """The qubits, gates, devices or tables that a column names, if it names more than one."""
    if _COUNTER.fullmatch(name) or _SEQUENCE.fullmatch(name):
        qubits = list(dict.fromkeys(" ".join(_QUBIT_IN_ID.findall(cell)) for cell in cells))
        return qubits if qubits[1:] and all(qubits) else []
    if not (name == TABLE or _PLACE.fullmatch(name) or _GATE.fullmatch(name)):
        return []
    is_gate, is_kind = bool(_GATE.fullmatch(name)), bool(_KIND.fullmatch(name))
    named = [
        (r, c) for r, c in zip(records, cells, strict=True) if c and not (is_kind and is_truth(c))
    ]
    # The reference of a gate may have a name of its own.
    for kind in by_key(named, lambda row: is_gate and row[0].interleaved).values():
        values = list({cell.casefold(): cell for _, cell in kind}.values())
        # A data set has three rows or more, so a number that changes more often is some count.
        is_count = all(map(str.isdecimal, values)) and 3 * len(values) > len(records)
        if values[1:] and not is_count:
            return values
    return []


def _misfit(records: Sequence[Record], m: int) -> float:
    """The least chi2 of one decay, where each row may scatter somewhat more than its shots."""
    rows = [(r.length, r.measured_survival, r.shots) for r in records]
    lengths, survival, shots = np.array(rows, float).T
    noise = np.maximum(survival * (1 - survival), 1 / shots) / shots
    scales = np.sqrt(UNSEEN_SPREAD * noise + _ROUGHNESS**2)
    rates = np.geomspace(1e-3, 100, 500) / max(lengths.max(), 1)
    decays, heights = np.exp(-np.outer(rates, lengths)) / scales, (survival - 2.0**-m) / scales
    return float(heights @ heights - np.max((decays @ heights) ** 2 / np.sum(decays**2, axis=1)))


def _has_own_curves(records: Sequence[Record], column: Sequence[str], m: int) -> bool:
    """Whether the rows of each value follow a decay closely, and all together follow none."""
    if len(records) > _SMALL_TABLE or not records[0].shots:
        return False
    kinds = by_key(records, lambda record: record.interleaved).values()
    parts = by_key(zip(records, column, strict=True), lambda row: (row[0].interleaved, row[1]))
    apart = sum(_misfit([record for record, _ in rows], m) for rows in parts.values())
    gain, freedom = sum(_misfit(rows, m) for rows in kinds) - apart, 2 * (len(parts) - len(kinds))
    is_close = apart < len(records) - 2 * len(parts)
    return is_close and chi2_score(gain, freedom, 2 * freedom) > _SCORE


def _numbers_sequences(name: str, records: Sequence[Record], cells: Sequence[str], m: int) -> bool:
    """Sequences of one seed often share their first elements, and so their luck."""
    values = set(cells)
    are_numbers, are_many = all(map(str.isdecimal, values)), len(values) >= FEW_ROWS
    if _SEQUENCE.fullmatch(name) and (are_numbers or are_many):
        return True
    places = {(r.interleaved, r.length, cell) for r, cell in zip(records, cells, strict=True)}
    if len(places) < len(records):
        return False
    if _COUNTER.fullmatch(name):
        return are_many or (are_numbers and len(values) > 2)
    # Under any other name it must count, and luck does not follow a curve of its own.
    counting = (set(map(str, range(first, first + len(values)))) for first in (0, 1))
    return are_many and values in counting and not _has_own_curves(records, cells, m)


def _explains_scatter(records: Sequence[Record], column: Sequence[str], m: int) -> bool:
    """Whether, at equal length and kind, the rows with one value lie higher than chance allows."""
    values, points = _indices(column), _indices((r.interleaved, r.length) for r in records)
    survival = np.array([r.measured_survival for r in records])
    count = values.max() + 1
    lengths = np.bincount(np.unique(values + count * points) % count)
    # A data set has several lengths, and a column that follows from the survival explains nothing.
    changes = np.count_nonzero(np.diff(values[np.argsort(survival, kind="stable")]))
    if count < 2 or np.median(lengths[values]) < 3 or changes < 2 * count - 1:
        return False
    sizes = np.bincount(points)[points]
    means = np.bincount(points, survival)[points] / sizes
    variances = np.bincount(points, (survival - means) ** 2)[points] / np.maximum(sizes - 1, 1)
    # Rows say nothing where all at their length and kind have the same value.
    is_mixed = np.bincount(np.unique(values + count * points) // count)[points] > 1
    rows = np.bincount(values, is_mixed)
    freedom = max(int(np.count_nonzero(rows)) - 1, 1)
    scores = is_mixed * (survival - means) / np.sqrt(np.maximum(variances, 1e-24))
    chi2 = np.sum(np.bincount(values, scores) ** 2 / np.maximum(rows, 1))
    # A few rows at each length cannot pass that test, however far apart they lie.
    return chi2_score(chi2, freedom, 2 * freedom) > _SCORE or _has_own_curves(records, column, m)


def _cause(heading: str, records: Sequence[Record], cells: Sequence[str], m: int) -> str | None:
    name = column_name(heading)
    if values := _names_several(name, records, cells):
        if name == TABLE and values[1].startswith("line"):
            return f"a second table starts on {values[1]}"
        return f"the column {show(heading)} names {show(values[0])} and also {show(values[1])}"
    if not _numbers_sequences(name, records, cells, m) and _explains_scatter(records, cells, m):
        return f"the column {show(heading)} explains the scatter beyond chance"
    return None


def check_is_one_set(
    records: Sequence[Record], columns: dict[str, list[str]], by: list[str], m: int
) -> None:
    """Within each group that the columns `by` make, no other column may tell data sets apart."""
    for members in by_key(range(len(records)), lambda place: records[place].group).values():
        own = [records[place] for place in members]
        for heading, cells in columns.items():
            if cause := _cause(heading, own, [cells[place] for place in members], m):
                names = [*by, heading]
                is_label = heading and 3 * len(set(cells)) <= len(cells)
                splitting = (
                    f"pass by={show(names if by else heading)}"
                    if is_label
                    else "give them a named column, and pass it as by="
                )
                pooling = "delete that column" if by else 'pass by=[] (--by "")'
                raise ValueError(
                    f"{cause}, so these rows are several data sets. To fit each, {splitting} "
                    f"(--by); to pool them, {pooling}"
                )
