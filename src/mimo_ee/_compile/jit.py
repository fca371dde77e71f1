"""Numba's dispatcher, with a cache that cannot go stale, Ctrl-C, and less work for the compiler.

Numba documents no way to do these, so this file uses some of its private names.
"""

import gc
import hashlib
import logging
import multiprocessing
import os
import pickle
import re
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from types import FrameType

import numba
from llvmlite import ir
from numba.core import cgutils, serialize
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.cpu import CPUContext
from numba.core.errors import TypingError
from numba.extending import lower_builtin, register_jitable, type_callable

from mimo_ee._audience import console, live_notebook
from mimo_ee._compile import NOTICE, check_interrupt, formulas, helpers, in_python, needing_numba
from mimo_ee._compile import table_code as table_code
from mimo_ee._compile.faults import not_compiled
from mimo_ee._storage import load_entry, save_entry, source_digest

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_MODULES = ("interpreter", "analysis", "typeinfer", "lowering", "codegen")
_STAGES = tuple(f"numba.core.{name}." for name in _MODULES)
_FRAGILE = re.compile(r"llvmlite\.|numba\..*\.(refresh|<module>)$")


type_callable(check_interrupt)(lambda context: lambda: numba.void)


@lower_builtin(check_interrupt)
def _run_signal_handlers(context: CPUContext, builder: ir.IRBuilder, *_: object) -> object:
    kind = ir.FunctionType(ir.IntType(32), [])
    handlers = cgutils.get_or_insert_function(builder.module, kind, "PyErr_CheckSignals")
    with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, builder.call(handlers, []))):
        context.call_conv.return_exc(builder)
    return context.get_dummy_value()


def _name(frame: FrameType) -> str:
    return f"{frame.f_globals.get('__name__')}.{frame.f_code.co_name}"


def _is_safe(frame: FrameType) -> bool:
    """Whether `frame` is a stage of the compiler that may be abandoned."""
    if not _name(frame).startswith(_STAGES):
        return False
    return not any(_FRAGILE.match(_name(caller)) for caller, _ in traceback.walk_stack(frame))


@contextmanager
def _safely_interrupted() -> Iterator[None]:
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


@cache
def _give_notice() -> None:
    """Once, and not in a worker. A batch run of a notebook would keep the line in its outputs."""
    if multiprocessing.current_process().name != "MainProcess":
        return
    if live_notebook() is not False:
        logging.getLogger("mimo_ee").warning(NOTICE)
    elif not os.environ.get("TQDM_DISABLE"):
        print(NOTICE, file=console(), flush=True)


class _Cache(FunctionCache):
    """Numba watches only the file that defines a function, so it would miss an edit to a formula
    that the function calls. Here an entry is named after a digest of all the code in reach.

    A damaged entry is a miss, and a failure to write one is ignored.
    """

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        self._cache_file = self  # In place of Numba's index and data files
        self.function = function

    def _path(self, key: object) -> Path | None:
        module = self.function.__module__
        if digest := source_digest(module.split(".")[1]):
            identity = repr((module, key, digest, numba.__version__, sys.implementation.cache_tag))
            name = hashlib.sha256(identity.encode()).hexdigest()[:32]
            return Path(self.cache_path, f"{self.function.__name__}-{name}.nbc")
        return None

    def load(self, key: object) -> object:
        if (path := self._path(key)) and (payload := load_entry(path)):
            return pickle.loads(payload)
        _give_notice()
        return None

    def save(self, key: object, code: object) -> None:
        if path := self._path(key):
            save_entry(path, serialize.dumps(code))

    def save_overload(self, sig: object, data: object) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


class _HelperCode(JITCodeLibrary):
    """A helper only runs as part of its caller. Numba would still optimize it and make its machine
    code, together with all that it calls, and so do the same work again at every depth.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_specific(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # Keeps a copy for the callers.
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # LLVM makes no code for these.
        super()._finalize_specific()


class _HelperCompiler(Compiler):
    def compile_extra(self, function: Callable[..., object]) -> object:
        """Numba would try a faulty formula again at every depth of its callers, for minutes."""
        try:
            return super().compile_extra(function)
        except TypingError as error:
            if fault := not_compiled(error, formulas()):
                raise fault from None
            raise


def _helper_compiler(typing: object, target: CPUContext, _: None, *rest: object) -> Compiler:
    return _HelperCompiler(typing, target, _HelperCode(target.codegen(), "helper"), *rest)


@global_compiler_lock
@cache
def _register(helper: Callable[..., object]) -> None:
    """Let compiled code call a helper."""
    register_jitable(pipeline_class=_helper_compiler, **_OPTIONS, **helpers[helper])(helper)


@contextmanager
def _compiling() -> Iterator[None]:
    """The compiler makes millions of objects, which the garbage collector would keep searching."""
    collecting = gc.isenabled()
    try:
        gc.disable()
        with needing_numba(), _safely_interrupted():
            for helper in list(helpers):
                _register(helper)
            yield
    finally:
        if collecting:
            gc.enable()


def dispatcher(function: Callable[..., object]) -> Callable:
    """`numba.njit`. Only the package's own functions are kept on disk."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return partial(in_python, function)
    njit: Callable = numba.njit  # Its own annotations leave out these options.
    made = njit(**_OPTIONS, **helpers.get(function, {}))(function)
    made.compile = _compiling()(made.compile)
    if function.__module__.startswith("mimo_ee."):
        try:
            made._cache = _Cache(function)
        except RuntimeError:  # Numba found no writable folder.
            _give_notice()
    return made
