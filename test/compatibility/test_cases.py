"""The case files of 0.1.0 mean what they meant.

0.1.0/results.csv holds rows of the history.csv that ncp-hydrogen 0.1.0 wrote for them.
"""
import csv
from pathlib import Path

from support.clients import BUILD, ScratchTest, run

RELEASE = Path("test/compatibility/0.1.0")

# As shares of a quantity's largest value. Each step is solved to 1e-8, and the errors of 200 steps add up. Adaptive
# steps follow the iteration counts, which may change, and with them the error of the time discretisation.
FIXED_STEPS, ADAPTIVE_STEPS = 1e-6, 1e-2


def read_table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


class Cases(ScratchTest):
    def assert_same_results(self, case, tolerance):
        run(BUILD / "bin/ncp-hydrogen", RELEASE / f"{case}.ini", "output.figures=false", "--output", self.folder)
        history = {float(row["time_years"]): row for row in read_table(self.folder / "history.csv")}
        recorded = [row for row in read_table(RELEASE / "results.csv") if row.pop("case") == case]
        self.assertEqual(max(history), float(recorded[-1]["time_years"]))
        for name in recorded[0]:
            largest = max(abs(float(row[name])) for row in recorded)
            for row in recorded:
                with self.subTest(name, years=row["time_years"]):
                    self.assertAlmostEqual(float(history[float(row["time_years"])][name]), float(row[name]),
                                           delta=tolerance * largest)

    def test_paper(self):
        self.assert_same_results("paper", FIXED_STEPS)

    def test_drift(self):
        self.assert_same_results("drift", FIXED_STEPS)

    def test_block(self):
        self.assert_same_results("block", FIXED_STEPS)

    def test_section(self):
        self.assert_same_results("section", ADAPTIVE_STEPS)
