"""Runs work in chunks, here or on an executor, with a checkpoint.

A checkpoint counts chunks, so how work is cut is part of its format.
"""

from __future__ import annotations

import collections
import contextlib
import itertools
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from kerdock._support.arguments import wrong_type
from kerdock._support.progress import progress_bar
from kerdock._sweeps.checkpoint import Checkpoint

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_CHUNKS_IN_FLIGHT = 2048
_SECONDS_BETWEEN_SAVES = 0.25


class Task(NamedTuple):
    """`work(*arguments, start, stop)` over `range(size)`, giving one result."""

    name: str
    work: Callable[..., Any]
    arguments: tuple[Any, ...]
    size: int
    chunk_size: int
    # The relative cost of one item, from which the time left follows.
    item_cost: int


Chunk = tuple[Task, int, int]


def _chunks(tasks: Sequence[Task]) -> Iterator[Chunk]:
    for task in tasks:
        for start in range(0, task.size, task.chunk_size):
            yield task, start, min(start + task.chunk_size, task.size)


def _cost(chunk: Chunk) -> int:
    task, start, stop = chunk
    return task.item_cost * (stop - start)


def _outcomes(chunks: Iterator[Chunk], executor: Executor | None) -> Generator[tuple[Chunk, Any]]:
    """In the chunks' order, so that one number says how far a run has come."""
    pending: collections.deque[tuple[Chunk, Future[Any]]] = collections.deque()
    try:
        for chunk in chunks:
            task, start, stop = chunk
            if executor is None:
                yield chunk, task.work(*task.arguments, start, stop)
                continue
            pending.append((chunk, executor.submit(task.work, *task.arguments, start, stop)))
            while pending and (len(pending) >= _CHUNKS_IN_FLIGHT or pending[0][1].done()):
                chunk, future = pending.popleft()
                yield chunk, future.result()
        while pending:
            chunk, future = pending.popleft()
            yield chunk, future.result()
    finally:
        for _, future in pending:
            future.cancel()


def run_tasks(
    tasks: Sequence[Task],
    merge: Callable[[Any, Any], Any],
    parameters: dict[str, Any],
    executor: Executor | None,
    checkpoint: Checkpoint,
    progress: bool,
) -> list[Any]:
    """Each task's merged result. Results and parameters must be plain JSON values."""
    if executor is not None and not hasattr(executor, "submit"):
        raise wrong_type("executor", "a concurrent.futures.Executor", executor)
    state = checkpoint.resume(parameters)
    chunks = _chunks(tasks)
    spent = sum(map(_cost, itertools.islice(chunks, state[0])))
    total, saved_at = sum(task.size * task.item_cost for task in tasks), time.monotonic()
    with (
        progress_bar(progress, total, "sweep", spent) as report,
        contextlib.closing(_outcomes(chunks, executor)) as outcomes,
    ):
        try:
            for chunk, outcome in outcomes:
                (done, results), name = state, chunk[0].name
                merged = merge(results[name], outcome) if name in results else outcome
                # One assignment, so that an interrupt cannot part the count from the results.
                state = done + 1, {**results, name: merged}
                spent += _cost(chunk)
                if report:
                    report(spent)
                if time.monotonic() - saved_at >= _SECONDS_BETWEEN_SAVES:
                    checkpoint.save(*state)
                    saved_at = time.monotonic()
        finally:
            checkpoint.save(*state)
    return [state[1][task.name] for task in tasks]
