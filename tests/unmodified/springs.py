"""LAPACK through ctypes, on the chain of springs. It loads no library by itself."""

import math
from collections.abc import Callable
from ctypes import CDLL, byref, c_double, c_int, c_size_t

# An order at which the drop-in starts StarPU.
LARGE = 30000


def filled(n: int, value: float) -> object:
    return (c_double * n)(*[value] * n)


def check(n: int, w: object, info: c_int) -> None:
    assert info.value == 0, f"INFO is {info.value}"
    for j in range(0, n, 7):
        assert abs(w[j] - 2 + 2 * math.cos((j + 1) * math.pi / (n + 1))) < 1e-13


def sterf(n: int, lapack: CDLL = CDLL(None)) -> None:
    d, info = filled(n, 2), c_int(-1)
    lapack.dsterf_(byref(c_int(n)), d, filled(n, -1), byref(info))
    check(n, d, info)


def stev(lapack: CDLL, n: int) -> None:
    """A driver of that library, with vectors."""
    d, z, order, info = filled(n, 2), (c_double * (n * n))(), byref(c_int(n)), c_int(-1)
    e, work = filled(n, -1), filled(2 * n, 0)
    lapack.dstev_(b"V", order, d, e, z, order, work, byref(info), c_size_t(1))
    check(n, d, info)
    assert abs(abs(z[0]) - math.sqrt(2 / (n + 1)) * math.sin(math.pi / (n + 1))) < 1e-12


def sbevd(n: int, when_ready: Callable[[], object] = lambda: None) -> None:
    """A full band of ones, which libtristar has LAPACK reduce."""
    w, z, order, info = filled(n, 0), (c_double * (n * n))(), byref(c_int(n)), c_int(-1)
    room = 1 + 5 * n + 2 * n * n
    work = (c_double * room)(), byref(c_int(room)), (c_int * room)(), byref(c_int(room))
    band = byref(c_int(n - 1)), filled(n * n, 1), order
    when_ready()
    CDLL(None).dsbevd_(b"V", b"L", order, *band, w, z, order, *work, byref(info))
    assert info.value == 0 and abs(w[0]) + abs(w[n - 1] - n) < 1e-10
