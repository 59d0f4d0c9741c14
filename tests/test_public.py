"""The tests that run on StarPU's public interface alone have none of its internals in them."""

import unittest

from harness import BUILD, LIBRARIES, Case, needs

PROGRAMS = [BUILD / f"tests/test_{name}_public" for name in ("guest", "host", "process")]
needs(all(program.exists() for program in PROGRAMS), "Check")
INTERNALS = r"\b(_starpu_\w+|ts_import_redirect)\b"


class Public(Case):
    def test_the_library_has_them_only_if_it_is_configured_so(self) -> None:
        configured = "#define TS_STARPU_INTERNALS" in (BUILD / "config.h").read_text()
        check = self.assertRegex if configured else self.assertNotRegex
        check(self.run_command(["nm", LIBRARIES / "libtristar.so"]).stdout, INTERNALS)
        self.assertEqual("isolation:  by rewriting" in self.tool("info").stdout, configured)

    def test_those_programs_never_do(self) -> None:
        for program in PROGRAMS:
            symbols = self.run_command(["nm", program]).stdout
            self.assertIn("ts_starpu_start", symbols)
            self.assertNotRegex(symbols, INTERNALS)


if __name__ == "__main__":
    unittest.main()
