"""The threads on which batches run."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from kerdock import _core
from kerdock._support.arguments import integer

T = TypeVar("T")


def set_num_threads(threads: int | None) -> None:
    """Sets how many threads later calls use.

    Results never depend on it. The environment variable RAYON_NUM_THREADS sets the default.

    Parameters
    ----------
    threads : int or None
        From 1 to 1024, or None for one on each core.

    Examples
    --------
    >>> kd.set_num_threads(1)
    >>> kd.get_num_threads()
    1
    >>> kd.set_num_threads(None)
    """
    _core.set_num_threads(0 if threads is None else integer("threads", threads, 1, 1024))


def get_num_threads() -> int:
    """The number of threads that calls use.

    Returns
    -------
    int
        The number of threads.
    """
    return _core.get_num_threads()


def interruptible(work: Callable[[], T]) -> T:
    """For a long call into LAPACK, which ignores Ctrl-C. If that comes, the work is abandoned."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(0.1)
    return future.result()
