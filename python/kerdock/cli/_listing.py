"""Streams the circuits of a batch as text, in constant memory."""

import contextlib
import os
import queue
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

from kerdock import _core
from kerdock._designs.batch import Batch
from kerdock._support.progress import progress_bar
from kerdock._synthesis.options import Compiler
from kerdock.cli import _options

TEXT_FORMATS = ("stim", "qasm2", "qasm3", "jsonl")
_SLICE_BYTES = 1 << 24
_SLICE_SECONDS = 0.25

# Arrays of bytes.
_Pieces = list[Any]


@contextlib.contextmanager
def _writing_behind(stream: BinaryIO) -> Iterator[Callable[[_Pieces], None]]:
    """Gives a function that writes on another thread, while the caller makes the next pieces.

    The thread uses the file descriptor. One that is stuck on a full pipe then holds no lock, and
    Ctrl-C can leave it behind.
    """
    stream.flush()
    try:
        descriptor = stream.fileno()
    except (OSError, ValueError):
        yield stream.writelines
        return
    if sys.platform == "linux":
        import fcntl

        # A pipe's usual 64 KB would wake its reader every few circuits.
        with contextlib.suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, 1 << 20)
    waiting: queue.Queue[_Pieces] = queue.Queue()
    failures: list[OSError] = []

    def drain(duplicate: int) -> None:
        while pieces := waiting.get():
            try:
                while pieces:
                    rest = memoryview(pieces.pop(0))
                    while rest:
                        rest = rest[os.write(duplicate, rest) :]
            except OSError as error:
                failures.append(error)
            waiting.task_done()
        os.close(duplicate)

    def catch_up() -> None:
        waiting.join()
        if failures:
            raise failures[0]

    def write(pieces: _Pieces) -> None:
        catch_up()
        waiting.put(pieces)

    writer = threading.Thread(target=drain, args=(os.dup(descriptor),), daemon=True)
    writer.start()
    try:
        yield write
        catch_up()
    finally:
        waiting.put([])
    writer.join()


def write_listing(
    arguments: _options.Arguments, batch: Batch[Any], compiler: Compiler, form: str
) -> None:
    # A bar would garble circuits that go to the same terminal.
    shares_terminal = _options.to_standard_output(arguments) and sys.stdout.isatty()
    show = _options.on_terminal() and not shares_terminal
    with (
        _options.output(arguments) as stream,
        progress_bar(show, batch.size, "circuits") as report,
        _writing_behind(stream) as write,
    ):
        done, length = 0, 1
        while part := batch[done : done + length]:
            began = time.monotonic()
            pieces = part._native().listing(form, compiler.options, compiler.code)
            seconds, size = time.monotonic() - began, sum(map(len, pieces))
            write(pieces)
            del pieces
            done += len(part)
            if report:
                report(done)
            # Slices grow until they are large or slow, but every thread keeps a circuit if it can.
            fitting = max(1, 2 * _SLICE_BYTES * len(part) // size)
            if 2 * size <= _SLICE_BYTES and 2 * seconds <= _SLICE_SECONDS:
                length *= 2
            length = min(max(length, _core.get_num_threads()), fitting)
