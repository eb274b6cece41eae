"""The saved form of an experiment, which docs/formats.md describes.

The gates are saved, not just the seed, as a later release may pick better ones.
"""

from __future__ import annotations

import hashlib
import itertools
import os
import re
import shutil
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from kerdock import _core
from kerdock._algebra.circuit import Circuits
from kerdock._algebra.coupling import edges_of
from kerdock._algebra.synthesis import METHODS
from kerdock._designs.clifford_group import CliffordGroup
from kerdock._designs.design import KerdockDesign
from kerdock._io.arrays import read_archive
from kerdock._io.files import (
    PathLike,
    as_path,
    json_document,
    parse_document,
    reading,
    temporary_beside,
)
from kerdock._io.text import read_text
from kerdock._logical.code import StabilizerCode
from kerdock._support.arguments import choice, flag, instance, integer
from kerdock.rb._device import chosen_qubits
from kerdock.rb._layout import Setup
from kerdock.rb._sequence import Sequence
from kerdock.rb._steps import Step

if TYPE_CHECKING:
    from kerdock.rb._experiment import Experiment

SUFFIXES = {"stim": ".stim", "qasm2": ".qasm", "qasm3": ".qasm"}
_FORMAT = "kerdock rb experiment"
_VERSION = 2
_MANIFEST = "manifest.json"
_GATES = "gates.npz"
_SETTINGS = ("num_sequences", "seed", "method", "free_swaps")
_CODE_PARTS = ("stabilizers", "logical_x", "logical_z")
_ID = re.compile(r"(?:standard|interleaved)-L\d+-\d+")


def _group_entry(design: KerdockDesign | CliffordGroup) -> dict[str, Any]:
    if isinstance(design, CliffordGroup):
        return {"m": design.m, "group": "clifford"}
    return {"m": design.m, "frobenius": design.frobenius, "modulus": design.field.modulus}


def _group(entry: dict[str, Any]) -> KerdockDesign | CliffordGroup:
    return CliffordGroup(entry["m"]) if entry.get("group") == "clifford" else KerdockDesign(**entry)


def _write(experiment: Experiment, directory: Path, form: str) -> None:
    blocks = [
        block._native.to_bytes() for sequence in experiment.sequences for block in sequence.blocks
    ]
    gates = np.frombuffer(b"".join(blocks), "<u4")
    np.savez(
        directory / _GATES,
        gates=gates,
        block_sizes=np.array([len(block) // 4 for block in blocks], "<u4"),
    )
    entries = []
    for sequence in experiment.sequences:
        name = sequence.id + SUFFIXES[form]
        (directory / name).write_bytes(sequence._program(form).encode())
        entry = {
            field: getattr(sequence, field) for field in ("id", "length", "interleaved", "expected")
        }
        entries.append({**entry, "file": name, "blocks": len(sequence.blocks)})
    design, code = experiment.design, experiment.code
    manifest = json_document(
        _FORMAT,
        _VERSION,
        design=_group_entry(design),
        code=code and dict(zip(_CODE_PARTS, code._strings(), strict=True)),
        **{
            name: getattr(experiment, name)
            for name in (*_SETTINGS, "lengths", "coupling_map", "qubits")
        },
        interleaved_gate=experiment.sequences[0]._setup.fields()["steps"],
        gates_sha256=hashlib.sha256(gates.data).hexdigest(),
        sequences=entries,
    )
    (directory / _MANIFEST).write_bytes(manifest.encode())


def _own_files(directory: Path) -> list[Path]:
    def is_own(path: Path) -> bool:
        return path.name in (_MANIFEST, _GATES) or bool(
            _ID.fullmatch(path.stem) and path.suffix in SUFFIXES.values()
        )

    return list(filter(is_own, directory.iterdir()))


def _move_into(staging: Path, target: Path, overwrite: bool) -> None:
    """Other files in the directory, such as results, stay. The manifest comes last."""
    old, manifest = _own_files(target), target / _MANIFEST
    same = manifest.exists() and manifest.read_bytes() == (staging / _MANIFEST).read_bytes()
    if old and not (same or overwrite):
        raise FileExistsError(
            f"{target} holds another experiment; overwrite=True (--overwrite) replaces it"
        )
    for path in sorted(old, key=lambda path: path.name != _MANIFEST):
        path.unlink()
    for path in sorted(staging.iterdir(), key=lambda path: path.name == _MANIFEST):
        os.replace(path, target / path.name)


def save(experiment: Experiment, path: PathLike, form: str, overwrite: bool) -> None:
    target, overwrite = as_path(path).resolve(), flag("overwrite", overwrite)
    if target.exists() and not target.is_dir():
        raise FileExistsError(f"{path} is a file, and an experiment is saved as a directory")
    staging = temporary_beside(target / _MANIFEST if target.exists() else target)
    staging.mkdir(parents=True)
    try:
        _write(experiment, staging, form)
        if target.exists():
            _move_into(staging, target, overwrite)
        else:
            staging.rename(target)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _blocks(directory: Path, manifest: dict[str, Any], width: int) -> list[_core.Circuit]:
    arrays = read_archive(directory / _GATES)
    gates, sizes = arrays["gates"], arrays["block_sizes"].tolist()
    counted = sum(sizes) == len(gates) and len(sizes) == sum(
        entry["blocks"] for entry in manifest["sequences"]
    )
    if not counted or hashlib.sha256(gates.data).hexdigest() != manifest["gates_sha256"]:
        raise ValueError(f"{_GATES} does not belong to {_MANIFEST}")
    spans = itertools.pairwise(itertools.accumulate(sizes, initial=0))
    return [_core.Circuit(width, gates[start:stop].tobytes()) for start, stop in spans]


def _sequence(
    entry: dict[str, Any], blocks: list[_core.Circuit], width: int, setup: Setup
) -> Sequence:
    if (
        not _ID.fullmatch(entry["id"])
        or not re.fullmatch(f"[01]{{{width}}}", entry["expected"])
        or not blocks
    ):
        raise ValueError(f"the entry of sequence {entry['id']!r} is damaged")
    length, interleaved = (
        integer("length", entry["length"], 0),
        flag("interleaved", entry["interleaved"]),
    )
    return Sequence(
        entry["id"],
        length,
        interleaved,
        Circuits(_core.CircuitList(blocks)),
        entry["expected"],
        setup,
    )


def load(path: PathLike) -> dict[str, Any]:
    """The fields of the experiment in a directory, which its manifest may stand for."""
    given = as_path(path)
    file = given / _MANIFEST if given.is_dir() else given
    with reading(file, "an experiment"):
        manifest = parse_document(read_text(file), _FORMAT, _VERSION)
        design = _group(manifest["design"])
        code = StabilizerCode(**manifest["code"]) if manifest["code"] else None
        width = code.n if code else design.m
        qubits, edges = chosen_qubits(manifest.get("qubits"), width), manifest.get("coupling_map")
        setup = Setup.of(
            qubits, tuple(map(Step.of_fields, manifest.get("interleaved_gate", ()))), code
        )
        blocks = iter(_blocks(file.parent, manifest, width))
        sequences = tuple(
            _sequence(entry, list(itertools.islice(blocks, entry["blocks"])), width, setup)
            for entry in instance("sequences", manifest["sequences"], list)
        )
        settings = {name: manifest[name] for name in _SETTINGS}
        return {
            **settings,
            "method": choice("method", manifest["method"], METHODS),
            "qubits": qubits,
            "coupling_map": None if edges is None else tuple(sorted(edges_of(edges, 0))),
            "design": design,
            "code": code,
            "lengths": tuple(manifest["lengths"]),
            "sequences": sequences,
        }
