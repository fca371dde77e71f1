"""The `mimo-ee` command. It imports each subcommand only to run it."""

import os
import re
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import TextIO

from mimo_ee.cli.options import parse


def _write(text: str, stream: TextIO | None, end: str = "\n") -> None:
    """Write in whatever encoding the console has."""
    if stream is None:
        raise OSError("cannot write the output: the stream is closed")
    encoding = stream.encoding or "utf-8"
    try:
        # An unbuffered stream hides a short write. The next write, of `end`, brings out its cause.
        readable = text.encode(encoding, "backslashreplace").decode(encoding)
        print(readable, end=end, file=stream, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # Or Python retries at exit.
        raise OSError(error.errno, f"cannot write the output: {error.strerror}") from None


def _tell(message: str) -> None:
    with suppress(OSError):
        _write(f"mimo-ee: {' '.join(message.split())}", sys.stderr)


def _run(words: Sequence[str]) -> str:
    """Each warning becomes a line on standard error, once."""
    try:
        arguments = parse(words)
    except SystemExit:  # --help or --version, which may still be in the buffer
        _write("", sys.stdout, end="")
        raise
    module = import_module(f".{arguments.command}", __name__)
    tell_once = cache(_tell)
    with warnings.catch_warnings(action="always", category=UserWarning):
        warnings.showwarning = lambda message, *_, **__: tell_once(f"warning: {message}")
        return getattr(module, f"run_{arguments.command}")(arguments)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. Bad input or a fault gives one line on standard error and exit status 2."""
    words = sys.argv[1:] if argv is None else argv
    try:
        _write(_run(words), sys.stdout)
    except BrokenPipeError:  # As with `| head`, which is no error.
        _tell("the pipe was closed before all the output was read (broken pipe)")
    except (ValueError, OSError, ImportError) as error:
        _tell("error: " + re.sub(r"^\[Errno \d+\]", "", str(error)))
        return 2
    except MemoryError as error:
        _tell(f"error: out of memory. {error}")
        return 2
    except KeyboardInterrupt:
        resumes = "; finished runs are cached, so the same command goes on from there"
        _tell("interrupted" + (resumes if {"sweep", "plan"} & set(words[:1]) else ""))
        return 130
    return 0
