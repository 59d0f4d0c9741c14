"""The drop-in, and the Python package, do no harm to a program that knows nothing of them."""

import ctypes.util
import os
import re
import shutil
import sys
import textwrap
import unittest
from pathlib import Path

from harness import LIBRARIES, SANITIZED, SOURCE, Case, from_makefile, needs

needs(not SANITIZED, "a build without sanitizers, which cannot be preloaded")
REFERENCE = [*Path("/usr/lib").glob("*/lapack/liblapack.so.3"), *Path("/usr/lib").glob("*/blas")]
needs(len(REFERENCE) == 2, "the package liblapack3")

PARTS = SOURCE / "tests/unmodified"
DROP_IN = LIBRARIES / "libtristar_lapack.so"
LARGE = "dsterf_, n = 30000"
PRELUDE = f"""
import ctypes, os, resource, signal
from ctypes import CDLL
from springs import *
signal.alarm(120)
def reference(mode=ctypes.RTLD_GLOBAL):
    CDLL("{REFERENCE[1]}/libblas.so.3")
    return CDLL("{REFERENCE[0]}", mode)
def note(word):
    os.write(2, word.encode() + b"\\n")
def package():
    import tristar
    w = tristar.eigvalsh_tridiagonal([2.0] * LARGE, [-1.0] * (LARGE - 1))
    check(LARGE, w, ctypes.c_int(0))
"""

for variable in list(os.environ):
    if re.fullmatch(r"\w+_NUM_THREADS|STARPU_NCPU|TRISTAR_OVERSUBSCRIBE", variable):
        del os.environ[variable]
TWO = {"STARPU_NCPU": "2", "TRISTAR_OVERSUBSCRIBE": "1"}


class Unmodified(Case):
    def setUp(self) -> None:
        super().setUp()
        self.compile("spy")

    def compile(self, name: str, *flags: str) -> None:
        command = ["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", f"{name}.so"]
        self.run_command([*command, PARTS / f"{name}.c", *flags])

    def program(self, script: str, preload: str = "", **variables: str) -> tuple[str, list[str]]:
        """What it prints; and the calls that were served, StarPU's workers and its notes."""
        env = {
            "LD_PRELOAD": f"./spy.so {DROP_IN} {preload}",
            "PYTHONPATH": f"{PARTS}:{SOURCE}/src/bindings/python",
            "TRISTAR_LIBRARY": str(LIBRARIES / "libtristar.so"),
            "TRISTAR_VERBOSE": "1",
            **variables,
        }
        done = self.run_command([sys.executable, "-c", PRELUDE + textwrap.dedent(script)], env=env)
        return done.stdout, done.stderr.replace("tristar: ", "").splitlines()


class StarPU(Unmodified):
    def setUp(self) -> None:
        super().setUp()
        self.compile("tasks", *from_makefile("STARPU_CFLAGS"), *from_makefile("STARPU_LIBS"))

    def test_one_that_runs_is_not_borrowed(self) -> None:
        """Paused, it would hang the call."""
        script = "t = CDLL('./tasks.so'); t.start(); t.starpu_pause(); sterf(LARGE)"
        self.assertEqual(self.program(script, **TWO), ("1 eager\n", ["worker", LARGE]))

    def test_none_is_started_if_the_program_may_start_it(self) -> None:
        series = from_makefile("STARPU_SERIES")[0]
        for first in "CDLL('./tasks.so')", f"CDLL('libstarpu-{series}.so')":
            script = f"{first}; sterf(LARGE); CDLL('./tasks.so').start()"
            self.assertEqual(self.program(script, **TWO), ("1 eager\n", [LARGE, "worker"]))

    def test_code_that_is_loaded_later_gets_its_own(self) -> None:
        shown = self.program("sterf(LARGE); CDLL('./tasks.so').start()", **TWO)
        self.assertEqual(shown, ("1 eager\n", ["worker", "worker", LARGE, "worker"]))


class Copies(Unmodified):
    def test_two_work_in_turn_and_at_once(self) -> None:
        shutil.copy(LIBRARIES / "libtristar.so.0", "second.so")
        script = """
            sterf(LARGE)
            package()
            assert "second.so" in open("/proc/self/maps").read()
            note("both")
            for _ in range(2):
                sterf(LARGE)
                package()
            from concurrent.futures import ThreadPoolExecutor
            import tristar._library
            def released():
                package()
                tristar._library.library.tristar_release()
            jobs = [lambda: sterf(LARGE), released] * 6
            list(ThreadPoolExecutor(2).map(lambda job: job(), jobs))
        """
        lines = self.program(script, TRISTAR_LIBRARY="./second.so", **TWO)[1]
        self.assertEqual(lines[:6], ["worker", "worker", LARGE, "worker", "worker", "both"])
        self.assertEqual(lines.count(LARGE), 9)


