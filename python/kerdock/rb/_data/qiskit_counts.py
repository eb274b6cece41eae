"""Takes the counts out of what Qiskit returns."""

from collections import Counter
from typing import Any

from kerdock._interop.counts import result_entries
from kerdock.rb._experiment import Experiment


def counts_of(experiment: Experiment, result: Any) -> Any:
    """By sequence id where the circuits still have our marks, and otherwise in order."""
    entries = result_entries(result)
    if not all(marks and "kerdock_sequence" in marks for marks, _ in entries):
        return [counts for _, counts in entries]
    expected = {sequence.id: sequence.expected for sequence in experiment.sequences}
    by_id: dict[str, Any] = {}
    for marks, counts in entries:
        name = marks["kerdock_sequence"]
        if expected.get(name) != marks.get("kerdock_expected"):
            raise ValueError(f"the result is of another experiment: its sequence {name} differs")
        by_id.setdefault(name, Counter()).update(counts)
    return by_id
