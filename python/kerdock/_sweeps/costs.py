"""Sweeps of what real circuits cost."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from kerdock import _core
from kerdock._designs.design import KerdockDesign
from kerdock._interop.maps import CouplingLike, read_device
from kerdock._io.files import PathLike
from kerdock._support.arguments import flag, integer, listed, qubit_count
from kerdock._support.seeds import Seed, resolve_seed
from kerdock._sweeps.checkpoint import Checkpoint
from kerdock._sweeps.chunks import run_tasks
from kerdock._sweeps.result import Sweep
from kerdock._sweeps.task import Task
from kerdock._synthesis.options import REVISIONS, Request, Synthesis

if TYPE_CHECKING:
    from concurrent.futures import Executor

MAX_SAMPLES = 10**12
# In the order in which the core tallies them.
_METRICS = ("entangling", "swaps", "depth", "cx_count")
_CHUNK_MICROSECONDS = 400_000
# For each metric: the sum, the sum of squares, the least and the most.
Tallies = list[list[int]]


def _tally(
    m: int, options: Synthesis, seed: int | None, start: int, stop: int, parallel: bool
) -> tuple[int, Tallies]:
    """Without a seed, the chunk is part of the whole group."""
    design = KerdockDesign(m)
    batch = design.elements() if seed is None else design.sample(stop, seed=seed)
    tallies = _core.tally_costs(batch[start:stop]._native(), options, parallel)
    return REVISIONS[options.method], list(map(list, tallies))


def _merge(first: Tallies, second: Tallies) -> Tallies:
    pairs = zip(first, second, strict=True)
    return [[a[0] + b[0], a[1] + b[1], min(a[2], b[2]), max(a[3], b[3])] for a, b in pairs]


def _microseconds(m: int, method: str) -> int:
    """The first release's estimate for one circuit. It set the chunks of its checkpoints."""
    if method == "search" or (method == "auto" and m <= 48):
        return 10 + m**4 // 64
    return 2 + (m * math.isqrt(m) // 16 if method in ("auto", "layers") else m * m // 32)


def _task(m: int, options: Synthesis, samples: int, seed: int) -> Task:
    cost = first_cost = _microseconds(m, options.method)
    if options.coupling is not None:
        cost = 50 + m**3
    elif options.method in ("auto", "search") and m <= 128:
        cost = 10 + min(m, 64) ** 3 // 4
    if options.minimize == "depth":
        cost *= 8
    order, name = 8**m - 2**m, f"{m} {options.method}"
    arguments = m, options, None if order <= samples else seed
    chunk, first_chunk = (max(16, _CHUNK_MICROSECONDS // each) for each in (cost, first_cost))
    size, revision = min(order, samples), REVISIONS[options.method]
    return Task(name, _tally, arguments, size, chunk, first_chunk, cost, revision)


def _map_text(options: Synthesis) -> str | None:
    return None if options.coupling is None else str(options.coupling)


def _row(task: Task, tallies: Tallies) -> dict[str, Any]:
    (m, options, seed), n = task.arguments, task.size
    row = {"m": m, "method": options.method, "free_swaps": options.free_swaps}
    row |= {"samples": n, "exhaustive": seed is None}
    for metric, (total, squares, least, most) in zip(_METRICS, tallies, strict=True):
        stderr = math.sqrt((n * squares - total**2) / (n * n * (n - 1))) if n > 1 else None
        row[f"{metric}_mean"] = total / n
        row[f"{metric}_stderr"] = 0.0 if seed is None else stderr
        row[f"{metric}_min"], row[f"{metric}_max"] = least, most
    return row | {
        "coupling_map": _map_text(options),
        "minimize": options.minimize,
        "synthesis": task.synthesis,
    }


def sweep(
    ms: int | Iterable[int],
    *,
    methods: str | Iterable[str] = ("auto",),
    samples: int = 1000,
    seed: Seed = None,
    free_swaps: bool = False,
    coupling_map: CouplingLike = None,
    minimize: str = "gates",
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = False,
) -> Sweep:
    """Counts gates and depth for each m and method.

    Circuits are counted and dropped. A group with at most `samples` matrices is taken whole;
    otherwise the elements are those of ``KerdockDesign(m).sample(samples, seed=seed)``.

    Parameters
    ----------
    ms : int or iterable of int
        The numbers of qubits.
    methods : str or iterable of str, default ("auto",)
        The methods of synthesis to compare.
    samples : int, default 1000
        The number of elements for each m.
    seed : int or numpy.random.Generator, optional
        What fixes the elements. Without one, a run resumes with its checkpoint's.
    free_swaps : bool, default False
        Whether a final permutation costs nothing. It is then left as SWAP gates at the end.
    coupling_map : str or pairs, optional
        The pairs of qubits that may interact: a list or array of pairs, a Qiskit ``CouplingMap``, a
        networkx graph, "line", "ring" or a grid such as "grid:3x4".
    minimize : str, default "gates"
        What is kept low: two-qubit "gates", or their "depth".
    executor : concurrent.futures.Executor, optional
        Where the chunks of work run. By default they run in this process.
    checkpoint : str or path, optional
        A file in which progress is saved, and from which a stopped run resumes.
    progress : bool, default False
        Whether to show a progress bar on standard error.

    Returns
    -------
    Sweep
        A row for each m and method.

    Raises
    ------
    ValueError
        If a method cannot serve a size, or the checkpoint is damaged or from another run.

    Examples
    --------
    >>> row = kd.sweep([2], free_swaps=True).rows[0]
    >>> row["exhaustive"], row["entangling_mean"], row["entangling_max"]
    (True, 0.9, 1)
    """
    sizes = listed(
        "ms",
        [ms] if hasattr(ms, "__index__") and not hasattr(ms, "__len__") else ms,
        "sizes",
        10**5,
    )
    sizes = list(dict.fromkeys(map(qubit_count, sizes)))
    names = listed("methods", [methods] if isinstance(methods, str) else methods, "names", 100)
    coupling_map = read_device(coupling_map)
    plan = dict.fromkeys(
        (m, Request(name, free_swaps, 1, coupling_map, minimize).checked(m, True))
        for m in sizes
        for name in names
    )
    samples, saved = integer("samples", samples, 1, MAX_SAMPLES), Checkpoint(checkpoint)
    seed = resolve_seed(saved.saved_parameter("seed") if seed is None else seed)
    parameters = {"run": "sweep", "ms": sizes, "methods": names, "samples": samples, "seed": seed}
    parameters["free_swaps"] = flag("free_swaps", free_swaps)
    parameters["coupling_map"] = next((_map_text(options) for _, options in plan), None)
    parameters["minimize"] = minimize
    tasks = [_task(m, options, samples, seed) for m, options in plan]
    tallies = run_tasks(tasks, _merge, parameters, executor, saved, progress)
    return Sweep(map(_row, tasks, tallies), seed)
