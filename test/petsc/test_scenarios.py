"""The C programs of this folder, on each number of ranks. PETSc lists at its end what was not freed."""
import re
import unittest
from pathlib import Path

from ranks import RANK_COUNTS, mpirun
from support.clients import BUILD


class Scenarios(unittest.TestCase):
    def check(self, program):
        names = re.findall(r"SCENARIO\((\w+)\)", Path(f"test/petsc/{program}.c").read_text())
        for ranks in RANK_COUNTS:
            with self.subTest(ranks=ranks):
                output = mpirun(ranks, BUILD / "test/petsc" / program, "-malloc_dump")
                self.assertEqual(re.findall(r"^(\w+) passed$", output, re.MULTILINE), names)
                # PETSc itself loses a few strings when it leaves a function through an error.
                self.assertEqual([line for line in output.splitlines()
                                  if " bytes " in line and "PetscStrallocpy" not in line], [])

    def test_general_form(self):
        self.check("general_form")

    def test_one_rank_fails(self):
        self.check("one_rank_fails")

    def test_fallbacks(self):
        self.check("fallbacks")

    def test_snes_type(self):
        self.check("snes_type")

    def test_snes_answers(self):
        self.check("snes_answers")

    def test_local_pairs(self):
        self.check("local_pairs")
