"""Paths, the versions of our formats, and the error for a file that cannot be read."""

import contextlib
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from kerdock._support.arguments import show, wrong_type

PathLike = str | os.PathLike[str]


def as_path(path: object, name: str = "path") -> Path:
    if not isinstance(path, str | os.PathLike):
        raise wrong_type(name, "a string or a Path", path)
    return Path(path)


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
