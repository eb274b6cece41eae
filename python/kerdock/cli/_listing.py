"""Streams the circuits of a batch as text, in constant memory."""

import sys
import time
from typing import Any

from kerdock import _core
from kerdock._designs.batch import Batch
from kerdock._support.progress import progress_bar
from kerdock._synthesis.options import Compiler
from kerdock.cli import _options

TEXT_FORMATS = ("stim", "qasm2", "qasm3", "jsonl")
_SLICE_BYTES = 1 << 22
_SLICE_SECONDS = 0.25


def write_listing(
    arguments: _options.Arguments, batch: Batch[Any], compiler: Compiler, form: str
) -> None:
    # A bar would garble circuits that go to the same terminal.
    shares_terminal = _options.to_standard_output(arguments) and sys.stdout.isatty()
    show = _options.on_terminal() and not shares_terminal
    with _options.output(arguments) as stream, progress_bar(show, batch.size, "circuits") as report:
        done, length = 0, 1
        while part := batch[done : done + length]:
            began = time.monotonic()
            pieces = part._native().listing(form, compiler.options, compiler.code)
            seconds, size = time.monotonic() - began, sum(map(len, pieces))
            stream.writelines(pieces)
            # Or they would still be held while the next are made.
            del pieces
            done += len(part)
            if report:
                report(done)
            # Slices grow until they are large or slow, but every thread keeps a circuit if it can.
            fitting = max(1, 8 * _SLICE_BYTES * len(part) // size)
            if 2 * size <= _SLICE_BYTES and 2 * seconds <= _SLICE_SECONDS:
                length *= 2
            length = min(max(length, _core.get_num_threads()), fitting)
