"""Ctrl-C in compiled code, and while it is being compiled."""

import re
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import cast

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.cpu import CPUContext
from numba.core.typing import Signature
from numba.extending import intrinsic

_MODULES = ("interpreter", "analysis", "typeinfer", "lowering", "codegen")
_STAGES = tuple(f"numba.core.{name}." for name in _MODULES)
_FRAGILE = re.compile(r"llvmlite\.|numba\..*\.(refresh|<module>)$")


def _run_signal_handlers(typing_context: object) -> tuple[Signature, Callable[..., object]]:
    def generate(context: CPUContext, builder: ir.IRBuilder, *_: object) -> object:
        kind = ir.FunctionType(ir.IntType(32), [])
        handlers = cgutils.get_or_insert_function(builder.module, kind, "PyErr_CheckSignals")
        with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, builder.call(handlers, []))):
            context.call_conv.return_exc(builder)
        return context.get_dummy_value()

    return numba.void(), generate


check_interrupt = cast(Callable[[], None], intrinsic(_run_signal_handlers))
"""In compiled code, raise KeyboardInterrupt if Ctrl-C was pressed. It takes nanoseconds."""


def _name(frame: FrameType) -> str:
    return f"{frame.f_globals.get('__name__')}.{frame.f_code.co_name}"


def _is_safe(frame: FrameType) -> bool:
    """Whether `frame` is a stage of the compiler that may be abandoned."""
    if not _name(frame).startswith(_STAGES):
        return False
    return not any(_FRAGILE.match(_name(caller)) for caller, _ in traceback.walk_stack(frame))


@contextmanager
def safely_interrupted() -> Iterator[None]:
    """Hold a Ctrl-C back until the compiler can stop and later start again.

    In LLVM's bindings it would be lost, or make them free the same memory twice. While Numba loads
    its registries, it would leave them incomplete for the rest of the process.
    """
    usual = signal.getsignal(signal.SIGINT)
    if not callable(usual) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def deliver() -> None:
        sys.setprofile(None)
        usual(signal.SIGINT, None)

    def watch(frame: FrameType, event: str, _: object) -> None:
        if event == "call" and _is_safe(frame):
            deliver()

    signal.signal(signal.SIGINT, lambda *_: sys.setprofile(watch))
    try:
        yield
    except KeyboardInterrupt:  # A notebook would take over a second to print the compiler's frames.
        raise KeyboardInterrupt from None
    finally:
        signal.signal(signal.SIGINT, usual)
        if sys.getprofile() is watch:
            deliver()
