"""Each one-file example compares its answer with a closed form, and says so in its exit status."""
import unittest
from pathlib import Path

from support.clients import BUILD, FORTRAN_COMPILER, run


class Examples(unittest.TestCase):
    def run_all(self, pattern):
        sources = sorted(Path("examples").glob(pattern))
        self.assertTrue(sources)
        for source in sources:
            with self.subTest(source.name):
                run(BUILD / source.with_suffix(""))

    def test_c(self):
        self.run_all("*.c")

    @unittest.skipUnless(FORTRAN_COMPILER, "there is no Fortran compiler")
    def test_fortran(self):
        self.run_all("*.f90")

    def test_first_finds_the_monopoly(self):
        """Alone, the first firm sells (10 - 1) / 2 at the price 5.5, which is below the second's cost."""
        self.assertEqual(run(BUILD / "examples/first"), "q = (4.50, 0.00)\n")
