"""The Makefile finds libraries where other systems keep them, and says which one is missing."""
import shutil
from pathlib import Path

from sources import make
from support.clients import ScratchTest, run

PARTS = ["umfpack", "cholmod", "klu", "btf", "amd", "colamd", "suitesparseconfig"]
MODULES = ["UMFPACK", "CHOLMOD", "KLU", "BTF", "AMD", "COLAMD", "SuiteSparse_config"]


class Dependencies(ScratchTest):
    def make(self, *arguments, **variables):
        return make(Path.cwd(), "--no-print-directory", f"BUILD={self.folder}/build", *arguments, **variables)

    def private_suitesparse(self, headers="include/suitesparse", libraries="lib"):
        """The system's, linked into a prefix."""
        prefix = self.folder / "prefix"
        shutil.copytree("/usr/include/suitesparse", prefix / headers)
        (prefix / libraries).mkdir()
        for part in PARTS:
            (prefix / libraries / f"lib{part}.so").symlink_to(run("cc", f"-print-file-name=lib{part}.so").strip())
        return prefix

    def assert_uses(self, headers, libraries, *arguments, **variables):
        self.assertIn(f"-Wl,-rpath,{libraries} ", self.make("link-flags", *arguments, **variables))
        plan = self.make("--dry-run", "static-library", *arguments, **variables)
        self.assertIn(f"-isystem {headers} ", plan)

    def test_a_named_prefix_comes_first_and_is_remembered(self):
        prefix = self.private_suitesparse("include", "lib64")
        self.assertNotIn(str(prefix), self.make("link-flags"))
        self.assert_uses(prefix / "include", prefix / "lib64", "DEPENDENCY_PATH=/nowhere:~/prefix",
                         HOME=str(self.folder))
        self.assert_uses(prefix / "include", prefix / "lib64")

    def test_through_pkg_config(self):
        prefix = self.private_suitesparse("headers", "libraries")
        for module, part in zip(MODULES, PARTS):
            (prefix / f"{module}.pc").write_text(f"Name: {module}\nDescription: -\nVersion: 7\n"
                                                 f"Cflags: -I{prefix}/headers\nLibs: -L{prefix}/libraries -l{part}\n")
        self.assert_uses(prefix / "headers", prefix / "libraries", PKG_CONFIG_PATH=str(prefix))

    def test_by_flags(self):
        prefix = self.private_suitesparse("headers", "libraries")
        self.assert_uses(prefix / "headers", prefix / "libraries", f"SUITESPARSE_CFLAGS=-isystem {prefix}/headers",
                         f"SUITESPARSE_LIBS=-L{prefix}/libraries {' '.join(f'-l{part}' for part in PARTS)}")

    def test_what_stops_the_build_is_named(self):
        for setting, words in {"SUITESPARSE_LIBS=-lnone": "SuiteSparse 5 .* libsuitesparse-dev .*DEPENDENCY_PATH",
                               "BLAS_LIBS=-lnone": "No BLAS with LAPACK .* libopenblas-dev",
                               "CC=none": "no C compiler none", "CFLAGS=-Ofast": "Leave out -Ofast"}.items():
            self.assertRaisesRegex(AssertionError, words, self.make, "static-library", setting)

    def test_without_apt_the_packages_are_listed(self):
        (self.folder / "bin").mkdir()
        for tool in ("env", "make", "sh", "sed", "grep", "uname", "find"):
            (self.folder / "bin" / tool).symlink_to(shutil.which(tool))
        listing = self.make("deps", PATH=str(self.folder / "bin"))
        self.assertRegex(listing, r"SuiteSparse 5 to 7 \(required\): suitesparse-devel")
        self.assertIn("inih, for ncp-hydrogen", listing)
        self.assertNotIn("what Debian calls", listing)

    def test_the_commands_for_macos(self):
        """Read, not run."""
        plan = self.make("--dry-run", "SYSTEM=Darwin", "install", "PREFIX=/opt/ncp")
        self.assertIn("-dynamiclib -Wl,-install_name,@rpath/libncp.0.dylib", plan)
        self.assertIn("'/opt/ncp/lib/libncp.dylib'", plan)
        self.assertNotRegex(plan, r"-soname|libncp\.so|install -D|realpath|\$ORIGIN")
