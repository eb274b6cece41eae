"""An experiment's manifest and gates, which docs/formats.md describes.

The gates are saved, not just the seed, as a later release may pick better ones.
"""

from __future__ import annotations

import hashlib
import itertools
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from kerdock import _core
from kerdock._circuits.circuit import Circuits
from kerdock._designs.clifford_group import CliffordGroup
from kerdock._designs.design import KerdockDesign
from kerdock._interop.circuits import of_fields
from kerdock._interop.maps import read_device
from kerdock._io.arrays import read_archive
from kerdock._io.files import (
    PathLike,
    as_path,
    check_unchanged,
    checksum,
    json_document,
    parse_document,
    reading,
)
from kerdock._io.text import read_text
from kerdock._logical.code import StabilizerCode
from kerdock._support.arguments import choice, flag, instance, integer, show
from kerdock._synthesis.coupling import chosen_qubits
from kerdock._synthesis.options import METHODS, OBJECTIVES
from kerdock.rb._parts.layout import Setup
from kerdock.rb._parts.rounds import ancilla_count
from kerdock.rb._sequence import ORDERS, Sequence, distinct_lengths, labels_in, sequence_id

if TYPE_CHECKING:
    from kerdock.rb._experiment import Experiment
    from kerdock.rb._simultaneous import Simultaneous

MANIFEST = "manifest.json"
GATES = "gates.npz"
_FORMAT = "kerdock rb experiment"
_VERSION = 3
_SIMULTANEOUS = "kerdock rb simultaneous"
_SIMULTANEOUS_VERSION = 1
_SETTINGS = (
    "num_sequences",
    "seed",
    "method",
    "free_swaps",
    "lengths",
    "coupling_map",
    "qubits",
    "minimize",
    "syndromes",
    "order",
)
_CODE_PARTS = ("stabilizers", "logical_x", "logical_z")


def group_entry(design: KerdockDesign | CliffordGroup) -> dict[str, Any]:
    if isinstance(design, CliffordGroup):
        return {"m": design.m, "group": "clifford"}
    return {"m": design.m, "frobenius": design.frobenius, "modulus": design.field.modulus}


def _group(entry: dict[str, Any]) -> KerdockDesign | CliffordGroup:
    return CliffordGroup(entry["m"]) if entry.get("group") == "clifford" else KerdockDesign(**entry)


def _digest(gates: NDArray[Any], places: NDArray[Any]) -> str:
    digest = hashlib.sha256(gates.data)
    digest.update(places.data)
    return digest.hexdigest()


