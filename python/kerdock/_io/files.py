"""Paths, and files that are written whole or not at all."""

import contextlib
import json
import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from kerdock._support.arguments import show, wrong_type

PathLike = str | os.PathLike[str]


def as_path(path: object, name: str = "path") -> Path:
    if not isinstance(path, str | os.PathLike):
        raise wrong_type(name, "a string or a Path", path)
    return Path(path)


def temporary_beside(path: Path) -> Path:
    return path.with_name(f".kerdock-{os.urandom(6).hex()}.tmp")


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only if the block succeeds."""
    given = as_path(path)
    if given.exists() and not given.is_file():
        # A pipe or a device cannot be replaced, and a directory gives the right error.
        with open(given, "wb") as stream:
            yield stream
        return
    target = given.resolve()
    temporary = temporary_beside(target)
    try:
        with open(temporary, "xb") as stream:
            yield stream
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        if error.filename == str(temporary):
            raise OSError(error.errno, error.strerror, str(given)) from None
        raise
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode())


def json_document(form: str, version: int, **contents: object) -> str:
    return json.dumps({"format": form, "version": version, **contents}, indent=1) + "\n"


def checked_document(document: object, form: str, version: int) -> dict[str, Any]:
    """For what `json_document` wrote, once it is parsed."""
    if not isinstance(document, dict) or document.get("format") != form:
        raise ValueError(f'it does not have the format "{form}"')
    check_version(document.get("version"), version)
    return document


def check_version(found: object, known: int) -> None:
    if type(found) is not int or not 1 <= found <= known:
        raise ValueError(
            f"its format version is {show(found)}, and this kerdock reads up to version {known}; "
            "if a later release wrote it, upgrade"
        )


@contextlib.contextmanager
def reading(path: Path, what: str) -> Iterator[None]:
    """Turns whatever a damaged file makes its reader raise into one error that names the file."""
    try:
        yield
    except (MemoryError, ImportError, FileNotFoundError, PermissionError, IsADirectoryError):
        raise
    except KeyError as error:
        raise ValueError(f"cannot read {path} as {what}: it lacks {error}") from error
    except Exception as error:
        raise ValueError(f"cannot read {path} as {what}: {error}") from error
