"""The libraries and tools use no function that glibc 2.28 lacks."""

import re
import shutil
import unittest

from harness import LIBRARIES, Case, needs

needs(shutil.which("objdump"), "objdump")

OLDEST = 28
# These were macros, or had other names, in the older headers.
RENAMED = re.compile(r"__.*|[lf]?stat(at)?(64)?")
# Used only where the headers have it.
OPTIONAL = {"_dl_find_object"}


class Glibc(Case):
    def symbols(self, path, defined):
        """Pairs of a name and the minor version of glibc that it has."""
        lines = self.run_command(["objdump", "-T", path]).stdout.splitlines()
        found = (re.search(r"GLIBC_2\.(\d+)\S* +(\w+)$", line) for line in lines)
        return {(m[2], int(m[1])) for m in found if m and ("*UND*" not in m.string) == defined}

    def test_every_import_has_an_old_version(self):
        linked = self.run_command(["ldd", LIBRARIES / "libtristar.so"]).stdout
        glibc = re.findall(r"=> (\S+/lib(?:c|m|dl|pthread)\.so\S*)", linked)
        old = {n for path in glibc for n, minor in self.symbols(path, True) if minor <= OLDEST}
        self.assertIn("pthread_create", old)
        for path in [*LIBRARIES.glob("libtristar*.so"), *LIBRARIES.glob("tristar*")]:
            imports = {name for name, minor in self.symbols(path, False) if minor > OLDEST}
            new = imports - old - OPTIONAL
            self.assertEqual([n for n in new if not RENAMED.fullmatch(n)], [], path)


if __name__ == "__main__":
    unittest.main()
