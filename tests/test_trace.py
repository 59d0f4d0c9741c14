"""Traces, as pajeng and ViTE read them."""

import collections
import json
import shutil
import unittest
from pathlib import Path

from harness import Case, needs

needs(shutil.which("pj_dump"), "pj_dump, of the package pajeng")

KINDS = {"leaf", "deflate", "secular", "lowner", "norm", "hss_node", "upsweep", "downsweep"}
KINDS |= {"dense", "gather", "store", "idle"}


class Trace(Case):
    def dump(self):
        lines = self.run_command(["pj_dump", "t.paje"]).stdout.splitlines()
        return [[field.strip() for field in line.split(",")] for line in lines]

    def test_every_task_is_a_state_of_its_worker(self):
        line = "solve --matrix legendre:1500 --trace t.paje --set task_grain=0 --stats=json"
        stats = json.loads(self.tool(line).stderr)
        states = collections.Counter(row[7] for row in self.dump() if row[0] == "State")
        self.assertLessEqual(KINDS, set(states))
        self.assertEqual(sum(states.values()) - states["idle"], stats["tasks"])

    def test_workers_are_grouped_by_socket(self):
        machine = {"HWLOC_SYNTHETIC": "package:2 numa:1 core:8 pu:1", "TRISTAR_TRACE": "t.paje"}
        self.tool("solve --matrix legendre:900 --set cores=4 --set oversubscribe=1", env=machine)
        workers = {
            row[6]: row[1] for row in self.dump() if row[0] == "Container" and row[2] == "Worker"
        }
        self.assertEqual(workers, {f"worker {w}": f"socket {w // 2}" for w in range(4)})

    def test_teams_run_the_same_tasks_and_the_simulation_knows_of_them(self):
        line = "solve --matrix legendre:1500 --check --trace t.paje --simulate 16 --stats=json"
        line += " --set cores=2 --set oversubscribe=1 --set max_workers="
        free, teams = (json.loads(self.tool(line + most).stderr) for most in ("16", "1"))
        for stats, workers in ((free, (2, 16)), (teams, (1, 1))):
            self.assertEqual((stats["workers"], stats["simulated_workers"]), workers)
            self.assertEqual((stats["tasks"], stats["simulated_cores"]), (free["tasks"], 16))
            self.assertGreater(stats["replayed_seconds"], stats["work_seconds"] / 2)
            self.assertLess(stats["replayed_seconds"], stats["work_seconds"])
        rows = self.dump()
        members = {row[6] for row in rows if row[0] == "Container" and row[2] == "Worker"}
        self.assertEqual(members, {"worker 0 member 0", "worker 0 member 1"})
        self.assertEqual(sum(row[0] == "State" and row[7] != "idle" for row in rows), free["tasks"])

    @unittest.skipUnless(shutil.which("vite"), "needs ViTE")
    def test_vite_exports_it(self):
        self.tool("solve --matrix legendre:1500 --trace t.paje")
        viewer = "/usr/bin/vite" if Path("/usr/bin/vite").exists() else "vite"
        self.run_command(
            [viewer, "-f", "t.paje", "-e", "t.svg"], env={"QT_QPA_PLATFORM": "offscreen"}
        )
        self.assertGreater(Path("t.svg").read_text().count("<rect"), 50)


if __name__ == "__main__":
    unittest.main()
