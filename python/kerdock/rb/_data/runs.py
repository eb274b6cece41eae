"""Whether several runs may be pooled, and whether they agree."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from kerdock._support.chance import chi2_score
from kerdock.rb._data.groups import by_key
from kerdock.rb._data.notes import disagreement
from kerdock.rb._data.record import (
    FEW_ROWS,
    LEAST_BIAS,
    UNSEEN_SPREAD,
    Record,
    merged,
)

Runs = Sequence[Sequence[Record]]

# The score that equal rates pass once in 30,000 times, if their error bars are right.
_SCORE = 4


def _check_corrections(runs: Runs) -> None:
    """A corrected run gains nothing from correction, where another's gains say that it would."""
    tallies = [
        (
            sum(abs((r.corrected_successes or 0) - r.successes) for r in run),
            sum(r.shots - r.kept_shots for r in run),
        )
        for run in runs
        if run and run[0].corrected_successes is not None
    ]
    share = max((gain / max(faulty, 1) for gain, faulty in tallies), default=0)
    if any(not gain and share * faulty >= 10 for gain, faulty in tallies):
        raise ValueError(
            "the results are of different kinds: some are corrected and some are not, so call "
            "corrected() on all parts or on none"
        )


def without_repeats(records: Iterable[Record]) -> list[Record]:
    """Two runs of one sequence count as one, or the spread between sequences would look smaller."""
    kept: dict[object, Record] = {}
    for place, record in enumerate(records):
        key = (record.group, record.experiment, record.id) if record.experiment else place
        kept[key] = merged(kept[key], record) if key in kept else record
    return list(kept.values())


def stacked_runs(records: Iterable[Record]) -> list[list[Record]]:
    """The runs whose rows stand in one table. A sequence that comes again starts another."""
    seen: Counter[object] = Counter()

    def run_of(record: Record) -> tuple[str, int]:
        seen[key := (record.group, record.experiment, record.id)] += 1
        return record.experiment, seen[key]

    return list(by_key(records, run_of).values())


def check_alike(runs: Runs) -> None:
    """Experiments on one group of qubits may differ only in their seeds and lengths."""
    records = [record for run in runs for record in run]
    if len({(*record.to_dict(), type(record.group)) for record in records}) > 1:
        raise ValueError("the results are of different kinds: their rows have different columns")
    seen: dict[object, str] = {}
    for group, digests in dict.fromkeys((r.group, r.experiment) for r in records):
        for name, digest in zip(
            ("settings", "interleaved gates"), digests.split("-"), strict=False
        ):
            if digest not in ("", "none") and seen.setdefault((group, name), digest) != digest:
                raise ValueError(
                    f"the results for qubits {group} are of another experiment in each part: "
                    f"their {name} differ, so fit them one by one"
                )
    _check_corrections(runs)


def _rate(records: Sequence[Record], floor: float) -> tuple[float, float, float] | None:
    """A quick -ln α from a line through logarithms, its variance, and its change with B."""
    points = []
    for length, rows in by_key(records, lambda record: record.length).items():
        survival, shots = np.array([(r.measured_survival, r.shots) for r in rows], float).T
        mean = survival.mean()
        noise = max(mean * (1 - mean), 1 / shots.sum()) / shots.sum() if shots.all() else 1e-8
        spread = survival.var() / max(len(rows) - 1, 1)
        # A few sequences often show less spread than they have.
        variance = max(
            spread * (1 + 8 / len(rows)), noise * UNSEEN_SPREAD ** (len(rows) < FEW_ROWS)
        )
        if (height := mean - floor) > 3 * variance**0.5:
            points.append((length, height, variance**0.5 / height))
    if len(points) < 3:
        return None
    lengths, heights, errors = np.array(points).T
    system = np.column_stack([np.ones_like(errors), -lengths / lengths.max()]) / errors[:, None]
    inverse, values = np.linalg.pinv(system), np.log(heights) / errors
    excess = np.sum((values - system @ inverse @ values) ** 2) / (len(points) - 2)
    slope = inverse[1] / lengths.max()
    return slope @ values, max(excess, 1) * slope @ slope, slope @ (1 / (heights * errors))


def disagreements(runs: Runs, m: int, is_uniform: bool) -> Iterator[str]:
    """A note for each group whose runs differ in their rate beyond chance."""
    curves = (by_key(run, lambda r: (r.group, r.interleaved)).items() for run in runs)
    shared = by_key((curve for run in curves for curve in run), lambda curve: curve[0])
    has_groups = len({group for group, _ in shared}) > 1
    for (group, is_interleaved), parts in shared.items():
        found = [rate for _, rows in parts if parts[1:] and (rate := _rate(rows, 2.0**-m))]
        if len(found) < 2:
            continue
        rates, variances, shifts = np.array(found).T
        # A wrong B moves the rates alike, but for runs of different lengths.
        doubt = 0 if is_uniform else LEAST_BIAS * m * 2.0**-m
        weights = 1 / (variances + (doubt * (shifts - shifts.mean())) ** 2 + 1e-300)
        chi2 = weights @ (rates - np.average(rates, weights=weights)) ** 2
        if chi2_score(chi2, len(rates) - 1, 2 * len(rates) - 2) > _SCORE:
            low, high = (1 - 2.0**-m) * -np.expm1([-rates.min(), -rates.max()])
            yield disagreement(group if has_groups else None, is_interleaved, low, high)
