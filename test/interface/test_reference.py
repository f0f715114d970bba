"""The reference pages keep in step with the library."""
import re
import unittest
from pathlib import Path

from options_page import page
from support.clients import BUILD


class Reference(unittest.TestCase):
    def test_options_page_is_the_librarys_table(self):
        written = Path("docs/options.md").read_text()
        self.assertIn("| `tolerance` | `1e-8` |", written)
        self.assertEqual(written, page(str(BUILD / "lib/libncp.so")), "run: make options-page")

    def test_interface_page_has_every_function_and_status(self):
        header = Path("include/ncp/ncp.h").read_text()
        names = re.findall(r"^NCP_API [^(]*?(\w+)\(", header, re.MULTILINE) + re.findall(r"(NCP_\w+) = -?\d", header)
        written = re.findall(r"\w+", Path("docs/interface.md").read_text())
        self.assertIn("ncp_solve", names)
        self.assertEqual([name for name in names if name not in written], [])
