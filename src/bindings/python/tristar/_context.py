"""Options, progress and statistics for the calls within a `with` block."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from ctypes import byref, c_size_t, c_void_p, create_string_buffer
from typing import Any

from ._library import LikeBlas, check, library

# The blocks that this thread or task is in, from the outermost.
entered: ContextVar[tuple[Context, ...]] = ContextVar("tristar", default=())


def _names(name_of: Any) -> list[bytes]:
    return list(itertools.takewhile(bool, map(name_of, itertools.count())))


_STATISTICS = _names(library.tristar_statistic_name)


class Context:
    """Within `with Context(cores=1, progress=print) as c:`, every call has these options.

    `progress` receives the share of the work done, on any thread; an exception in it cancels the
    call, which raises it. `c.statistics` has those that the latest call measured. An inner block
    adds to the outer ones.
    """

    def __init__(self, *, progress: Callable[[float], object] | None = None, **options: object):
        self.progress = progress
        self.options = {
            name: str(int(value) if isinstance(value, bool) else value)
            for name, value in options.items()
        }
        self.statistics: dict[str, float] = {}
        with opened(self.options):
            pass

    def __enter__(self) -> Context:
        entered.set((*entered.get(), self))
        return self

    def __exit__(self, *exception: object) -> None:
        entered.set(entered.get()[:-1])

    def describe(self) -> str:
        """The topology, workers, kernels and library versions that a call would use."""
        text = create_string_buffer(1 << 16)
        with opened(self.options) as context:
            check(library.tristar_context_describe(context, text, c_size_t(len(text))))
        return text.value.decode(errors="replace")


@contextmanager
def opened(options: Mapping[str, str], *progress: object) -> Iterator[c_void_p]:
    """A tristar_context; `progress` is a C function and its first argument."""
    handle, context = c_void_p(), c_void_p()
    try:
        with LikeBlas():
            check(library.tristar_options_create(byref(handle)))
        for name, value in options.items():
            check(library.tristar_options_set(handle, name.encode(), value.encode()))
        if progress:
            check(library.tristar_options_set_progress(handle, *progress))
        check(library.tristar_context_create(byref(context), handle))
        yield context
    finally:
        library.tristar_context_destroy(context)
        library.tristar_options_destroy(handle)


def statistics_of(context: c_void_p) -> dict[str, float]:
    values = ((name, library.tristar_context_statistic(context, name)) for name in _STATISTICS)
    return {name.decode(): value for name, value in values if not math.isnan(value)}
