"""The `kerdock` command."""

import os
import sys
import warnings
from collections.abc import Sequence

from kerdock import __version__, set_num_threads
from kerdock._support.faults import OwnFaultError
from kerdock.cli import _logical, _prepare, _rb, _sample, _shorten, _sweep, _verify, _weights
from kerdock.cli._options import Parser, check_outputs, examples_text

__all__ = ["main"]

_COMMANDS = (_sample, _prepare, _shorten, _verify, _sweep, _weights, _logical, _rb)


def _parser() -> Parser:
    parser = Parser(
        prog="kerdock",
        description="Exact, fast unitary 2-designs from Kerdock codes.",
        epilog=examples_text("sample -m 16 -n 3 --seed 1"),
    )
    parser.add_argument("--version", action="version", version=f"kerdock {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in _COMMANDS:
        command.register(commands)
    return parser


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return " ".join(str(error).split()) or type(error).__name__


def _show_warning(message: Warning | str, *place: object, **more: object) -> None:
    print(f"kerdock: warning: {message}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Runs a command. The exit status is 1 for a failed check and 2 for a user's error."""
    arguments = _parser().parse_args(argv)
    try:
        if arguments.threads is not None:
            set_num_threads(arguments.threads)
        check_outputs(arguments)
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status: int = arguments.run(arguments) or 0
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # Python flushes standard output once more at exit, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except (ValueError, OSError, ImportError, MemoryError, OwnFaultError) as error:
        print(f"kerdock: error: {_describe(error)}", file=sys.stderr)
        return 1 if isinstance(error, OwnFaultError) else 2
