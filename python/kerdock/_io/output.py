"""Files that are written whole or not at all, and never over what cannot be made again."""

import contextlib
import errno
import os
import re
import shutil
import signal
import threading
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import BinaryIO

from kerdock._io.files import PathLike, as_path

MANIFEST = "manifest.json"
GATES = "gates.npz"
# By its format's name, what a file is called that only its own kind may replace.
_PROTECTED = {
    "kerdock checkpoint": "a checkpoint",
    "kerdock rb experiment": "an experiment's manifest",
    "kerdock rb simultaneous": "an experiment's manifest",
    "kerdock tomography": "a saved tomography",
}
# These promise no format. Nor does a suffix that starts with a digit, as in "run-0.01".
_PLAIN_SUFFIXES = ("txt", "text", "dat", "out", "log", "tmp", "new", "bak")
_MOST_LINKS = 40


def suffix_of(path: PathLike) -> str:
    return as_path(path).suffix.lstrip(".").lower()


def check_suffix(path: PathLike, known: Collection[str], advice: str = "") -> None:
    """Refuses a name that promises another format than those with the `known` suffixes."""
    suffix = suffix_of(path)
    if suffix[:1].isalpha() and suffix not in (*known, *_PLAIN_SUFFIXES):
        endings = " or ".join(f".{each}" for each in known)
        raise ValueError(f"{path} cannot be written as .{suffix}: end it with {endings}{advice}")


def _descriptor(path: Path) -> int | None:
    """The open file for which a name such as /dev/stdout stands."""
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) == os.path.realpath("/dev/fd"):
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def saved_format(path: Path) -> str:
    """The format that a JSON file of ours names, or "" for any other file."""
    if not path.is_file() or not os.access(path, os.R_OK):
        return ""
    with open(path, "rb") as stream:
        found = re.search(rb'"format":\s*"(kerdock [a-z ]+)"', stream.read(1000))
    return found[1].decode() if found else ""


def check_not_read_only(path: Path) -> None:
    """Replacing a file needs only the right to its directory, and root has every right."""
    if not path.stat().st_mode & 0o222 or not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only", str(path))


def check_replaceable(path: PathLike, own_format: str = "") -> None:
    given = as_path(path)
    if not given.is_file() or _descriptor(given) is not None:
        return
    check_not_read_only(given)
    target = given.resolve()
    found = saved_format(target.with_name(MANIFEST) if target.name == GATES else target)
    if found in _PROTECTED and found != own_format:
        held = "an experiment's gates" if target.name == GATES else _PROTECTED[found]
        raise FileExistsError(f"{given} holds {held}, and is not replaced; choose another name")


@contextlib.contextmanager
def _unwinding_on_signals() -> Iterator[None]:
    """SIGTERM and SIGHUP first run the `finally` clauses, and then end the process as usual."""
    received: list[int] = []

    def unwind(number: int, frame: object) -> None:
        received.append(number)
        if len(received) == 1:
            raise SystemExit(128 + number)

    is_main = threading.current_thread() is threading.main_thread()
    stopping = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP") and is_main]
    taken = [each for each in stopping if signal.getsignal(each) is signal.SIG_DFL]
    try:
        for each in taken:
            signal.signal(each, unwind)
        yield
    finally:
        for each in taken:
            signal.signal(each, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


@contextlib.contextmanager
def temporary_beside(path: Path) -> Iterator[Path]:
    """A free name. The file or directory that has it at the end is removed."""
    temporary = path.with_name(f".kerdock-{os.urandom(6).hex()}.tmp")
    with _unwinding_on_signals():
        try:
            yield temporary
        finally:
            if temporary.is_dir():
                shutil.rmtree(temporary)
            elif temporary.exists():
                temporary.unlink()


@contextlib.contextmanager
def replacing(path: PathLike, own_format: str = "") -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only if the block succeeds."""
    given = as_path(path)
    descriptor = _descriptor(given)
    if descriptor is not None or (given.exists() and not given.is_file()):
        # An open file keeps its position, and a pipe or a device cannot be replaced.
        with open(given if descriptor is None else os.dup(descriptor), "wb") as stream:
            yield stream
        return
    check_replaceable(given, own_format)
    target = Path(os.path.realpath(given))
    with temporary_beside(target) as temporary:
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


def write_text(path: PathLike, text: str, own_format: str = "") -> None:
    with replacing(path, own_format) as stream:
        stream.write(text.encode())
