"""Takes the counts out of what Qiskit returns."""

from typing import Any

from kerdock._interop.counts import Runs, result_entries
from kerdock._interop.device import Edge
from kerdock.rb._simultaneous import AnyExperiment


def counts_of(experiment: AnyExperiment, result: Any) -> tuple[Any, list[Edge]]:
    """By sequence id where the circuits still have our marks, and otherwise in order.

    With them come the pairs on which the circuits ran in iSWAP gates.
    """
    entries = result_entries(result)
    if not entries or not all(marks and "kerdock_sequence" in marks for marks, _ in entries):
        return [counts for _, counts in entries], []
    expected = {sequence.id: sequence.expected for sequence in experiment.sequences}
    by_id: dict[str, Runs] = {}
    digest = experiment._digest()
    for marks, counts in entries:
        name = marks["kerdock_sequence"]
        if expected.get(name) != marks.get("kerdock_expected"):
            raise ValueError(f"the result is of another experiment: its sequence {name} differs")
        if marks.get("kerdock_experiment", digest) != digest:
            raise ValueError("the result is of another experiment: its qubits or settings differ")
        by_id.setdefault(name, Runs()).append(counts)
    return by_id, [(a, b) for a, b in entries[0][0].get("kerdock_iswaps", ())]
