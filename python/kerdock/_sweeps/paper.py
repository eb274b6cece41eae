"""The paper's three figures of worst-case complexity."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from kerdock import _core
from kerdock._algebra.field import Field
from kerdock._io.files import PathLike
from kerdock._io.plots import panels
from kerdock._support.arguments import qubit_count
from kerdock._support.value import PickledFields
from kerdock._sweeps.checkpoint import Checkpoint
from kerdock._sweeps.chunks import run_tasks
from kerdock._sweeps.task import Task

if TYPE_CHECKING:
    from concurrent.futures import Executor

_LAST_IN_PAPER = 16


@dataclasses.dataclass(frozen=True)
class PaperComplexity(PickledFields):
    """The values of the paper's three figures, which count lines of a listing.

    Attributes
    ----------
    m : int
        The number of qubits.
    t_worst : int
        The most lines for T with the matrix A_z W.
    l_worst : int
        The most lines for L with the matrix A_z.
    w_inverse : int
        The lines for L with the matrix W^-1.
    """

    m: int
    t_worst: int
    l_worst: int
    w_inverse: int


def _worst_lines(m: int, start: int, stop: int, parallel: bool) -> tuple[int, list[int]]:
    return 1, _core.worst_lines(Field(m)._native, start, stop, parallel)


def _larger(first: list[int], second: list[int]) -> list[int]:
    return list(map(max, first, second))


def paper_complexities(
    ms: Sequence[int], executor: Executor | None, checkpoint: PathLike | None, progress: bool
) -> list[PaperComplexity]:
    ms = list(dict.fromkeys(qubit_count(m, high=_core.MAX_PAPER_QUBITS) for m in ms))
    chunks = {m: 1 << min(max(m - 8, 18), 24) for m in ms}
    tasks = [
        Task(str(m), _worst_lines, (m,), 1 << m, chunk, chunk, m * m) for m, chunk in chunks.items()
    ]
    parameters = {"run": "paper_complexity", "ms": ms}
    worst = run_tasks(tasks, _larger, parameters, executor, Checkpoint(checkpoint), progress)
    return [
        PaperComplexity(m, t_worst, l_worst, _core.w_inverse_lines(Field(m)._native))
        for m, (t_worst, l_worst) in zip(ms, worst, strict=True)
    ]


def paper_complexity(
    m: int,
    *,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = False,
) -> PaperComplexity:
    """The values of the paper's three figures, found by trying every field element.

    Parameters
    ----------
    m : int
        The number of qubits, up to 40.
    executor : concurrent.futures.Executor, optional
        Where the chunks of work run. By default they run in this process.
    checkpoint : str or path, optional
        A file in which progress is saved, and from which a stopped run resumes.
    progress : bool, default False
        Whether to show a progress bar on standard error.

    Returns
    -------
    PaperComplexity
        The three counts.

    Examples
    --------
    >>> kd.paper_complexity(16)
    PaperComplexity(m=16, t_worst=103, l_worst=177, w_inverse=53)
    """
    return paper_complexities([m], executor, checkpoint, progress)[0]


def plot_paper_figures(values: Sequence[PaperComplexity], path: PathLike | None) -> Any:
    figures = [
        ("t_worst", "$T_{A_z W}$, worst case", [1.0]),
        ("l_worst", "$L_{A_z}$, worst case", [1.0, 1.5]),
        ("w_inverse", "$L_{W^{-1}}$", [1.0]),
    ]
    ms = [value.m for value in values]
    smooth = range(2, max(ms) + 1)
    curve = [m * math.log2(m) * math.log2(math.log2(m)) for m in smooth]
    with panels(3, path) as (figure, axes):
        for panel, (name, label, factors) in zip(axes, figures, strict=True):
            panel.stem(ms, [getattr(value, name) for value in values], basefmt=" ", label=label)
            for factor, style in zip(factors, ("r--", "k-."), strict=False):
                formula = f"${'' if factor == 1 else factor}m \\log_2 m \\log_2 \\log_2 m$"
                panel.plot(smooth, [factor * y for y in curve], style, label=formula)
            if max(ms) > _LAST_IN_PAPER:
                panel.axvspan(
                    _LAST_IN_PAPER + 0.5, max(ms) + 0.5, color="0.92", label="past the paper"
                )
            panel.set(xlabel="m", ylabel="lines of the listing", ylim=(0, None))
    return figure
