"""Each one-file example compares its answer with a closed form, and says so in its exit status."""
import math
import re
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

    def test_the_slabs_slide_as_on_an_inclined_plane(self):
        """Past the angle of friction, each step of 1 ms adds g (sin t - mu cos t) straight downhill."""
        tilts = [step / 60 for step in range(1, 31) if math.tan(step / 60) > 0.3]
        speed = sum(9.81 * (math.sin(tilt) - 0.3 * math.cos(tilt)) for tilt in tilts)
        velocity = re.search(r"slides at \((.*), (.*)\) mm/s", run(BUILD / "examples/friction"))
        self.assertAlmostEqual(float(velocity[1]), 0.6 * speed, delta=0.002)
        self.assertAlmostEqual(float(velocity[2]), 0.8 * speed, delta=0.002)
