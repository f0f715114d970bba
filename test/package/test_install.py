"""An installation serves its clients once the sources are gone."""
import re
import shutil
import tempfile
from pathlib import Path

from sources import from_clone, from_tarball, make
from support.clients import ScratchTest, run
from support.pages import blocks

VERSION = re.search(r'NCP_VERSION "(.*)"', Path("include/ncp/ncp.h").read_text())[1]
FIRST_ANSWER = "q = (4.50, 0.00)\n"  # the first firm is a monopolist: (10 - 1) / 2
CMAKE_PROJECT, CMAKE_SUBDIRECTORY = (block.code for block in blocks(Path("docs/install.md"), "cmake"))


class FromTarball(ScratchTest):
    fetch = staticmethod(from_tarball)
    settings = []

    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.prefix = Path(scratch.name, "prefix")
        source = cls.fetch(Path(scratch.name))
        cls.build_log = make(source, "-j8", "install", "PREFIX=~/prefix", *cls.settings, HOME=scratch.name)
        shutil.rmtree(source)

    def setUp(self):
        super().setUp()
        for example in ("first.c", "oxygen.f90"):
            shutil.copy(Path("examples", example), self.folder)

    def shell(self, command):
        return run("sh", "-ec", command, folder=self.folder, PKG_CONFIG_PATH=f"{self.prefix}/lib/pkgconfig")

    def configure(self, version):
        (self.folder / "CMakeLists.txt").write_text(re.sub(r"ncp [\d.]+", f"ncp {version}", CMAKE_PROJECT))
        self.shell(f"cmake -B build -DCMAKE_PREFIX_PATH={self.prefix}")

    def test_builds_without_a_warning(self):
        self.assertNotIn("warning:", self.build_log.lower())

    def test_one_version(self):
        self.assertEqual(self.shell("pkg-config --modversion ncp"), f"{VERSION}\n")
        self.assertEqual(self.shell(f"{self.prefix}/bin/ncp-ampl -v"), f"ncp-ampl {VERSION}\n")

    def test_shared_client(self):
        self.assertEqual(self.shell("cc first.c $(pkg-config --cflags --libs ncp); ./a.out"), FIRST_ANSWER)
        self.assertIn(f"libncp.so.0 => {self.prefix}/lib/", self.shell("ldd a.out"))

    def test_the_advice_of_the_installation_is_enough(self):
        exports = "".join(re.findall(r"^ +export .*\n", self.build_log, re.MULTILINE))
        script = f"{exports} cc first.c $(pkg-config --cflags --libs ncp); ./a.out; command -v ncp-hydrogen"
        self.assertEqual(run("sh", "-ec", script, folder=self.folder),
                         f"{FIRST_ANSWER}{self.prefix}/bin/ncp-hydrogen\n")

    def test_wholly_static_client(self):
        self.shell("cc -static first.c $(pkg-config --static --cflags --libs ncp)")
        self.assertEqual(self.shell("./a.out"), FIRST_ANSWER)

    def test_static_client(self):
        link = "cc first.c -l:libncp.a -Wl,--as-needed $(pkg-config --static --cflags --libs ncp)"
        self.assertEqual(self.shell(f"{link}; ./a.out"), FIRST_ANSWER)
        self.assertNotIn("libncp", self.shell("ldd a.out"))

    def test_fortran_client(self):
        output = self.shell("gfortran oxygen.f90 $(pkg-config --cflags --libs ncp-fortran); ./a.out")
        self.assertIn("depth of 0.5345", output)  # sqrt(2 / 7)

    def test_cmake_clients(self):
        self.configure("0.1")
        self.shell("cmake --build build")
        self.assertEqual(self.shell("build/first"), FIRST_ANSWER)
        self.assertIn("depth of 0.5345", self.shell("build/oxygen"))

    def test_cmake_refuses_a_later_version(self):
        self.assertRaisesRegex(AssertionError, "compatible", self.configure, "99")

    def test_hydrogen_runs_the_papers_case(self):
        self.shell(f"{self.prefix}/bin/ncp-hydrogen --output results")
        self.assertGreater(len((self.folder / "results/history.csv").read_text().splitlines()), 200)

    def test_each_program_has_a_manual_page(self):
        programs = sorted(program.name for program in (self.prefix / "bin").iterdir())
        self.assertEqual(programs, ["ncp-ampl", "ncp-hydrogen"])
        for program in programs:
            self.assertIn(f".TH {program}".upper(), (self.prefix / f"share/man/man1/{program}.1").read_text()
                          .upper().replace("\\", "").replace('"', ""))


class FromClone(FromTarball):
    fetch = staticmethod(from_clone)
    settings = ["CFLAGS=-O0"]


class InsideCMakeProject(ScratchTest):
    def test_c_and_fortran_clients(self):
        from_tarball(self.folder).rename(self.folder / "libncp")
        for example in ("first.c", "oxygen.f90"):
            shutil.copy(Path("examples", example), self.folder)
        (self.folder / "CMakeLists.txt").write_text(re.sub(r"find_package.*\n", CMAKE_SUBDIRECTORY, CMAKE_PROJECT))
        run("cmake", "-B", "build", "-DNCP_MAKE_ARGUMENTS=CFLAGS=-O0", folder=self.folder)
        run("cmake", "--build", "build", "--parallel", "2", folder=self.folder, MAKEFLAGS="")
        self.assertEqual(run(self.folder / "build/first"), FIRST_ANSWER)
        self.assertIn("depth of 0.5345", run(self.folder / "build/oxygen"))
        self.assertFalse((self.folder / "libncp/build").exists())
