"""An OpenMP program whose threads are pinned."""

import os
import re
import unittest

from harness import BUILD, Case, needs

PROGRAM = BUILD / "tests/pinned"
needs(PROGRAM.exists(), "a compiler with OpenMP")
PINNED = {"OMP_PROC_BIND": "true", "OMP_NUM_THREADS": "2"}

# These would override the cores that the tests are about.
for variable in "STARPU_NCPU", "TRISTAR_OVERSUBSCRIBE":
    os.environ.pop(variable, None)


class Pinned(Case):
    def test_serial_code_gets_all_cores_and_each_thread_its_own(self):
        cores = re.search(r"workers: +\d+ on (\d+ cores)", self.tool("info").stdout)[1]
        for places in ("threads", "cores"):
            done = self.run_command([PROGRAM], env={**PINNED, "OMP_PLACES": places})
            self.assertEqual(done.stdout, f"{cores}\n0 strangers\n")

    def test_the_mask_of_the_process_still_holds(self):
        last = max(os.sched_getaffinity(0))
        done = self.run_command(["taskset", "-c", last, PROGRAM], env=PINNED)
        self.assertEqual(done.stdout.splitlines()[0], "1 cores")


if __name__ == "__main__":
    unittest.main()
