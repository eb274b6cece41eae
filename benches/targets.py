"""The table of targets. A target that is missed is reported, and fails nothing."""

import contextlib
import platform
import re
from pathlib import Path
from typing import NamedTuple

import kerdock as kd
from measure import Measurement, yardstick


class Row(NamedTuple):
    work: str
    ours: str
    all_cores: str = ""
    peak_memory: str = ""
    peer: str = ""
    ratio: str = ""
    target: str = ""
    met: str = ""


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def duration(seconds: float | None) -> str:
    if seconds is None:
        return ""
    units = [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9)]
    name, scale = next((unit for unit in units if seconds >= unit[1]), units[-1])
    return f"{figure(seconds / scale)} {name}"


def _processor() -> str:
    with contextlib.suppress(OSError):
        if match := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return match[1]
    return platform.machine()


class Table:
    def __init__(self) -> None:
        self.rows: list[Row] = []

    def add(self, row: Row, target: str = "", met: bool | None = None) -> None:
        verdict = "" if met is None else "yes" if met else "NO"
        self.rows.append(row._replace(target=target, met=verdict))

    @staticmethod
    def _timed(work: str, ours: Measurement) -> Row:
        memory = "" if ours.memory is None else f"{ours.memory / 1e6:,.0f} MB"
        return Row(
            work,
            duration(ours.one_thread),
            duration(ours.seconds) * (ours.seconds != ours.one_thread),
            memory,
        )

    def speedup(
        self, work: str, ours: Measurement, peer: str, seconds: float, target: float | None
    ) -> None:
        """The ratio is the peer's time over ours, with one thread on both sides."""
        assert ours.one_thread is not None
        ratio = seconds / ours.one_thread
        row = self._timed(work, ours)._replace(
            peer=f"{peer} {duration(seconds)}", ratio=f"{figure(ratio)}×"
        )
        if target is None:
            self.add(row)
        else:
            self.add(row, f"≥ {figure(target)}×", ratio >= target)

    def timed(self, work: str, ours: Measurement, most: float | None, megabytes: int = 0) -> None:
        """For work without a peer. `most` bounds its time on all cores in yardsticks, which are
        measured now, so that the bound moves with the machine."""
        if most is None:
            self.add(self._timed(work, ours))
            return
        unit = yardstick()
        fits = not megabytes or (ours.memory or 0) <= megabytes * 1e6
        row = self._timed(work, ours)._replace(
            peer=f"yardstick {duration(unit)}", ratio=figure(ours.seconds / unit)
        )
        target = f"≤ {figure(most)}" + (f", {megabytes:,} MB" if megabytes else "")
        self.add(row, target, ours.seconds / unit <= most and fits)

    def at_most(
        self, work: str, ours: float, most: float | None, peer: tuple[str, float] | None
    ) -> None:
        """For a mean count. The ratio is the peer's count over ours."""
        row = Row(work, f"{ours:,.5g}" if ours < 1e5 else figure(ours))
        if peer and ours:
            row = row._replace(
                peer=f"{peer[0]} {figure(peer[1])}", ratio=f"{figure(peer[1] / ours)}×"
            )
        if most is None:
            self.add(row)
            return
        self.add(row, f"≤ {most:,.6g}", round(ours, 4) <= most)

    def markdown(self) -> str:
        lines = [[name.replace("_", " ") for name in Row._fields], *map(list, self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        lines.insert(1, ["-" * width for width in widths])
        body = "".join(f"| {' | '.join(map(str.ljust, line, widths))} |\n" for line in lines)
        missed = sum(row.met == "NO" for row in self.rows)
        return f"{body}\n{_processor()}, {kd.get_num_threads()} threads; {missed} missed\n"
