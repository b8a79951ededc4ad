"""The command line. It imports nothing heavy until a command needs it."""

import contextlib
import gc
import io
import os
import sys
import time
from collections.abc import Sequence

from pipeline.cli.parser import parser
from pipeline.cli.signals import Signals
from pipeline.errors import InputError

BAD_INPUT, INTERRUPTED = 2, 130


def _complain(text: str) -> None:
    with contextlib.suppress(OSError):
        print(text, file=sys.stderr)


def execute(words: Sequence[str] | None = None, signals: Signals | None = None) -> int:
    """Run one command, and return its exit status."""
    began, options = time.monotonic(), parser().parse_args(words)
    try:
        from pipeline.cli import commands

        return commands.dispatch(options, began, signals or Signals())
    except InputError as error:
        for fault in error.faults:
            _complain(f"error: {fault}")
        for doubt in error.warnings:
            _complain(f"doubt: {doubt.text}")
        return BAD_INPUT
    except KeyboardInterrupt:
        _complain("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        return 1
    except Exception as error:
        if os.environ.get("URNIK_DEBUG"):
            raise
        _complain(f"error: Urnik itself has failed ({error!r}); set URNIK_DEBUG=1 to see where")
        return 1


def main() -> None:
    # A large problem is millions of small objects, and next to none is garbage.
    gc.set_threshold(1_000_000, 20, 100)
    # A program that is started from a shortcut on Windows has nowhere to print.
    sys.stdout = sys.stdout or io.TextIOWrapper(io.FileIO(os.devnull, "w"))
    sys.stderr = sys.stderr or io.TextIOWrapper(io.FileIO(os.devnull, "w"))
    for stream in (sys.stdout, sys.stderr):
        # A pipe would get the system's code page on Windows, which lacks most languages' letters.
        encoding = stream.encoding if stream.isatty() else "utf-8"
        stream.reconfigure(encoding=encoding, errors="backslashreplace")  # type: ignore[union-attr]
    with Signals() as signals:
        status = execute(signals=signals)
        signals.deferred = True
        for stream in (sys.stdout, sys.stderr):
            with contextlib.suppress(OSError):
                stream.flush()
        # A thread still inside SCIP must not hold up or crash the interpreter's shutdown.
        os._exit(status)
