"""The library is a good guest: what it takes from its host's process, and what it adds to it."""
import os
import re
import subprocess
import unittest
from pathlib import Path

LIB = Path(os.environ["BUILD"], "lib")
FORBIDDEN = re.compile(r"_?exit|_Exit|quick_exit|atexit|abort|__assert_fail|(secure_)?getenv|(set|put)env|"
                       r"s?rand(om)?|.rand48|(__sysv_)?signal|sigaction|raise|setlocale|strtok|fork|system|"
                       r"(__)?printf(_chk)?|puts|putchar|perror|stdout|stderr")


def symbols(library, *flags):
    """Each name with its letter from nm."""
    listing = subprocess.run(["nm", "--portability", *flags, LIB / library], check=True, capture_output=True, text=True)
    return {name: kind for name, kind in re.findall(r"^([^\s@]+)\S* (\w)\b", listing.stdout, re.MULTILINE)}


class Symbols(unittest.TestCase):
    def test_imports_nothing_that_ends_steers_or_prints_for_the_host(self):
        imported = symbols("libncp.so", "--dynamic", "--undefined-only")
        self.assertIn("free", imported)
        self.assertEqual([name for name in imported if FORBIDDEN.fullmatch(name)], [])

    def test_exports_exactly_the_functions_of_the_header(self):
        declared = re.findall(r"^NCP_API [^(]*?(\w+)\(", Path("include/ncp/ncp.h").read_text(), re.MULTILINE)
        self.assertIn("ncp_solve", declared)
        self.assertCountEqual(symbols("libncp.so", "--dynamic", "--defined-only"), declared)

    def test_static_library_cannot_clash_with_the_names_of_a_host(self):
        defined = symbols("libncp.a", "--extern-only", "--defined-only")
        self.assertIn("ncp_solve", defined)
        self.assertEqual([name for name in defined if not name.lower().startswith(("ncp_", "__x86."))], [])

    def test_has_no_mutable_globals(self):
        table = subprocess.run(["objdump", "--syms", LIB / "libncp.a"], check=True, capture_output=True, text=True)
        sections = re.findall(r" O (\S+)\s.* (\S+)$", table.stdout, re.MULTILINE)
        self.assertTrue(sections)
        self.assertEqual([name for section, name in sections if not section.startswith((".rodata", ".data.rel.ro"))],
                         [])

    def test_soname(self):
        headers = subprocess.run(["objdump", "-p", LIB / "libncp.so"], check=True, capture_output=True, text=True)
        self.assertRegex(headers.stdout, r"SONAME +libncp\.so\.0\n")
