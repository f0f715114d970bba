"""Run ncp-hydrogen as a user would, and read what it wrote."""
import csv
import itertools
import subprocess
from pathlib import Path

from support.clients import BUILD, ScratchTest

PROGRAM = str(BUILD / "bin/ncp-hydrogen")
CASES = Path("examples/hydrogen/cases").absolute()
INLET_VALUES = ("inlet_gas_saturation", "inlet_liquid_pressure", "inlet_gas_pressure")
NO_FIGURES = "output.figures=false"

Row = dict[str, float]


def read_table(path: Path) -> list[Row]:
    """Fails on a file that is not whole."""
    text = path.read_text()
    assert text.endswith("\n"), f"{path} ends in the middle of a line"
    return [{name: float(value) for name, value in row.items()} for row in csv.DictReader(text.splitlines())]


def column(rows: list[Row], name: str) -> list[float]:
    return [row[name] for row in rows]


def value_at(history: list[Row], name: str, time: float) -> float:
    """By linear interpolation."""
    before, after = next(pair for pair in itertools.pairwise(history) if pair[1]["time_years"] >= time)
    weight = (time - before["time_years"]) / (after["time_years"] - before["time_years"])
    return (1 - weight) * before[name] + weight * after[name]


class HydrogenTest(ScratchTest):
    @property
    def output(self) -> Path:
        return self.folder / "hydrogen-output"

    def launch(self, *arguments: str | Path, status: int = 0,
               environment: dict[str, str] | None = None) -> subprocess.CompletedProcess[str]:
        result = subprocess.run([PROGRAM, *arguments], cwd=self.folder, env=environment, capture_output=True,
                                encoding="utf-8")
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def simulate(self, *arguments: str | Path) -> list[Row]:
        self.launch(*arguments, NO_FIGURES)
        return self.history()

    def history(self) -> list[Row]:
        return read_table(self.output / "history.csv")

    def profiles(self) -> list[list[Row]]:
        return [read_table(path) for path in sorted(self.output.glob("profile-*.csv"))]

    def files(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in self.output.iterdir()}

    def assert_close(self, found: list[float], expected: list[float], tolerance: float) -> None:
        for a, b in zip(found, expected, strict=True):
            self.assertAlmostEqual(a, b, delta=tolerance)

    def assert_same_inlet(self, found: list[Row], expected: list[Row]) -> None:
        for name in INLET_VALUES:
            self.assert_close(column(found, name), column(expected, name), 1e-6 * max(column(expected, name)))

    def assert_balanced(self, history: list[Row], tolerance: float = 1e-7) -> None:
        self.assertLess(max(column(history, "hydrogen_balance_error") + column(history, "water_balance_error")),
                        tolerance)
