"""Compile and run small programs as a user would, against the library that `make test` has built."""
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ["BUILD"]).absolute()
C_COMPILER = [*shlex.split(os.environ["CC"]), *shlex.split(os.environ["CFLAGS"])]
CXX_COMPILER = shlex.split(os.environ["CXX"])
FORTRAN_COMPILER = shlex.split(os.environ["FC"])
LIBRARIES = [str(BUILD / "lib/libncp.a"), *shlex.split(os.environ["LIB_LIBS"])]
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]


def run(*command: str | Path, text: str = "", folder: Path | None = None, **variables: str) -> str:
    """The output of a command that must succeed. It reads `text`, and has `variables` in its environment."""
    result = subprocess.run(command, input=text, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                            errors="replace", cwd=folder, env={**os.environ, **variables})
    if result.returncode:
        raise AssertionError(f"{shlex.join(map(str, command))} ended with {result.returncode}:\n{result.stdout}")
    return result.stdout


class ScratchTest(unittest.TestCase):
    """Each test gets an empty folder."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
