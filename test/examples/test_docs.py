"""The code in the README and in docs/ compiles without a warning, and its programs print what the page says.

A C block that starts a line with #include begins a file, and the blocks after it on the page continue that file. A
block with main() is run together with the blocks before it, and is then set aside. Blocks that follow no #include
get the public header.
"""
import re
import tempfile
import unittest
from pathlib import Path

from support.clients import BUILD, C_COMPILER, CXX_COMPILER, FORTRAN_COMPILER, LIBRARIES, STRICT, ScratchTest, run
from support.pages import PAGES, blocks

# The Fortran and C++ programs link the C library as it was built.
INSTRUMENTATION = [flag for flag in C_COMPILER if flag.startswith(("-fsanitize", "--coverage"))]
C_FLAGS = ["-std=c11", *STRICT, "-Wno-unused-function", "-Iinclude", "-Ilib"]
NEEDS_PETSC = "petsc.md"  # test/petsc compiles that page


def c_files(page):
    """The source of each file that the page's blocks make, and the block that ends it."""
    shared = "#include <ncp/ncp.h>\n"
    for block in blocks(page, "c"):
        before = "" if re.search("^#include", block.code, re.MULTILINE) else shared
        source = f'{before}#line {block.line} "{page}"\n{block.code}'
        yield source, block
        if "int main(" not in block.code:
            shared = source


class Docs(ScratchTest):
    def run_program(self, compiler, language, source, block, *libraries):
        program = Path(tempfile.mkdtemp(dir=self.folder), "program")
        run(*compiler, *INSTRUMENTATION, "-c", "-o", f"{program}.o", f"-x{language}", "-", text=source)
        run(*compiler, *INSTRUMENTATION, "-o", program, f"{program}.o", *libraries, *LIBRARIES)
        output = run(program, folder=self.folder)
        if block.output is not None:
            self.assertEqual(output, block.output)

    def all_blocks(self, language):
        found = [block for page in PAGES for block in blocks(page, language)]
        self.assertTrue(found)
        return found

    def test_c(self):
        files = [file for page in PAGES if page.name != NEEDS_PETSC for file in c_files(page)]
        self.assertTrue(files)
        for source, block in files:
            with self.subTest(block.code[:60]):
                if "int main(" in block.code:
                    self.run_program([*C_COMPILER, *C_FLAGS], "c", source, block)
                else:
                    run(*C_COMPILER, *C_FLAGS, "-c", "-o", self.folder / "part.o", "-xc", "-", text=source)

    def test_cxx(self):
        for block in self.all_blocks("cpp"):
            self.run_program([*CXX_COMPILER, "-std=c++11", *STRICT, "-Iinclude"], "c++", block.code, block)

    @unittest.skipUnless(FORTRAN_COMPILER, "there is no Fortran compiler")
    def test_fortran(self):
        compiler = [*FORTRAN_COMPILER, "-std=f2008", "-ffree-form", *STRICT, f"-I{BUILD}/obj/lib/fortran",
                    f"-J{self.folder}"]
        for block in self.all_blocks("fortran"):
            self.run_program(compiler, "f95", block.code, block, BUILD / "lib/libncp_fortran.a")

    def test_python_syntax(self):
        for block in self.all_blocks("python"):
            compile(block.code, "docs", "exec")
