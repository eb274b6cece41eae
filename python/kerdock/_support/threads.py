"""The threads on which batches run."""

from kerdock import _core
from kerdock._support.arguments import integer


def set_num_threads(threads: int | None) -> None:
    """Sets how many threads later calls use. None means one for each core.

    Results never depend on it. The environment variable RAYON_NUM_THREADS sets the default.

    >>> kd.set_num_threads(1)
    >>> kd.get_num_threads()
    1
    >>> kd.set_num_threads(None)
    """
    _core.set_num_threads(0 if threads is None else integer("threads", threads, 1, 1024))


def get_num_threads() -> int:
    """The number of threads that calls use."""
    return _core.get_num_threads()