class Threads(Unmodified):
    CALLS = "sterf(LARGE)", "package()"

    def workers(self, script: str, **variables: str) -> int:
        return self.program(script, **variables)[1].count("worker")

    def test_they_follow_the_variables(self) -> None:
        for call in self.CALLS:
            for variable in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS":
                with self.subTest(call + variable):
                    self.assertEqual(self.workers(call, **{variable: "1"}), 0)
            self.assertEqual(self.workers(call, OMP_NUM_THREADS="1", **TWO), 2)

    def test_they_follow_a_limit_that_is_set_at_run_time(self) -> None:
        """As threadpoolctl sets it, on a machine that seems to have eight cores."""
        for call in self.CALLS:
            script = f"""
                blas = CDLL("libopenblas.so.0")
                for limit in 1, 2, 1:
                    blas.openblas_set_num_threads(limit)
                    {call}
                    note("end")
            """
            lines = self.program(script, HWLOC_SYNTHETIC="core:8 pu:1")[1]
            counts = [part.count("worker") for part in "".join(lines).split("end")]
            self.assertEqual(counts, [0, 2, 0, 0], call)

    def test_they_follow_any_blas_that_is_loaded_later(self) -> None:
        Path("blas.c").write_text("int NAME(void) { return 1; }")
        for name in "scipy_openblas_get_num_threads64_", "MKL_Get_Max_Threads":
            self.run_command(["cc", "-shared", f"-DNAME={name}", "blas.c", "-o", "blas.so"])
            script = """
                CDLL("libopenblas.so.0").openblas_set_num_threads(2)
                sterf(LARGE)
                CDLL("./blas.so")
                sterf(LARGE)
            """
            self.assertEqual(self.workers(script, HWLOC_SYNTHETIC="core:8 pu:1"), 2)


