import os
from collections.abc import Callable
from typing import Any

import kerdock as kd
import measure
import pytest
from measure import Measurement, Work
from targets import Table

_TABLE = Table()
# Qiskit, like us, is measured on one thread. It reads these when it first needs them.
os.environ |= {"QISKIT_PARALLEL": "FALSE", "RAYON_NUM_THREADS": "1"}
kd.set_num_threads(os.cpu_count())


@pytest.fixture
def table() -> Table:
    return _TABLE


@pytest.fixture
def ours(benchmark: Any) -> Callable[..., tuple[Measurement, Any]]:
    """Measures our side of a row, and returns its result too, for the bench to check.

    Work that is `parallel` is measured again on one thread, unless `alone` is false. A row with a
    close ratio does that itself, in turn with the peer.
    """

    def run(
        work: Work, items: int = 1, *, parallel: bool = True, slow: bool = False, alone: bool = True
    ) -> tuple[Measurement, Any]:
        kept: list[Any] = []
        times: list[float] = []

        def timed() -> None:
            times.append(measure.once(lambda: kept.append(work())))

        # Work that is too slow to repeat is measured by its first run alone.
        memory = measure.peak_memory(lambda: benchmark.pedantic(timed) if slow else timed())
        if not slow:
            rounds = max(1, measure.rounds_for(times[0]))
            benchmark.pedantic(timed, setup=kept.clear, rounds=rounds)
        seconds = min(times)
        if not parallel:
            return Measurement(seconds / items, seconds / items, memory), kept[0]
        if not alone:
            return Measurement(seconds / items, None, memory), kept[0]
        with measure.one_thread():
            return Measurement(seconds / items, measure.best_time(work, items), memory), kept[0]

    return run


def pytest_terminal_summary(terminalreporter: Any) -> None:
    if _TABLE.rows:
        terminalreporter.section("targets")
        terminalreporter.write(_TABLE.markdown())
