"""SciPy's arguments select and select_range."""

from __future__ import annotations

from ctypes import byref, c_double, c_int64

import numpy as np
from numpy.typing import ArrayLike

from . import _library as lib
from ._call import call

_SELECTIONS: dict[object, str] = {
    spelling: name
    for number, name in enumerate(("all", "value", "index"))
    for spelling in (number, name, name[0])
}


def check_selection(select: str | int, bounds: ArrayLike | None, n: int) -> str:
    """Returns "all", "value" or "index"."""
    kind = _SELECTIONS.get(select.lower() if isinstance(select, str) else select)
    if kind is None:
        raise ValueError("invalid argument for select")
    if kind == "all":
        return kind
    pair = np.asarray(bounds if bounds is not None else [])
    if np.iscomplexobj(pair) and pair.imag.any():
        raise TypeError("select_range must be real")
    pair = pair.real
    if pair.shape != (2,) or not pair[0] <= pair[1]:
        raise ValueError("select_range must be a 2-element array-like in nondecreasing order")
    if kind == "index" and pair.dtype.kind not in "iu":
        raise ValueError(f'select="i" needs integers in select_range, not {pair.dtype}')
    if kind == "index" and (pair[0] < 0 or pair[1] >= n):
        raise ValueError("select_range out of bounds")
    return kind


def selection(
    kind: str, bounds: ArrayLike | None, counter: str | None, *matrix: object
) -> lib.Selection:
    """`counter` names the call that counts the matrix's values in a range; None finds none."""
    low, high = np.asarray(bounds).real.tolist()
    if kind == "index":
        return lib.Selection(lib.BY_INDEX, low, high - low + 1)
    first, count = c_int64(), c_int64()
    if counter:
        call(counter, *matrix, c_double(low), c_double(high), byref(first), byref(count))
    return lib.Selection(lib.BY_VALUE, first, count, low, high)
