"""Times work and watches its memory."""

import contextlib
import ctypes
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import kerdock as kd
import stim

Work = Callable[[], Any]

_SECONDS_FOR_ROUNDS = 0.7
_SECONDS_TOO_LONG_TO_REPEAT = 3
_MOST_ROUNDS = 15
_SECONDS_FOR_TURNS = 4
_MOST_TURNS = 40


class Measurement(NamedTuple):
    """Seconds an item, on all cores and on one, and the bytes by which the process grew."""

    seconds: float
    one_thread: float | None = None
    memory: int | None = None


def once(work: Work) -> float:
    began = time.perf_counter()
    result = work()
    seconds = time.perf_counter() - began
    # Freeing the result is not part of making it.
    del result
    return seconds


def rounds_for(seconds: float) -> int:
    # A first run pays for memory that the machine has never touched, so it is not left alone.
    fewest = 2 if seconds < _SECONDS_TOO_LONG_TO_REPEAT else 0
    return max(fewest, min(_MOST_ROUNDS, int(_SECONDS_FOR_ROUNDS / seconds)))


def best_time(work: Work, items: int = 1) -> float:
    first = once(work)
    return min([first, *(once(work) for _ in range(rounds_for(first)))]) / items


def yardstick() -> float:
    """The seconds in which Stim draws a tableau on 256 qubits, which are about 0.01."""
    return best_time(lambda: stim.Tableau.random(256))


def in_turn(*sides: tuple[Work, int], seconds: float = _SECONDS_FOR_TURNS) -> list[float]:
    """The best seconds an item of each work, given with its number of items, on one thread.

    They take turns, so that a slow spell of the machine does not fall on one side alone, for about
    this many `seconds` in all.
    """
    with one_thread():
        rounds = [[once(work) for work, _ in sides]]
        fewest = min(2, rounds_for(sum(rounds[0])))
        count = max(fewest, min(_MOST_TURNS, int(seconds / sum(rounds[0]))))
        rounds += [[once(work) for work, _ in sides] for _ in range(count)]
    return [min(times) / items for (_, items), *times in zip(sides, *rounds, strict=True)]


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    threads = kd.get_num_threads()
    kd.set_num_threads(1)
    try:
        yield
    finally:
        kd.set_num_threads(threads)


def _resident_bytes(field: str) -> int:
    match = re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    return 1024 * int(match[1]) if match else 0


def peak_memory(work: Work) -> int | None:
    """The most by which the process grows during the work; None where the system cannot tell."""
    try:
        # Memory that the allocator keeps from earlier work would hide new growth.
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")
    except (OSError, AttributeError, TypeError):
        work()
        return None
    before = _resident_bytes("VmRSS")
    work()
    return max(_resident_bytes("VmHWM") - before, 0)


def fresh_peak_memory(setup: str, work: str) -> int | None:
    """The same in a new process, where no freed memory is at hand to hide the growth."""
    code = f"import measure\n{setup}\nprint(measure.peak_memory(lambda: {work}) or 0)"
    return (
        int(subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parent))
        or None
    )
