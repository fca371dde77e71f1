"""Starts the `mimo-ee` command.

It is outside the package so that Ctrl-C prints no traceback even while that is being imported.
"""

import gc
import os
import signal
import sys


def _leave(*_: object) -> None:
    print("mimo-ee: interrupted", file=sys.stderr, flush=True)
    os._exit(130)


def main() -> int:
    usual = signal.getsignal(signal.SIGINT)
    if usual is signal.default_int_handler:  # A background job ignores Ctrl-C.
        signal.signal(signal.SIGINT, _leave)
    from mimo_ee import cli

    signal.signal(signal.SIGINT, usual)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # Unwinding stops the workers.
    try:
        return cli.main()
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Only Python's own tidying is left.
        gc.freeze()  # That would search all of Numba's objects for cycles.
