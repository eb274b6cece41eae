"""Runs chunks on an executor, and turns what can go wrong on a cluster into plain errors."""

from __future__ import annotations

import concurrent.futures
import pickle
import time
import warnings
from collections.abc import Callable
from typing import Any

from kerdock._support.arguments import comes_from

# How long a Dask cluster may be without workers before that is said, in seconds.
PATIENCE = 15.0
_POLL = 0.5


class NoWorkersWarning(UserWarning):
    """The command line makes this an error."""


class _Call:
    """Unpickling it makes the call. So all that travels is bytes, and a scheduler needs no kerdock,
    while a worker without it fails as a task does and not in silence."""

    def __init__(self, work: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._call = work, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


class Remote:
    def __init__(self, executor: concurrent.futures.Executor, patience: float = PATIENCE) -> None:
        if comes_from(executor, "distributed", "Client"):
            executor = executor.get_executor()  # type: ignore[attr-defined]
        self._executor, self._patience = executor, patience
        # Dask's executor has no public way to its client.
        self._client: Any = (
            vars(executor)["_client"]
            if comes_from(executor, "distributed", "ClientExecutor")
            else None
        )
        self._staffed_at: float | None = time.monotonic()

    def submit(self, work: Callable[..., Any], *arguments: Any) -> concurrent.futures.Future[Any]:
        # Dask would take a chunk for the equal one that a stopped run has just cancelled.
        options: dict[str, Any] = {} if self._client is None else {"pure": False}
        try:
            call = pickle.dumps(_Call(work, arguments))
            return self._executor.submit(pickle.loads, call, **options)
        except Exception:
            self._check_scheduler()
            raise

    def result(self, future: concurrent.futures.Future[Any]) -> Any:
        while not concurrent.futures.wait([future], _POLL).done and not future.cancelled():
            self._check_workers()
        try:
            return future.result()
        except (ImportError, AttributeError, TypeError) as error:
            if getattr(error, "name", None) == "kerdock":
                raise ImportError(
                    "a worker has no kerdock: install this release on every worker"
                ) from error
            raise ValueError(
                f"a worker seems to have another release of kerdock: {error}"
            ) from error
        except Exception as error:
            self._check_scheduler()
            if comes_from(error, "distributed", "KilledWorker"):
                raise ConnectionError("workers keep dying on one chunk; see their logs") from error
            raise

    def _workers(self) -> int:
        try:
            if self._client.status == "running":
                return len(self._client.sync(self._client.scheduler.ncores, callback_timeout=60))
        except (OSError, AttributeError, RuntimeError, concurrent.futures.CancelledError):
            # These are the ways in which a call fails while the client loses its connection.
            pass
        raise ConnectionError(
            "the connection to the Dask scheduler is lost; a checkpoint keeps what is done"
        ) from None

    def _check_scheduler(self) -> None:
        if self._client is not None:
            self._workers()

    def _check_workers(self) -> None:
        if self._client is None or self._workers():
            self._staffed_at = time.monotonic()
        elif self._staffed_at is not None and time.monotonic() - self._staffed_at > self._patience:
            self._staffed_at = None
            warnings.warn(
                f"the Dask cluster has had no workers for {self._patience:g} s",
                NoWorkersWarning,
                stacklevel=1,
            )
