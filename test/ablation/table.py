"""Prints what method=auto loses without each of its methods, on a corpus of .nl files and on a field suite.

Random restarts repeat three other methods and so hide their absence, but only on small problems. So the corpus is
also counted without them.
"""
import argparse
import csv
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SOLVED = 1e-6
LONGEST_RUN = 10  # seconds for a field model, ten times what the slowest takes
NOTABLY_MORE = 1.3  # times the iterations


def environment(without: list[str]) -> dict[str, str]:
    return {**os.environ, "NCP_WITHOUT": " ".join(without), "OPENBLAS_NUM_THREADS": "1"}


def corpus(program: Path, folder: Path, without: list[str]) -> tuple[int, int]:
    """How many problems are solved, and the ninth decile of their iterations."""
    with tempfile.TemporaryDirectory() as scratch:
        table = Path(scratch, "table")
        subprocess.run([sys.executable, "examples/ampl/corpus.py", "--table", table, program, folder],
                       env=environment(without), capture_output=True)
        if not table.exists():
            sys.exit(f"there is no .nl file under {folder}")
        rows = csv.DictReader(table.read_text().splitlines(), delimiter="\t")
        work = sorted(int(row["iterations"]) for row in rows if float(row["residual"]) <= SOLVED)
    return len(work), work[len(work) * 9 // 10] if work else 0


def iterations(program: Path, model: str, without: list[str]) -> int | None:
    """None unless every step is solved."""
    try:
        done = subprocess.run([program, model], env=environment(without), capture_output=True, timeout=LONGEST_RUN)
    except subprocess.TimeoutExpired:
        return None
    return int(done.stdout.split()[1]) if done.returncode == 0 else None


def field_losses(program: Path, usual: dict[str, int | None], without: list[str]) -> str:
    losses = []
    for model, before in usual.items():
        after = iterations(program, model, without) if without else before
        if after is None:
            losses.append(f"`{model}` fails")
        elif before and after > NOTABLY_MORE * before:
            losses.append(f"`{model}` ×{after / before:.1f}")
    return ", ".join(losses)


def methods_of_auto() -> list[str]:
    table = Path("lib/method/strategy.c").read_text()
    names = re.findall(r"^ +\{\w+, NCP_METHOD_(\w+)\},$", table, re.MULTILINE)
    return [name.lower().replace("_", "-") for name in dict.fromkeys(names)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder of ncp-ampl and with_ncp, linked with switch.c")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("peers", type=Path, help="the suite's list of models")
    parser.add_argument("methods", nargs="*", help="all by default")
    arguments = parser.parse_args()
    ampl, with_ncp = arguments.programs / "ncp-ampl", arguments.programs / "with_ncp"
    models = [row["model"] for row in csv.DictReader(arguments.peers.read_text().splitlines(), delimiter="\t")]
    usual = {model: iterations(with_ncp, model, []) for model in models}
    print("\n| Without | Corpus | And without restarts | Iterations | Field suite |\n|---|---:|---:|---:|---|")
    for method in ["", *(arguments.methods or methods_of_auto())]:
        without = method.split()
        solved, work = corpus(ampl, arguments.corpus, without)
        unaided = corpus(ampl, arguments.corpus, [*without, "restarts"])[0]
        name = f"`{method}`" if method else "nothing"
        print(f"| {name} | {solved} | {unaided} | {work} | {field_losses(with_ncp, usual, without)} |", flush=True)


if __name__ == "__main__":
    main()
