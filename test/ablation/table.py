"""Print what each rung of method=auto solves alone, with those above it, and what the others solve without it.

The others leave out the restarts, which repeat the first rungs and which a large problem does not get.
"""
import argparse
import csv
import functools
import os
import subprocess
import sys
import tempfile
from pathlib import Path

SOLVED = 1e-6


@functools.cache
def corpus(program: Path, folder: Path, rungs: tuple[str, ...]) -> tuple[int, int]:
    """How many problems these rungs solve, and the ninth decile of their iterations."""
    with tempfile.TemporaryDirectory() as scratch:
        table = Path(scratch, "table")
        subprocess.run([sys.executable, "examples/ampl/corpus.py", "--table", table, program, folder],
                       env={**os.environ, "NCP_RUNGS": " ".join(rungs)}, capture_output=True)
        if not table.exists():
            sys.exit(f"there is no .nl file under {folder}")
        rows = csv.DictReader(table.read_text().splitlines(), delimiter="\t")
        work = sorted(int(row["iterations"]) for row in rows if float(row["residual"]) <= SOLVED)
    return len(work), work[len(work) * 9 // 10] if work else 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("rungs", nargs="+")
    arguments = parser.parse_args()
    rungs = tuple(arguments.rungs)
    count = functools.partial(corpus, arguments.program, arguments.folder)
    print("| Rung | Alone | With those above | The others | Their iterations |")
    print("|---" + "|---:" * 4 + "|")
    for place, rung in enumerate(rungs):
        others = tuple(other for other in rungs if other not in (rung, "restarts"))
        cells = [rung.replace("_", " "), count((rung,))[0], count(rungs[:place + 1])[0], *count(others)]
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    print(f"| all | | | {count(rungs)[0]} | {count(rungs)[1]} |")


if __name__ == "__main__":
    main()
