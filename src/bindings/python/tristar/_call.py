"""A call of the library, with the options in force, that Ctrl-C can end."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Mapping
from ctypes import CFUNCTYPE, c_double, c_int, c_int64, c_void_p

import numpy as np

from ._context import entered, opened, statistics_of
from ._library import LikeBlas, check, library
from ._matrix import Matrix, Stack

_PROGRESS = CFUNCTYPE(c_int, c_void_p, c_double)

# As a progress callback, atoi returns the flag that it is given, and needs no GIL for it.
_READ_FLAG = ctypes.CDLL(None).atoi

# A call takes some 10 ms from this many entries on, if a row counts as a hundred.
_LONG = 2_000_000

# What a row of a Matrix counts as, for each diagonal beside the main one.
_PER_DIAGONAL = 400

# How long Ctrl-C waits for the cancelled call. After that it ends in the background.
_PATIENCE = 0.2


class _Call:
    def __init__(self, name: str, arguments: tuple[object, ...], options: Mapping[str, str]):
        self.name, self.arguments, self.blocks = name, arguments, entered.get()
        self.options = {k: v for block in self.blocks for k, v in block.options.items()}
        self.options.update(options)
        self.listeners = [block.progress for block in self.blocks if block.progress]
        self.cancelled = ctypes.create_string_buffer(b"0")
        self.failure: BaseException | None = None

    def report(self, user: object, fraction: float) -> bool:
        try:
            for listener in self.listeners:
                if self.cancelled.value == b"0":
                    listener(fraction)
        except BaseException as failure:
            self.failure, self.cancelled.value = failure, b"1"
        return self.cancelled.value != b"0"

    def run(self) -> None:
        callback = _PROGRESS(self.report) if self.listeners else _READ_FLAG
        try:
            with opened(self.options, callback, self.cancelled) as context:
                _invoke(self.name, context, self.arguments)
                for block in self.blocks:
                    block.statistics = statistics_of(context)
        except BaseException as failure:
            self.failure = self.failure or failure

    def run_aside(self) -> None:
        """Python handles signals on the main thread only, and not while that is in C."""
        done = threading.Event()

        def work() -> None:
            self.run()
            done.set()

        try:
            try:
                threading.Thread(target=work, name="tristar").start()
            except RuntimeError:  # no more threads, or Python is shutting down
                work()
            while not done.wait(_PATIENCE / 2):  # another thread may receive the signal
                pass
        except BaseException:
            self.cancelled.value = b"1"
            done.wait(_PATIENCE)
            raise


def converted(*arguments: object) -> list[object]:
    """An array or a Matrix goes as its address, and a Python int as an int64_t."""
    return [
        c_void_p(a.ctypes.data)
        if isinstance(a, np.ndarray)
        else c_int64(a)
        if isinstance(a, int)
        else ctypes.byref(a)
        if isinstance(a, Matrix)
        else a
        for a in arguments
    ]


def _invoke(name: str, context: c_void_p | None, arguments: tuple[object, ...]) -> None:
    with LikeBlas():
        check(getattr(library, "tristar_" + name)(context, *converted(*arguments)))


def call(name: str, *arguments: object, options: Mapping[str, str] | None = None) -> None:
    """Calls tristar_<name> with these further options, and raises what its status calls for."""
    size = sum([a.size + 100 * max(a.shape) for a in arguments if isinstance(a, np.ndarray)])
    size += sum([_PER_DIAGONAL * a.n * a.kd for a in arguments if isinstance(a, (Matrix, Stack))])
    aside = size >= _LONG and threading.current_thread() is threading.main_thread()
    if not (aside or options or entered.get()):
        return _invoke(name, None, arguments)
    running = _Call(name, arguments, options or {})
    if aside:
        running.run_aside()
    else:
        running.run()
    try:
        if running.failure:
            raise running.failure
    finally:
        running.failure = None  # its traceback would keep the arrays in a cycle
