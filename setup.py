"""For pip: has Autotools build libtristar, and puts it inside the Python package."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SOURCE = Path(__file__).resolve().parent
SONAME = "libtristar.so.0"
PARTS = """codelets doc include m4 src tests configure.ac Makefile.am
    aclocal.m4 build-aux config.h.in configure Makefile.in""".split()
PACKAGES = """build-essential autoconf automake libtool pkg-config libstarpu-dev libopenblas-dev
    libhwloc-dev""".split()


def run(folder: Path, *command: str, **variables: str) -> None:
    try:
        subprocess.run(command, cwd=folder, env={**os.environ, **variables}, check=True)
    except (OSError, subprocess.CalledProcessError) as failure:
        needed = " ".join(PACKAGES)
        raise SystemExit(f"error: {failure}\nOn Debian, Tristar needs the packages {needed}")


def build(folder: Path) -> Path:
    """In a copy, so that a build in the checkout is neither used nor disturbed."""
    built = shutil.ignore_patterns("*.o", "*.lo", ".libs", ".deps")
    for part in (SOURCE / name for name in PARTS):
        if part.is_dir():
            shutil.copytree(part, folder / part.name, ignore=built)
        elif part.exists():
            shutil.copy2(part, folder)
    if not (folder / "configure").exists():
        run(folder, "autoreconf", "-i")
    given = shlex.split(os.environ.get("TRISTAR_CONFIGURE_FLAGS", ""))
    run(folder, "./configure", "--quiet", "--without-mpi", *given)
    # The library must find its dependencies where pkg-config did, with no variable set.
    makefile = (folder / "Makefile").read_text()
    flags = re.findall(r"^(?:STARPU|HWLOC|OPENBLAS)_LIBS =.*", makefile, re.M)
    paths = ":".join(re.findall(r" -L(\S+)", "".join(flags)))
    jobs = f"-j{len(os.sched_getaffinity(0))}"
    run(folder, "make", "-s", jobs, "libtristar.la", **({"LD_RUN_PATH": paths} if paths else {}))
    return folder / ".libs" / SONAME


class BuildLibrary(build_ext):
    def get_ext_filename(self, name: str) -> str:
        return os.path.join(*name.split(".")[:-1], SONAME)

    def build_extension(self, extension: Extension) -> None:
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as folder:
            shutil.copy(build(Path(folder)), target)


setup(
    version=re.findall(r"AC_INIT\(\[\w+\], \[(.*?)\]", (SOURCE / "configure.ac").read_text())[0],
    ext_modules=[Extension("tristar.libtristar", [])],
    cmdclass={"build_ext": BuildLibrary},
    options={"build": {"build_base": "build-python"}},
)
