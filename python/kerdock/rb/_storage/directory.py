"""Saves an experiment as a directory, whole or not at all."""

from __future__ import annotations

import contextlib
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

from kerdock._io.files import PathLike, as_path
from kerdock._io.output import GATES, MANIFEST, check_not_read_only, temporary_beside
from kerdock._support.arguments import flag
from kerdock.rb._storage import manifest as _manifest

if TYPE_CHECKING:
    from kerdock.rb._runnable import Runnable

SUFFIXES = {"stim": ".stim", "qasm2": ".qasm", "qasm3": ".qasm"}
_ID = re.compile(r"(?:\d+-)?(?:standard|interleaved)-L\d+-\d+")


def _write(experiment: Runnable, directory: Path, form: str) -> None:
    names = [sequence.id + SUFFIXES[form] for sequence in experiment.sequences]
    if experiment.order == "mixed":
        names = [f"{place:0{len(str(len(names)))}}-{name}" for place, name in enumerate(names)]
    for name, sequence in zip(names, experiment.sequences, strict=True):
        (directory / name).write_bytes(sequence._program(form).encode())
    experiment._write_manifest(names, directory)


def _own_files(directory: Path) -> list[Path]:
    def is_own(path: Path) -> bool:
        return path.name in (MANIFEST, GATES) or bool(
            _ID.fullmatch(path.stem) and path.suffix in SUFFIXES.values()
        )

    return list(filter(is_own, directory.iterdir()))


def _move_into(staging: Path, target: Path, overwrite: bool) -> None:
    """Other files in the directory, such as results, stay. The manifest comes last."""
    old, manifest = _own_files(target), target / MANIFEST
    same = manifest.exists() and manifest.read_bytes() == (staging / MANIFEST).read_bytes()
    if old and not (same or overwrite):
        held = "another experiment"
        with contextlib.suppress(OSError, ValueError):
            if _manifest.load(target) == _manifest.load(staging):
                held = "this experiment in another format"
        raise FileExistsError(f"{target} holds {held}; overwrite=True (--overwrite) replaces it")
    for path in old:
        check_not_read_only(path)
    for path in sorted(old, key=lambda path: path.name != MANIFEST):
        path.unlink()
    for path in sorted(staging.iterdir(), key=lambda path: path.name == MANIFEST):
        os.replace(path, target / path.name)


def save(experiment: Runnable, path: PathLike, form: str, overwrite: bool) -> None:
    target, overwrite = as_path(path).resolve(), flag("overwrite", overwrite)
    if target.exists() and not target.is_dir():
        raise FileExistsError(f"{path} is a file, and an experiment is saved as a directory")
    with temporary_beside(target / MANIFEST if target.exists() else target) as staging:
        staging.mkdir(parents=True)
        _write(experiment, staging, form)
        if target.exists():
            _move_into(staging, target, overwrite)
        else:
            staging.rename(target)
