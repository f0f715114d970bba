"""The reference pages keep in step with the library, and the manual's links lead somewhere."""
import re
import unittest
from pathlib import Path

from options_page import page
from support.clients import BUILD
from support.pages import PAGES


def anchors(file):
    headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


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

    def test_links(self):
        links = [(source, *link) for source in PAGES
                 for link in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", source.read_text(encoding="utf-8"))]
        self.assertTrue(links)
        for source, path, anchor in links:
            target = source.parent / path if path else source
            with self.subTest(f"{source}: {path}#{anchor}"):
                self.assertTrue(target.exists())
                self.assertTrue(not anchor or anchor in anchors(target))
