"""Run the paper's case over injection rates and fixed time steps, and print a Markdown table per method.

Exits 1 if `auto` fails anywhere, and prints the command of each such run on standard error.
"""
import argparse
import csv
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

PAPER_RATE = 5.57e-6  # kg/m²/year
RATE_FACTORS = (0.1, 1, 3, 10, 30, 100, 300)
STEPS = (1e3, 5e3, 2e4, 5e4, 1e5, 5e5)  # years
EXIT_STEP_FAILED = 1


def run(command: list[str]) -> tuple[bool, str]:
    """Whether the run reached its end, and its cell of the table."""
    with tempfile.TemporaryDirectory() as folder:
        result = subprocess.run([*command, "output.figures=false", "output.vtk=false", "--output", folder],
                                capture_output=True, text=True)
        if result.returncode not in (0, EXIT_STEP_FAILED):
            sys.exit(f"{shlex.join(command)} ended with status {result.returncode}\n{result.stderr}")
        rows = list(csv.DictReader(Path(folder, "history.csv").read_text().splitlines()))
    if result.returncode != 0:
        return False, f"**fails** in step {len(rows) + 1}"
    iterations = [int(row["iterations"]) for row in rows]
    mark = " †" if any(row["at_roundoff"] == "1" for row in rows) else ""
    return True, f"{sum(iterations)} ({max(iterations)}){mark}"


def sweep(command: list[str], method: str) -> list[str]:
    """Prints the method's table, and returns the commands that failed."""
    failed = []
    print(f"\n`method={method}`:\n\n| Rate | " + " | ".join(f"{step:,.0f} years" for step in STEPS) + " |")
    print("|---:" * (1 + len(STEPS)) + "|")
    for factor in RATE_FACTORS:
        cells = []
        for step in STEPS:
            case = [*command, f"solver.method={method}", f"inlet.hydrogen_rate={factor * PAPER_RATE:.6g}",
                    f"time.step={step:g}"]
            finished, cell = run(case)
            cells.append(cell)
            if not finished:
                failed.append(shlex.join(case))
        print(f"| × {factor:g} | " + " | ".join(cells) + " |", flush=True)
    return failed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the path of ncp-hydrogen")
    parser.add_argument("settings", nargs="*", help="section.key=value, for every run")
    parser.add_argument("--method", help="only this one, in place of newton and auto")
    arguments = parser.parse_args()
    command = [arguments.program, *arguments.settings]
    print("Iterations of the whole run (and of its hardest step). † Some steps ended at the round-off floor.")
    failed = {method: sweep(command, method)
              for method in ([arguments.method] if arguments.method else ["newton", "auto"])}
    for case in failed.get("auto", []):
        print(f"failed: {case}", file=sys.stderr)
    return int(bool(failed.get("auto")))


if __name__ == "__main__":
    sys.exit(main())
