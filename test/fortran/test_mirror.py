"""The Fortran module repeats the header's constants and structs, which no compiler compares."""
import re
import unittest
from pathlib import Path

HEADER = re.sub(r"/\*.*?\*/", "", Path("include/ncp/ncp.h").read_text(), flags=re.DOTALL)
CONSTANT = re.compile(r"(NCP_\w+) = (-?\d+)")


def c_members(struct):
    body = re.search(r"\{([^{}]*)\} " + struct, HEADER)[1]
    return [(re.search(r"\(\*(\w+)\)", member) or re.search(r"(\w+)$", member))[1] for member in body.split(";")[:-1]]


def fortran_members(name):
    body = re.search(f":: {name}\n(.*?)end type", Path("lib/fortran/ncp_c.f90").read_text(), re.DOTALL)[1]
    return ", ".join(re.findall(":: (.*)", body)).split(", ")


class Mirror(unittest.TestCase):
    def test_constants(self):
        expected = {"NCP_H": "0", "NCP_F": "1", "NCP_G": "2", **dict(CONSTANT.findall(HEADER))}
        self.assertEqual(dict(CONSTANT.findall(Path("lib/fortran/ncp.f90").read_text())), expected)

    def test_structs(self):
        for name in ("stats", "progress", "c_function", "linear_solver"):
            self.assertEqual(fortran_members(f"c_{name}"), c_members(f"ncp_{name}"))