def _contents(experiment: Experiment, files: list[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those of the manifest, and the arrays."""
    sequences, code = experiment.sequences, experiment.code
    blocks = [block._native.to_bytes() for sequence in sequences for block in sequence.blocks]
    gates = np.frombuffer(b"".join(blocks), "<u4")
    sizes = np.array([len(block) // 4 for block in blocks], "<u4")
    places = np.frombuffer(b"".join(sequence._places for sequence in sequences), "<u2")
    optional: dict[str, Any] = {"places": places} if len(places) else {}
    fields = ("id", "length", "interleaved", "expected")
    contents = {
        "design": group_entry(experiment.design),
        "code": code and dict(zip(_CODE_PARTS, code._strings(), strict=True)),
        **{name: getattr(experiment, name) for name in _SETTINGS},
        "iswaps": experiment._iswaps,
        "interleaved_gate": sequences[0]._setup.fields()["steps"],
        "gates_sha256": _digest(gates, places),
        "sequences": [
            {field: getattr(s, field) for field in fields} | {"file": file, "blocks": len(s.blocks)}
            for s, file in zip(sequences, files, strict=True)
        ],
    }
    return contents, {"gates": gates, "block_sizes": sizes, **optional}


def _write(
    directory: Path, form: str, version: int, contents: dict[str, Any], arrays: dict[str, Any]
) -> None:
    np.savez(directory / GATES, **arrays)
    text = json_document(form, version, **contents, sha256=checksum(contents))
    (directory / MANIFEST).write_bytes(text.encode())


def write(experiment: Experiment, files: list[str], directory: Path) -> None:
    _write(directory, _FORMAT, _VERSION, *_contents(experiment, files))


def write_simultaneous(whole: Simultaneous, files: list[str], directory: Path) -> None:
    groups, own = zip(*(_contents(part, files) for part in whole.experiments), strict=True)
    arrays = {f"{name}_{i}": array for i, part in enumerate(own) for name, array in part.items()}
    entries = [
        {"id": s.id, "expected": s.expected, "file": file}
        for s, file in zip(whole.sequences, files, strict=True)
    ]
    contents = {"seed": whole.seed, "sequences": entries, "groups": groups}
    _write(directory, _SIMULTANEOUS, _SIMULTANEOUS_VERSION, contents, arrays)


def _blocks(
    arrays: dict[str, Any], manifest: dict[str, Any], width: int
) -> list[tuple[_core.Circuit, bytes]]:
    """Each with the places of the qubits after it, if the experiment's rounds need them."""
    gates, sizes = arrays["gates"], arrays["block_sizes"].tolist()
    places = arrays.get("places", np.zeros(0, "<u2"))
    counted = sum(sizes) == len(gates) and len(sizes) == sum(
        entry["blocks"] for entry in manifest["sequences"]
    )
    if not counted or _digest(gates, places) != manifest["gates_sha256"]:
        raise ValueError(f"{GATES} does not belong to {MANIFEST}")
    rows = places.astype("<u2").reshape(len(sizes), -1)
    is_needed = manifest.get("syndromes") and manifest["free_swaps"]
    if not np.array_equal(np.sort(rows), np.tile(range(width * bool(is_needed)), (len(rows), 1))):
        raise ValueError(f"the places in {GATES} are not those of {width} qubits")
    spans = itertools.pairwise(itertools.accumulate(sizes, initial=0))
    return [
        (_core.Circuit(width, gates[start:stop].tobytes()), row.tobytes())
        for (start, stop), row in zip(spans, rows, strict=True)
    ]


def _settings(manifest: dict[str, Any]) -> dict[str, Any]:
    design, edges = _group(manifest["design"]), manifest.get("coupling_map")
    code = StabilizerCode(**manifest["code"]) if manifest["code"] else None
    if code is not None:
        code._check_acts_on(design.m)
    syndromes = flag("syndromes", manifest.get("syndromes", False))
    ancillas = ancilla_count(code, syndromes, edges)
    return {
        "design": design,
        "lengths": distinct_lengths(instance("lengths", manifest["lengths"], list)),
        "num_sequences": integer("num_sequences", manifest["num_sequences"], 1, 10**9),
        "seed": integer("seed", manifest["seed"], 0),
        "code": code,
        "method": choice("method", manifest["method"], METHODS),
        "free_swaps": flag("free_swaps", manifest["free_swaps"]),
        "coupling_map": (device := read_device(edges)) and tuple(sorted(device.edges)),
        "minimize": choice("minimize", manifest.get("minimize", "gates"), OBJECTIVES),
        "syndromes": syndromes,
        "order": choice("order", manifest.get("order", "sorted"), ORDERS),
        "_iswaps": tuple((a, b) for a, b in manifest.get("iswaps", ())),
        "qubits": chosen_qubits(manifest.get("qubits"), code.n if code else design.m, ancillas),
    }


def _sequences(
    arrays: dict[str, Any], manifest: dict[str, Any], settings: dict[str, Any]
) -> tuple[Sequence, ...]:
    code, entries = settings["code"], instance("sequences", manifest["sequences"], list)
    width, each = (
        code.n if code else settings["design"].m,
        len(settings["lengths"]) * settings["num_sequences"],
    )
    if len(entries) not in (each, 2 * each):
        raise ValueError(f"its {len(entries)} sequences do not fit its lengths and num_sequences")
    steps = tuple(map(of_fields, manifest.get("interleaved_gate", ())))
    setup, sequences = Setup.of(settings["qubits"], steps, code, settings["syndromes"]), []
    blocks = iter(_blocks(arrays, manifest, width))
    kinds = (False, True)[: len(entries) // each]
    labels = labels_in(settings["order"], kinds, settings["lengths"], settings["num_sequences"])
    for entry, (kind, length, repeat) in zip(entries, labels, strict=True):
        name, count = sequence_id(kind, length, repeat), length * (1 + kind) + (3 if code else 1)
        if [entry[key] for key in ("id", "length", "interleaved", "blocks")] != [
            name,
            length,
            kind,
            count,
        ]:
            raise ValueError(
                f"the entry of {show(entry['id'])} does not fit its lengths, which call for {name}"
            )
        circuits, places = zip(*itertools.islice(blocks, count), strict=True)
        own, expected = _core.CircuitList(circuits), entry["expected"]
        if not (
            re.fullmatch(f"[01]{{{width}}}", expected)
            and _core.gives_outcome(own, int(expected[::-1], 2))
        ):
            raise ValueError(
                f"the gates of {name} do not give its expected outcome {show(expected)}"
            )
        sequences.append(
            Sequence(name, length, kind, Circuits(own), expected, setup, b"".join(places))
        )
    return tuple(sequences)


def _fields(manifest: dict[str, Any], arrays: dict[str, Any]) -> dict[str, Any]:
    settings = _settings(manifest)
    return {**settings, "sequences": _sequences(arrays, manifest, settings)}


def _check_sum(manifest: dict[str, Any]) -> None:
    contents = {k: v for k, v in manifest.items() if k not in ("format", "version", "sha256")}
    check_unchanged(contents, manifest["sha256"])


def _manifest_at(path: PathLike) -> Path:
    """A directory's manifest may stand for it."""
    given = as_path(path)
    return given / MANIFEST if given.is_dir() else given


def is_simultaneous(path: PathLike) -> bool:
    with reading(file := _manifest_at(path), "an experiment"):
        return f'"{_SIMULTANEOUS}"' in read_text(file)[:100]


def load(path: PathLike) -> dict[str, Any]:
    """The fields of an experiment."""
    if is_simultaneous(path):
        raise ValueError(f"{path} holds a simultaneous experiment: open it with Simultaneous.load")
    with reading(file := _manifest_at(path), "an experiment"):
        manifest = parse_document(read_text(file), _FORMAT, _VERSION)
        fields = _fields(manifest, read_archive(file.parent / GATES))
        # Version 1 has no checksum.
        if manifest["version"] > 1 or "qubits" in manifest:
            _check_sum(manifest)
        return fields


def load_simultaneous(path: PathLike) -> tuple[list[dict[str, Any]], int]:
    """The fields of each group's experiment, and the seed."""
    with reading(file := _manifest_at(path), "a simultaneous experiment"):
        manifest = parse_document(read_text(file), _SIMULTANEOUS, _SIMULTANEOUS_VERSION)
        _check_sum(manifest)
        arrays = read_archive(file.parent / GATES)
        groups = [
            _fields(group, {name: arrays[f"{name}_{i}"] for name in ("gates", "block_sizes")})
            for i, group in enumerate(manifest["groups"])
        ]
        return groups, integer("seed", manifest["seed"], 0)