class Loader(Unmodified):
    def construct(self, before: str, order: int, after: str = "", **variables: str) -> list[str]:
        self.compile("plugin", "-pthread", "-lm")
        script = f"""
            {before}
            print(ctypes.c_int.in_dll(CDLL("./plugin.so"), "right_answers").value)
            {after}
        """
        shown, lines = self.program(script, ORDER=str(order), **variables)
        self.assertEqual(shown.splitlines()[-1], "3")
        return lines

    def test_a_constructors_threads_can_pass_calls_on(self) -> None:
        self.assertEqual(self.construct("reference()", 8), [])

    def test_they_can_report_a_bad_argument(self) -> None:
        lines = self.construct("CDLL('libopenblas.so.0')", -1)
        self.assertEqual(lines, ["dsterf_ failed: argument 1 is bad"] * 3)

    def test_they_need_not_wait_for_libtristar(self) -> None:
        later = "import time; [(time.sleep(0.01), sterf(99)) for _ in range(99)]"
        lines = self.construct("reference()", 200, later)
        for line in lines[:3]:
            self.assertRegex(line, "n = 200, failed: the loader is busy.*passed on")
        self.assertEqual(lines[-1], "dsterf_, n = 99")

    def test_they_are_served_once_it_is_loaded(self) -> None:
        """hwloc would load its plug-ins, and OpenMP would be looked for."""
        lines = self.construct("reference(); sterf(99)", 30000, OMP_PROC_BIND="true", **TWO)
        self.assertEqual(lines, ["dsterf_, n = 99"] + [LARGE] * 3)

    @unittest.skipUnless(hasattr(ctypes.CDLL(None), "_dl_find_object"), "needs glibc 2.35")
    def test_a_walk_of_the_loaded_objects_may_wait_for_a_call(self) -> None:
        """As threadpoolctl's waits for the GIL, which SciPy holds during a call."""
        script = """
            import threading
            def calls():
                for n in 8, 99, LARGE:
                    sterf(n)
            @ctypes.CFUNCTYPE(c_int)
            def visit():
                thread = threading.Thread(target=calls)
                thread.start()
                thread.join()
                if os.fork() == 0:
                    os._exit(0)
                return 1
            reference()
            calls()
            CDLL(None).dl_iterate_phdr(visit, None)
        """
        served = ["dsterf_, n = 99", LARGE]
        lines = self.program(script, **TWO)[1]
        self.assertEqual(lines, [served[0], "worker", "worker", LARGE, *served])

    def test_a_child_can_call_though_another_thread_was_looking_for_lapack(self) -> None:
        self.compile("forks", "-pthread")
        self.program("assert CDLL('./forks.so').children_finish(200) & 1")

    def test_lapack_is_found_behind_a_tail_call(self) -> None:
        """ctypes leaves no more of a trace. A LAPACK of the other width is passed over."""
        script = """
            CDLL("libopenblas64.so.0")
            from scipy.linalg import cython_lapack
            api = ctypes.pythonapi
            api.PyCapsule_GetName.restype = api.PyCapsule_GetPointer.restype = ctypes.c_void_p
            capsule = ctypes.py_object(cython_lapack.__pyx_capi__["dbdsdc"])
            name = ctypes.c_void_p(api.PyCapsule_GetName(capsule))
            dbdsdc = ctypes.CFUNCTYPE(None)(api.PyCapsule_GetPointer(capsule, name))
            n, info, d = (c_int * 2)(2, 99), (c_int * 2)(-9, 99), (c_double * 2)(3, 4)
            q, iq, work, iwork = (filled(999, 0) for _ in range(4))
            dbdsdc(b"U", b"P", n, d, filled(1, 0), q, n, q, n, q, iq, work, iwork, info)
            print(*info, *d)
            sterf(8)
        """
        if not ctypes.util.find_library("openblas64"):
            script = script.replace("libopenblas64", "libopenblas")
        self.assertEqual(self.program(script), ("0 99 4.0 3.0\n", []))

    def test_a_lapack_may_be_unloaded_and_is_not_ours(self) -> None:
        script = """
            import _ctypes
            lapack = reference(ctypes.RTLD_LOCAL)
            sterf(8)
            _ctypes.dlclose(lapack._handle)
            sterf(9)
            sterf(10)
        """
        self.assertEqual(self.program(script)[1], ["dsterf_, n = 9", "dsterf_, n = 10"])

    def test_a_deeply_bound_lapack_is_reached_if_it_is_preloaded_too(self) -> None:
        script = "stev(reference(os.RTLD_DEEPBIND), 99)"
        self.assertEqual(self.program(script)[1], [])
        self.assertEqual(self.program(script, str(REFERENCE[0]))[1], ["dsteqr_, n = 99"])

    def test_a_trampoline_can_forward_to_it(self) -> None:
        """As libblastrampoline does for Julia. A call that is passed on must not go back there."""
        self.compile("trampoline")
        script = f"""
            trampoline = CDLL("./trampoline.so", os.RTLD_DEEPBIND)
            reference(os.RTLD_DEEPBIND)
            trampoline.lbt_forward(CDLL("{DROP_IN}").dsterf_)
            sterf(8, trampoline)
            sterf(99, trampoline)
        """
        self.assertEqual(self.program(script, LD_PRELOAD="")[1], ["dsterf_, n = 99"])


