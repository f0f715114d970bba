"""Write small models in AMPL's .nl format (Gay, "Writing .nl Files"), and run ncp-ampl on them."""
import itertools
import math
import os
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from support.clients import BUILD, ScratchTest

Interval = tuple[float, float]
FREE, POSITIVE = (-math.inf, math.inf), (0, math.inf)


@dataclass
class Row:
    """The sum of the linear terms and the expression. A variable of the expression needs a term, perhaps 0."""
    terms: dict[int, float]
    expression: str = "n0"  # in prefix notation, with blanks for the file's line breaks
    range: Interval = (0, 0)
    complements: int | None = None
    bounds_named: int | None = None  # 1 lower, 2 upper, 3 both; by default, those that the variable has


def interval_line(interval: Interval) -> str:
    lower, upper = interval
    if lower == upper:
        return f"4 {lower}"
    if math.isinf(lower):
        return "3" if math.isinf(upper) else f"1 {upper}"
    return f"2 {lower}" if math.isinf(upper) else f"0 {lower} {upper}"


@dataclass
class Model:
    """Rows with a variable in their expression come first."""
    bounds: list[Interval]
    rows: list[Row]
    start: list[float] = field(default_factory=list)
    objective: dict[int, float] | None = None
    integers: int = 0
    suffixes: dict[str, dict[int, int]] = field(default_factory=dict)  # of variables
    nonlinear_variables: int | None = None  # they come first; by default all, if any row is nonlinear

    def header(self) -> list[str]:
        nonlinear = ["v" in row.expression for row in self.rows]
        pairs = [is_nonlinear for row, is_nonlinear in zip(self.rows, nonlinear) if row.complements is not None]
        variables = self.nonlinear_variables or len(self.bounds) * any(nonlinear)
        return ["g3 1 1 0", f"{len(self.bounds)} {len(self.rows)} {int(self.objective is not None)} 0 0",
                f"{sum(nonlinear)} 0 {pairs.count(False)} {pairs.count(True)} 0 0", "0 0",
                f"{variables} 0 0", "0 0 0 1", f"0 {self.integers} 0 0 0",
                f"{sum(len(row.terms) for row in self.rows)} {len(self.objective or {})}", "0 0", "0 0 0 0 0"]

    def range_line(self, row: Row) -> str:
        if row.complements is None:
            return interval_line(row.range)
        lower, upper = self.bounds[row.complements]
        return f"5 {row.bounds_named or math.isfinite(lower) + 2 * math.isfinite(upper)} {row.complements + 1}"

    def text(self) -> str:
        lines = self.header()
        for name, values in self.suffixes.items():
            lines += [f"S0 {len(values)} {name}", *(f"{j} {value}" for j, value in values.items())]
        for i, row in enumerate(self.rows):
            lines += [f"C{i}", *row.expression.split()]
        lines += ["O0 0", "n0"] * (self.objective is not None)
        lines += [f"x{len(self.start)}", *(f"{j} {value}" for j, value in enumerate(self.start))]
        lines += ["r", *map(self.range_line, self.rows), "b", *map(interval_line, self.bounds)]
        column_sizes = [sum(j in row.terms for row in self.rows) for j in range(len(self.bounds) - 1)]
        lines += [f"k{len(column_sizes)}", *map(str, itertools.accumulate(column_sizes))]
        for name, terms in [*((f"J{i}", row.terms) for i, row in enumerate(self.rows)), ("G0", self.objective)]:
            if terms:
                lines += [f"{name} {len(terms)}", *(f"{j} {value}" for j, value in sorted(terms.items()))]
        return "\n".join(lines) + "\n"


def lcp(matrix: list[list[float]], q: list[float]) -> Model:
    return Model([POSITIVE] * len(q),
                 [Row(dict(enumerate(row)), f"n{q[i]}", complements=i) for i, row in enumerate(matrix)])


class Solution(NamedTuple):
    message: str
    x: list[float]
    code: int


def read_solution(file: Path) -> Solution:
    message, _, rest = file.read_text().partition("\nOptions\n")
    words = rest.split()
    _, duals, _, primals, *values = words[1 + int(words[0]):-3]
    assert len(values) == int(duals) + int(primals) and words[-3] == "objno", rest
    return Solution(message, [float(value) for value in values[int(duals):]], int(words[-1]))


class AmplTest(ScratchTest):
    def write(self, model: Model) -> None:
        (self.folder / "model.nl").write_text(model.text())

    def ampl(self, *arguments: str, **variables: str) -> subprocess.CompletedProcess[str]:
        environment = {**os.environ, "ncp_options": "", "pathampl_options": "", **variables}
        return subprocess.run([BUILD / "bin/ncp-ampl", *arguments], cwd=self.folder, env=environment,
                              capture_output=True, text=True, errors="replace", timeout=60)

    def solve(self, model: Model, *options: str, **variables: str) -> Solution:
        """As JuMP does."""
        self.write(model)
        process = self.ampl("model.nl", "-AMPL", *options, **variables)
        self.assertEqual(process.returncode, 0, process.stderr)
        return read_solution(self.folder / "model.sol")

    def assert_error(self, process: subprocess.CompletedProcess[str], pattern: str) -> None:
        self.assertEqual(process.returncode, 1, process.stderr)
        self.assertRegex(process.stderr, pattern)
        self.assertNotIn("Sanitizer", process.stderr)
        self.assertFalse((self.folder / "model.sol").is_file())
