"""The Makefile rebuilds what it must and no more, and installs and removes only its own files."""
import os
import re
import shutil
import tempfile
from pathlib import Path

from sources import from_tarball, make
from support.clients import ScratchTest, run


def files_under(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


class Make(ScratchTest):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.source = from_tarball(Path(scratch.name))
        cls.distributed = files_under(cls.source)

    def setUp(self):
        super().setUp()
        self.make("all")

    def make(self, *arguments):
        return make(self.source, "-j8", "CFLAGS=-O0", *arguments)

    def compiled_by(self, *arguments):
        return set(re.findall(r"CC build/obj/(\S+)\.o", self.make(*arguments)))

    def test_nothing_is_built_twice(self):
        self.assertNotRegex(self.make("all"), "CC|FC|LD|AR")

    def test_everything_built_is_under_build(self):
        self.assertEqual({name for name in files_under(self.source) if not name.startswith("build/")}, self.distributed)

    def test_a_changed_header_rebuilds_what_includes_it(self):
        os.utime(self.source / "examples/ampl/text.h")
        users = {f"examples/ampl/{file.stem}" for file in self.source.glob("examples/ampl/*.c")
                 if '"text.h"' in file.read_text()}
        self.assertTrue(users)
        self.assertEqual(self.compiled_by("all"), users)

    def test_the_public_header_reaches_through_other_headers(self):
        plan = self.compiled_by("--dry-run", "--what-if=include/ncp/ncp.h", "--assume-old=build/settings")
        self.assertLessEqual({"lib/api/options", "examples/ampl/main"}, plan)
        self.assertNotIn("examples/ampl/text", plan)

    def test_other_flags_rebuild(self):
        target = ["BUILD=build/other", "build/other/obj/lib/base/memory.o"]
        self.assertIn("CC ", self.make(*target))
        self.assertNotIn("CC ", self.make(*target))
        self.assertIn("CC ", self.make(*target, "CPPFLAGS=-DOTHER"))

    def test_missing_optional_parts_are_left_out_and_named(self):
        self.addCleanup(shutil.rmtree, self.source / "build/found")
        log = self.make("install", f"PREFIX={self.folder}", "ASL_LIBS=-lnone", "INIH_LIBS=-lnone", "FC=")
        for line in ("ncp-ampl, .*libamplsolver-dev", "ncp-hydrogen, .*inih", "the Fortran module"):
            self.assertRegex(log, f"Left out: {line}")
        self.assertEqual({name.split("/")[0] for name in files_under(self.folder)}, {"include", "lib", "share"})
        self.assertTrue((self.folder / "lib/libncp.so").exists())

    def test_folders_apart_and_with_odd_characters(self):
        self.make("install-library", f"PREFIX={self.folder}/r&d", f"INCLUDEDIR={self.folder}/x/headers")
        self.assertIn(f"prefix={self.folder}/r&d\n", (self.folder / "r&d/lib/pkgconfig/ncp.pc").read_text())
        self.assertIn("/./../../x/headers", (self.folder / "r&d/lib/cmake/ncp/ncp-config.cmake").read_text())

    def test_without_pkg_config_the_installation_gives_a_command(self):
        log = self.make("install-library", f"PREFIX={self.folder}", "PKG_CONFIG=none")
        shutil.copy("examples/first.c", self.folder)
        command = re.search(r"cc first.c .*", log)[0]
        self.assertIn("4.50", run("sh", "-ec", f"{command}; ./a.out", folder=self.folder))

    def test_staged_install_and_uninstall(self):
        stage = self.folder / "a stage"
        neighbour = stage / "usr/lib/libother.so"
        neighbour.parent.mkdir(parents=True)
        neighbour.touch()
        self.make("install", "PREFIX=/usr", f"DESTDIR={stage}")
        self.assertLessEqual({"usr/include/ncp/ncp.h", "usr/lib/libncp.so.0", "usr/bin/ncp-ampl"}, files_under(stage))
        description = (stage / "usr/lib/pkgconfig/ncp.pc").read_text()
        self.assertIn("prefix=/usr\n", description)
        self.assertNotRegex(description, "stage|rpath|@")
        self.make("uninstall", "PREFIX=/usr", f"DESTDIR={stage}")
        self.assertEqual(files_under(stage), {"usr/lib/libother.so"})
        self.assertEqual(list(stage.rglob("ncp")), [])

    def test_a_prefix_with_a_blank_is_refused(self):
        self.assertRaisesRegex(AssertionError, "cannot hold a blank", self.make, "install",
                               f"PREFIX={self.folder}/a {self.folder}/b")
