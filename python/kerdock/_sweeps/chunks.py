"""Runs work in chunks, here or on an executor, with a checkpoint."""

from __future__ import annotations

import collections
import contextlib
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from kerdock._support.arguments import wrong_type
from kerdock._support.progress import progress_bar
from kerdock._sweeps.checkpoint import Checkpoint
from kerdock._sweeps.remote import Remote
from kerdock._sweeps.task import Progress, Task

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_CHUNKS_IN_FLIGHT = 2048
_SECONDS_BETWEEN_SAVES = 0.25


Chunk = tuple[Task, int, int]


def _chunks(tasks: Sequence[Task], saved: dict[str, Progress]) -> Iterator[Chunk]:
    for task in tasks:
        first = saved[task.name].done if task.name in saved else 0
        for start in range(first, task.size, task.chunk_size):
            yield task, start, min(start + task.chunk_size, task.size)


def _cost(chunk: Chunk) -> int:
    task, start, stop = chunk
    return task.item_cost * (stop - start)


def _outcomes(chunks: Iterator[Chunk], remote: Remote | None) -> Generator[tuple[Chunk, Any]]:
    """In the chunks' order, so that one number says how far a task has come."""
    pending: collections.deque[tuple[Chunk, Future[Any]]] = collections.deque()
    try:
        for chunk in chunks:
            task, start, stop = chunk
            if remote is None:
                yield chunk, task.work(*task.arguments, start, stop, True)
                continue
            pending.append((chunk, remote.submit(task.work, *task.arguments, start, stop, False)))
            while pending and (len(pending) >= _CHUNKS_IN_FLIGHT or pending[0][1].done()):
                chunk, future = pending.popleft()
                yield chunk, remote.result(future)
        while remote and pending:
            chunk, future = pending.popleft()
            yield chunk, remote.result(future)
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
    remote = executor if executor is None or isinstance(executor, Remote) else Remote(executor)
    state = checkpoint.resume(parameters, tasks)
    spent = sum(state[task.name].done * task.item_cost for task in tasks if task.name in state)
    total, saved_at = sum(task.size * task.item_cost for task in tasks), time.monotonic()
    with (
        progress_bar(progress, total, "sweep", spent) as report,
        contextlib.closing(_outcomes(_chunks(tasks, dict(state)), remote)) as outcomes,
    ):
        try:
            for chunk, (synthesis, result) in outcomes:
                task, _, stop = chunk
                if synthesis != task.synthesis:
                    raise ValueError(
                        "a worker has another release of kerdock: its synthesis for "
                        f"{task.name} is "
                        f"revision {synthesis}, and this one's is {task.synthesis}"
                    )
                merged = merge(state[task.name].result, result) if task.name in state else result
                # One assignment, so that an interrupt cannot part the count from the result.
                state[task.name] = Progress(stop, merged, synthesis)
                spent += _cost(chunk)
                if report:
                    report(spent)
                if time.monotonic() - saved_at >= _SECONDS_BETWEEN_SAVES:
                    checkpoint.save(state)
                    saved_at = time.monotonic()
        finally:
            checkpoint.save(state)
    return [state[task.name].result for task in tasks]
