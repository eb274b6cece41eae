"""Takes the counts out of what Qiskit returns."""

from collections import Counter
from typing import Any

from kerdock._support.arguments import comes_from, wrong_type
from kerdock.rb._experiment import Experiment


def _entries(result: Any) -> list[tuple[Any, Any]]:
    """Each circuit's metadata and counts."""
    if isinstance(result, list | tuple):
        return [entry for part in result for entry in _entries(part)]
    if comes_from(result, "qiskit", "PrimitiveResult"):
        return _entries(list(result))
    if comes_from(result, "qiskit", "SamplerPubResult"):
        return [(result.metadata.get("circuit_metadata"), result.join_data().get_counts())]
    if comes_from(result, "qiskit", "Result"):
        headers = (getattr(part.header, "__dict__", part.header) or {} for part in result.results)
        return [(header.get("metadata"), result.get_counts(i)) for i, header in enumerate(headers)]
    raise wrong_type("result", "what job.result() gives, for a sampler or backend.run", result)


def counts_of(experiment: Experiment, result: Any) -> Any:
    """By sequence id where the circuits still have our marks, and otherwise in order."""
    entries = _entries(result)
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
