"""A piece of a long run, and how far it has come."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Task(NamedTuple):
    """`work(*arguments, start, stop, parallel)` over `range(size)`.

    The work returns the revision of the synthesis that it used, and its result.
    """

    name: str
    work: Callable[..., tuple[int, Any]]
    arguments: tuple[Any, ...]
    size: int
    chunk_size: int
    # The size of a chunk in checkpoints of version 1, which count chunks.
    first_chunk_size: int
    # The relative cost of one item, from which the time left follows.
    item_cost: int
    synthesis: int = 1


class Progress(NamedTuple):
    """The merged result of a task's first `done` items."""

    done: int
    result: Any
    synthesis: int
