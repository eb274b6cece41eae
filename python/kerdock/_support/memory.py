"""Refuses a result that cannot fit, before anything is allocated."""

import contextlib
import gc
import math
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

# Below this, asking the system costs more than it could save.
_ALWAYS_FITS = 1 << 22
_WORTH_ALIGNING = 1 << 17
# By version of cgroups: where it is mounted, and the files of a group's limit and use.
_CGROUPS = {
    2: ("sys/fs/cgroup", "memory.max", "memory.current"),
    1: ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes"),
}


class TooLargeError(MemoryError, ValueError):
    """A result would not fit in memory."""


def _kilobytes(path: str, field: str) -> int:
    match = re.search(rf"^{field}:\s*(\d+)", Path(path).read_text(), re.MULTILINE)
    if match is None:
        raise OSError(f"{path} has no {field}")
    return int(match[1]) * 1024


def _room_in(group: Path, limit_file: str, usage_file: str) -> int:
    room = int((group / limit_file).read_text())
    if room < 1 << 60:
        with contextlib.suppress(OSError):
            room -= int((group / usage_file).read_text())
            # The kernel gives up cached files before it kills anything.
            stats = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
            names = "active_file", "inactive_file"
            room += sum(int(stats.get(f"total_{name}", stats.get(name, 0))) for name in names)
    return max(room, 0)


def cgroup_room(root: Path) -> Iterator[int]:
    """What each control group around this process has left, such as Slurm's or systemd's."""
    try:
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for _, controllers, name in (line.split(":", 2) for line in lines):
        if not controllers or "memory" in controllers.split(","):
            mount, *files = _CGROUPS[1 if controllers else 2]
            innermost = Path(name.lstrip("/"))
            for group in innermost, *innermost.parents:
                with contextlib.suppress(OSError, ValueError):
                    yield _room_in(root / mount / group, *files)


def _limits() -> Iterator[int]:
    yield sys.maxsize
    if sys.platform == "win32":
        return
    import resource

    yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with contextlib.suppress(OSError):
        yield _kilobytes("/proc/meminfo", "MemAvailable")
    yield from cgroup_room(Path("/"))
    for limit, usage in (resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData"):
        cap = resource.getrlimit(limit)[0]
        if cap != resource.RLIM_INFINITY:
            with contextlib.suppress(OSError):
                cap -= _kilobytes("/proc/self/status", usage)
            yield max(cap, 0)


def fits(size: int) -> bool:
    return size <= _ALWAYS_FITS or size <= min(_limits())


def _gigabytes(size: int) -> str:
    return f"{size / 1e9:.3g} GB" if size < 10**30 else f"2^{size.bit_length() - 1} bytes"


def require_memory(size: int, what: str, advice: str = "") -> None:
    if not fits(size):
        raise TooLargeError(
            f"too large for memory: {what} would take {_gigabytes(size)}, and "
            f"{_gigabytes(min(_limits()))} is available" + (f"; {advice}" if advice else "")
        )


def aligned_bytes(shape: tuple[int, ...]) -> NDArray[np.uint8]:
    """An empty array that starts on a cache line, so that no row's store straddles two."""
    size = math.prod(shape)
    if size < _WORTH_ALIGNING:
        return np.empty(shape, np.uint8)
    buffer = np.empty(size + 63, np.uint8)
    return buffer[-buffer.ctypes.data % 64 :][:size].reshape(shape)


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes a record of every gate. To search those for cycles doubles its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
