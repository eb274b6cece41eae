"""An experiment's manifest and gates, which docs/formats.md describes.

The gates are saved, not just the seed, as a later release may pick better ones.
"""

from __future__ import annotations

import hashlib
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from kerdock import _core
from kerdock._circuits.circuit import Circuits
from kerdock._interop.circuits import of_fields
from kerdock._io.arrays import read_archive
from kerdock._io.envelope import Contents, Format
from kerdock._io.files import PathLike, as_path, reading
from kerdock._io.output import GATES, MANIFEST
from kerdock._io.text import read_json
from kerdock._support.arguments import instance, integer, show
from kerdock.rb._parts.layout import Setup
from kerdock.rb._sequence import Sequence, labels_in, sequence_id
from kerdock.rb._settings import Settings, added_in, settings_of

if TYPE_CHECKING:
    from kerdock.rb._experiment import Experiment
    from kerdock.rb._simultaneous import Simultaneous

_EXPERIMENT = Format(
    "kerdock rb experiment",
    [lambda old: added_in(2) | {"interleaved_gate": []} | old, lambda old: added_in(3) | old],
    is_unsummed=lambda document: document["version"] == 1 and "qubits" not in document,
)
_SIMULTANEOUS = Format("kerdock rb simultaneous")
_ENTRY = ("id", "length", "interleaved", "expected")


def _digest(gates: NDArray[Any], places: NDArray[Any]) -> str:
    digest = hashlib.sha256(gates.data)
    digest.update(places.data)
    return digest.hexdigest()


