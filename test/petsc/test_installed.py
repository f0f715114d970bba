"""An installation serves the program of docs/petsc.md, and an unchanged one."""
import os
import re
from pathlib import Path

from ranks import mpirun
from support.clients import BUILD, ScratchTest, run

PLAIN_PROGRAM = """#include <petscsnes.h>
int main(int argc, char **argv) {
    SNES snes;
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    PetscCall(SNESCreate(PETSC_COMM_WORLD, &snes));
    PetscCall(SNESSetFromOptions(snes));
    PetscCall(SNESView(snes, PETSC_VIEWER_STDOUT_WORLD));
    PetscCall(SNESDestroy(&snes));
    return PetscFinalize();
}
"""


class Installed(ScratchTest):
    def make(self, target):
        run("make", target, f"BUILD={os.environ['BUILD']}", f"PREFIX={self.folder}/prefix", "LDCONFIG=true")

    def test_install_use_and_uninstall(self):
        prefix = self.folder / "prefix"
        search_path = f"{prefix}/lib/pkgconfig:{os.environ.get('PKG_CONFIG_PATH', '')}"
        self.make("install")
        (self.folder / "client.c").write_text(re.search("```c\n(.*?)```", Path("docs/petsc.md").read_text(), re.S)[1])
        run("sh", "-ec", "cc client.c $(pkg-config --cflags --libs ncp-petsc)", folder=self.folder,
            PKG_CONFIG_PATH=search_path)
        # x_1 = 0 with G_1 = 1 - x_0 > 0, and 2 x_0 - x_1 - 1 = 0.
        self.assertEqual(mpirun(2, self.folder / "a.out"), "x_0 = 0.50\nx_1 = 0.00\n")
        (self.folder / "plain.c").write_text(PLAIN_PROGRAM)
        run("sh", "-ec", "cc plain.c $(pkg-config --cflags --libs ncp-petsc | sed 's/-lncp[_a-z]*//g')",
            folder=self.folder, PKG_CONFIG_PATH=search_path)
        self.assertIn("libncp 0.", mpirun(2, self.folder / "a.out", "-snes_type", "ncp",
                                          "-dll_append", prefix / "lib/libncp_petsc.so"))
        self.assertIn("ncp-hydrogen", mpirun(1, prefix / "bin/ncp-hydrogen-mpi", "--version"))
        self.make("uninstall")
        self.assertEqual([path for path in prefix.rglob("*") if not path.is_dir()], [])

    def test_only_the_interface_is_exported(self):
        symbols = run("nm", "-D", "--defined-only", "--just-symbols", BUILD / "lib/libncp_petsc.so").split()
        declared = re.findall(r"NCP_API .*?(\w+)\(", Path("include/ncp/petsc.h").read_text())
        self.assertCountEqual([name for name in symbols if name[0] != "_"],
                              [*declared, "PetscDLLibraryRegister_ncp_petsc"])

    def test_libncp_needs_neither_petsc_nor_mpi(self):
        self.assertNotRegex(run("readelf", "--dynamic", BUILD / "lib/libncp.so"), "(?i)petsc|mpi")
