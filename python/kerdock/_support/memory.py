"""Refuses a result that cannot fit, before anything is allocated."""

import contextlib
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Below this, asking the system costs more than it could save.
_ALWAYS_FITS = 1 << 25


class TooLargeError(MemoryError, ValueError):
    """A result would not fit in memory."""


def _kilobytes(path: str, field: str) -> int:
    match = re.search(rf"^{field}:\s*(\d+)", Path(path).read_text(), re.MULTILINE)
    if match is None:
        raise OSError(f"{path} has no {field}")
    return int(match[1]) * 1024


def _limits() -> Iterator[int]:
    yield sys.maxsize
    if sys.platform == "win32":
        return
    import resource

    yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with contextlib.suppress(OSError):
        yield _kilobytes("/proc/meminfo", "MemAvailable")
    with contextlib.suppress(OSError, ValueError):
        yield int(Path("/sys/fs/cgroup/memory.max").read_text())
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