class Limits(Unmodified):
    def test_it_ends_under_any_limit_on_memory(self) -> None:
        """With each call in which libtristar would need one of OpenBLAS's buffers."""
        for kind in "AS", "DATA":
            for megabytes in 100, 200, 300, 400, 550, 700, 900, 1200:
                script = f"""
                    resource.setrlimit(resource.RLIMIT_{kind}, ({megabytes} << 20,) * 2)
                    stev(reference(ctypes.RTLD_LOCAL), 120)
                    sbevd(160)
                """
                with self.subTest(kind=kind, megabytes=megabytes):
                    variables = {"TRISTAR_KERNEL": "portable", "OPENBLAS_NUM_THREADS": "2"}
                    lines = self.program(script, **variables)[1]
                    if megabytes == 200:
                        self.assertRegex(lines[0], "limit on memory; passed on")
                    if megabytes == 1200:
                        self.assertEqual(lines, ["dsteqr_, n = 120", "dsbevd_, n = 160"])

    def test_a_band_needs_only_the_room_that_it_takes(self) -> None:
        """Values of a long band need no n-by-n matrix, and those of a full one do."""
        script = """
            resource.setrlimit(resource.RLIMIT_AS, (1200 << 20,) * 2)
            for n, width in (12000, 2), (6500, 6499):
                ab, w, info = (c_double * (n * (width + 1)))(), filled(n, 0), c_int()
                ab[width] = ab[1] = 1
                order, room = byref(c_int(n)), byref(c_int(2 * n))
                band = byref(c_int(width)), ab, byref(c_int(width + 1))
                work = filled(2 * n, 0), room, byref(c_int()), room
                CDLL(None).dsbevd_(b"N", b"L", order, *band, w, w, order, *work, byref(info))
        """
        lines = self.program(script, OPENBLAS_NUM_THREADS="1", TRISTAR_PASS_ON="0")[1]
        self.assertEqual(lines[0], "dsbevd_, n = 12000")
        self.assertRegex(lines[1], "failed: too little room")

    def test_threads_do_not_all_count_on_the_same_room(self) -> None:
        script = """
            import threading
            from concurrent.futures import ThreadPoolExecutor
            reference(ctypes.RTLD_LOCAL)
            resource.setrlimit(resource.RLIMIT_AS, (1100 << 20,) * 2)
            sbevd(160)
            together = threading.Barrier(12).wait
            list(ThreadPoolExecutor(12).map(lambda n: sbevd(n, together), [500] * 12))
        """
        lines = self.program(script, MALLOC_ARENA_MAX="1", OPENBLAS_NUM_THREADS="2")[1]
        self.assertEqual(lines[0], "dsbevd_, n = 160")

    def test_it_counts_large_stacks(self) -> None:
        """OpenBLAS printed or hung, and StarPU aborted, where a thread's stack did not fit."""
        for stack, limit, n in (1000, 1500, 99), (1000, 2200, 99), (3000, 11000, 30000):
            script = f"""
                attributes, libc = (c_double * 16)(), CDLL(None)
                libc.pthread_attr_init(attributes)
                libc.pthread_attr_setstacksize(attributes, c_size_t({stack} << 20))
                libc.pthread_setattr_default_np(attributes)
                resource.setrlimit(resource.RLIMIT_AS, ({limit} << 20,) * 2)
                {"reference()" if n == 99 else ""}
                sterf({n})
            """
            with self.subTest(limit):
                (line,) = self.program(script, OPENBLAS_NUM_THREADS="2", **TWO)[1]
                self.assertIn(f"dsterf_, n = {n}", line)

    def test_starpu_starts_only_with_ample_room(self) -> None:
        script = "resource.setrlimit(resource.RLIMIT_AS, (1 << 30,) * 2); sterf(LARGE)"
        self.assertEqual(self.program(script, OPENBLAS_NUM_THREADS="1", **TWO)[1], [LARGE])

    def test_the_variables_of_others_fail_no_call(self) -> None:
        for variables in [
            {"STARPU_SCHED": "the-programs-own", "STARPU_NCPU": "all"},
            {"STARPU_SCHED": "x" * 99, "STARPU_NCPU": "99999", "OMP_NUM_THREADS": "-"},
            {"STARPU_WORKERS_CPUID": "9999,-", "STARPU_BACKOFF_MIN": "0", "STARPU_NCUDA": "no"},
            {"STARPU_WORKERS_CPUID": "0-9999", "STARPU_WORKERS_COREID": "0,-1", **TWO},
            {"HWLOC_COMPONENTS": "stop", "OPENBLAS_NUM_THREADS": "many"},
        ]:
            with self.subTest(variables):
                self.assertIn(LARGE, self.program("sterf(LARGE); package()", **variables)[1])

    def test_dsyev_keeps_its_workspace_small(self) -> None:
        """LAPACK's peak is that of its first two steps, for QR takes no more memory."""
        script = """
            import numpy as np
            from scipy.linalg import lapack
            def peak():
                return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
            n = 2000
            a = np.empty((n, n), order="F")
            def fill():
                np.random.default_rng(1).standard_normal(out=a)
                return a
            tau = lapack.dsytrd(fill(), lwork=64 * n, overwrite_a=True)[3]
            lapack.dorgqr(a, tau, lwork=64 * n, overwrite_a=True)
            trace, before = np.trace(fill()), peak()
            w, q, info = lapack.dsyev(a, lwork=66 * n, overwrite_a=True)
            print((peak() - before) * 1024)
            assert info == 0 and abs(w.sum() - trace) < 1e-9 and abs(q[-1] @ q[-1] - 1) < 1e-13
        """
        growth, lines = self.program(script, OPENBLAS_NUM_THREADS="1", **TWO)
        self.assertIn("dsteqr_, n = 2000", lines)
        self.assertLess(int(growth), 25e6)


if __name__ == "__main__":
    unittest.main()
