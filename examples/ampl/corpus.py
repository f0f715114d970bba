"""Run ncp-ampl on every .nl file under a folder, and print the count and the work for each subfolder.

A problem counts as solved when ncp-ampl's result code says so. The work is that of the solved problems;
the seconds are those of all, with the start of the process and the reading of the file.
"""
import argparse
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

SECONDS_PER_PROBLEM = 20
FIRST_UNSOLVED_CODE = 200
NO_ANSWER = 999
WORK = re.compile(r"residual ([^\s;]+).*\n(\d+) iterations, (\d+) Jacobians, (\d+) evaluations, (\d+) factorizations")


class Run(NamedTuple):
    problem: str
    verdict: str
    seconds: float
    code: int = NO_ANSWER
    residual: float = math.inf
    iterations: int = 0
    jacobians: int = 0
    evaluations: int = 0
    factorizations: int = 0


def solve(solver: Path, options: list[str], file: Path, problem: str) -> Run:
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_options")}
    environment.update(OPENBLAS_NUM_THREADS="1", OMP_THREAD_LIMIT="1")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copy(file, folder))
        began = time.perf_counter()
        try:
            process = subprocess.run([str(solver), str(copy), "-AMPL", *options], capture_output=True, text=True,
                                     errors="replace", env=environment, timeout=SECONDS_PER_PROBLEM)
        except subprocess.TimeoutExpired:
            return Run(problem, "timed out", SECONDS_PER_PROBLEM)
        seconds = time.perf_counter() - began
        if process.returncode:
            return Run(problem, f"exit status {process.returncode}: {' '.join(process.stderr.split())}", seconds)
        answer = copy.with_suffix(".sol").read_text(errors="replace")
    verdict, code = answer.splitlines()[0].partition(": ")[2], int(answer.split()[-1])
    if work := WORK.search(answer):
        return Run(problem, verdict, seconds, code, float(work[1]), *map(int, work.groups()[1:]))
    return Run(problem, verdict, seconds, code)


def quantile(values: list[int], share: float) -> str:
    """The smallest value that at least this share of the values does not exceed."""
    return str(sorted(values)[math.ceil(share * len(values)) - 1]) if values else "-"


def print_row(*cells: object) -> None:
    print(f"{cells[0]:<14}" + "".join(f"{cell:>11}" for cell in cells[1:]))


def print_group(group: str, runs: list[Run]) -> None:
    solved = [run for run in runs if run.code < FIRST_UNSOLVED_CODE]
    jacobians, seconds = [run.jacobians for run in solved], [run.seconds for run in runs]
    print_row(group, len(runs), len(solved), quantile(jacobians, 0.5), quantile(jacobians, 0.9),
              quantile([run.evaluations for run in solved], 0.5), f"{sum(seconds):.2f}", f"{max(seconds):.2f}")


def print_report(runs: list[Run]) -> None:
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(str(Path(run.problem).parent), []).append(run)
        if run.code >= FIRST_UNSOLVED_CODE:
            print(f"{run.problem}: {run.verdict} (residual {run.residual:.1e})")
    print_row("", "", "", "Jacobians", "Jacobians", "values", "seconds", "seconds")
    print_row("group", "problems", "solved", "median", "9th decile", "median", "total", "longest")
    for group, members in [*groups.items(), ("all", runs)]:
        print_group(group, members)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("options", nargs="*", metavar="name=value")
    parser.add_argument("--table", type=Path, help="write one line for each problem to this file")
    arguments = parser.parse_args()
    files = sorted(arguments.folder.rglob("*.nl"))
    if not files:
        sys.exit(f"there is no .nl file under {arguments.folder}")
    runs = [solve(arguments.solver.absolute(), arguments.options, file,
                  str(file.relative_to(arguments.folder).with_suffix(""))) for file in files]
    print_report(runs)
    if arguments.table:
        arguments.table.write_text("".join("\t".join(map(str, row)) + "\n" for row in [Run._fields, *runs]))
    return int(any(run.code == NO_ANSWER for run in runs))


if __name__ == "__main__":
    sys.exit(main())