def _contents(experiment: Experiment, files: list[str]) -> tuple[Contents, dict[str, Any]]:
    """The contents of the manifest, and the arrays."""
    sequences = experiment.sequences
    blocks = [block._native.to_bytes() for sequence in sequences for block in sequence.blocks]
    gates = np.frombuffer(b"".join(blocks), "<u4")
    sizes = np.array([len(block) // 4 for block in blocks], "<u4")
    places = np.frombuffer(b"".join(sequence._places for sequence in sequences), "<u2")
    optional: dict[str, Any] = {"places": places} if len(places) else {}
    contents = experiment._entries() | {
        "interleaved_gate": sequences[0]._setup.fields()["steps"],
        "gates_sha256": _digest(gates, places),
        "sequences": [
            {field: getattr(s, field) for field in _ENTRY} | {"file": file, "blocks": len(s.blocks)}
            for s, file in zip(sequences, files, strict=True)
        ],
    }
    return contents, {"gates": gates, "block_sizes": sizes, **optional}


def _write(directory: Path, form: Format, contents: Contents, arrays: dict[str, Any]) -> None:
    np.savez(directory / GATES, **arrays)
    (directory / MANIFEST).write_bytes(form.text(contents).encode())


def write(experiment: Experiment, files: list[str], directory: Path) -> None:
    _write(directory, _EXPERIMENT, *_contents(experiment, files))


def write_simultaneous(whole: Simultaneous, files: list[str], directory: Path) -> None:
    groups, parts = zip(*(_contents(part, files) for part in whole.experiments), strict=True)
    arrays = {f"{name}_{i}": array for i, part in enumerate(parts) for name, array in part.items()}
    entries = [
        {"id": s.id, "expected": s.expected, "file": file}
        for s, file in zip(whole.sequences, files, strict=True)
    ]
    contents = {"seed": whole.seed, "sequences": entries, "groups": groups}
    _write(directory, _SIMULTANEOUS, contents, arrays)


def _blocks(
    arrays: dict[str, Any], manifest: dict[str, Any], width: int
) -> list[tuple[_core.Circuit, bytes]]:
    """Each with the places of the qubits after it, if the experiment's rounds need them."""
    gates, sizes = arrays["gates"], arrays["block_sizes"].tolist()
    places = arrays.get("places", np.zeros(0, "<u2"))
    blocks = sum(entry["blocks"] for entry in manifest["sequences"])
    is_counted = (sum(sizes), len(sizes)) == (len(gates), blocks)
    if not is_counted or _digest(gates, places) != manifest["gates_sha256"]:
        raise ValueError(f"{GATES} does not belong to {MANIFEST}")
    rows = places.astype("<u2").reshape(len(sizes), -1)
    is_needed = manifest["syndromes"] and manifest["free_swaps"]
    if not np.array_equal(np.sort(rows), np.tile(range(width * bool(is_needed)), (len(rows), 1))):
        raise ValueError(f"the places in {GATES} are not those of {width} qubits")
    spans = itertools.pairwise(itertools.accumulate(sizes, initial=0))
    return [
        (_core.Circuit(width, gates[start:stop].tobytes()), row.tobytes())
        for (start, stop), row in zip(spans, rows, strict=True)
    ]


def _sequences(
    arrays: dict[str, Any], manifest: Contents, settings: Settings
) -> Iterator[Sequence]:
    code, width = settings.code, settings._width
    entries = instance("sequences", manifest["sequences"], list)
    each = len(settings.lengths) * settings.num_sequences
    if len(entries) not in (each, 2 * each):
        raise ValueError(f"its {len(entries)} sequences do not fit its lengths and num_sequences")
    steps = tuple(map(of_fields, manifest["interleaved_gate"]))
    setup = Setup.of(settings.qubits, steps, code, settings.syndromes)
    blocks, kinds = iter(_blocks(arrays, manifest, width)), (False, True)[: len(entries) // each]
    labels = labels_in(settings.order, kinds, settings.lengths, settings.num_sequences)
    for entry, (kind, length, repeat) in zip(entries, labels, strict=True):
        name, count = sequence_id(kind, length, repeat), length * (1 + kind) + (3 if code else 1)
        *label, expected = (entry[key] for key in _ENTRY)
        if [*label, entry["blocks"]] != [name, length, kind, count]:
            raise ValueError(
                f"the entry of {show(entry['id'])} does not fit its lengths, which call for {name}"
            )
        circuits, places = zip(*itertools.islice(blocks, count), strict=True)
        native, is_bits = _core.CircuitList(circuits), re.fullmatch(f"[01]{{{width}}}", expected)
        if not is_bits or not _core.gives_outcome(native, int(expected[::-1], 2)):
            raise ValueError(
                f"the gates of {name} do not give its expected outcome {show(expected)}"
            )
        yield Sequence(name, length, kind, Circuits(native), expected, setup, b"".join(places))


def _fields(manifest: Contents, arrays: dict[str, Any]) -> dict[str, Any]:
    settings = settings_of(manifest)
    return vars(settings) | {"sequences": tuple(_sequences(arrays, manifest, settings))}


def load(
    path: PathLike, is_simultaneous: bool | None = None
) -> tuple[list[dict[str, Any]], int | None]:
    """The fields of each group's experiment, and a simultaneous one's seed. Either kind may come
    unless one is asked for. A directory's manifest may stand for it."""
    file = as_path(path) / MANIFEST if as_path(path).is_dir() else as_path(path)
    with reading(file, "an experiment"):
        parsed = read_json(file)
        is_found = isinstance(parsed, dict) and parsed.get("format") == _SIMULTANEOUS.name
        if is_found and is_simultaneous is False:
            raise ValueError("it holds a simultaneous experiment: open it with Simultaneous.load")
        if not (is_found or is_simultaneous):
            archive = file.parent / GATES
            return [
                _EXPERIMENT.read(parsed, lambda found: _fields(found, read_archive(archive)))
            ], None
        manifest, arrays = _SIMULTANEOUS.read(parsed, dict), read_archive(file.parent / GATES)
        groups = [
            _fields(group, {name: arrays[f"{name}_{i}"] for name in ("gates", "block_sizes")})
            for i, group in enumerate(manifest["groups"])
        ]
        return groups, integer("seed", manifest["seed"], 0)
