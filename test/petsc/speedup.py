"""Prints the tables of docs/petsc.md: speedup.py BUILD."""
import csv
import re
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from ranks import RANK_COUNTS, mpirun

ROUNDS = 2  # the fastest counts
OBSTACLE = "-da_refine 6 -snes_converged_reason -ksp_type cg -ksp_rtol 1e-2 -pc_type bjacobi -sub_pc_type icc"
BLOCK = "examples/hydrogen/cases/block.ini output.figures=false output.vtk=false"


@dataclass
class Run:
    seconds: float
    iterations: int
    krylov_steps: int
    ksp_reductions: float
    other_reductions: float
    megabytes: float


def number(pattern: str, output: str) -> float:
    found = re.search(pattern, output)
    if not found:
        sys.exit(f"no match for {pattern} in:\n{output}")
    return float(found[1])


def measure(ranks: int, command: str, folder: Path) -> Run:
    """Counts come from PETSc's log of rank 0, which sees every MPI_Allreduce of libncp and of PETSc."""
    log = folder / "log.csv"
    output = mpirun(ranks, *command.split(), "-log_view", f":{log}:ascii_csv", "-memory_view", "-ksp_converged_reason")
    events = {row["Event Name"]: row for row in csv.DictReader(log.read_text().splitlines())
              if (row["Stage Name"], row["Rank"]) == ("Main Stage", "0")}
    in_ksp = float(events["KSPSolve"]["Num Reductions"])
    if "SNESSolve" in events and int(events["SNESSolve"]["Count"]):
        whole = events["SNESSolve"]
        seconds, iterations = float(whole["Time"]), number(r"Nonlinear solve converged .* (\d+)", output)
    else:
        whole = events["summary"]
        seconds, iterations = number(r"([\d.]+) s in the solver", output), number(r"Solver +(\d+)", output)
    return Run(seconds, int(iterations), sum(map(int, re.findall(r"Linear solve converged .* (\d+)", output))), in_ksp,
               float(whole["Num Reductions"]) - in_ksp, number(r"process memory: +total \S+ max (\S+)", output) / 1e6)


def main(build: Path, folder: Path) -> None:
    ex9 = f"{build}/tutorials/snes/tutorials/ex9 {OBSTACLE}"
    hydrogen = f"{build}/bin/ncp-hydrogen-mpi {BLOCK} --output {folder}"
    print("\n| Run | One rank, s | Two ranks, s | Speed-up | Iterations | Krylov steps |",
          "Reductions in the KSP | Outside it |")
    print("|---" * 8 + "|")
    for title, command in (("`ex9`, `ncp`", f"{ex9} -dll_append {build}/lib/libncp_petsc.so -snes_type ncp"),
                           ("`ex9`, `vinewtonrsls`", f"{ex9} -snes_type vinewtonrsls"),
                           ("`ncp-hydrogen-mpi`", hydrogen)):
        one, two = (min((measure(ranks, command, folder) for _ in range(ROUNDS)), key=lambda run: run.seconds)
                    for ranks in (1, 2))
        counts = (two.krylov_steps, two.ksp_reductions, two.other_reductions)
        each = (f"{count / two.iterations:.1f}" for count in counts)
        print(f"| {title} | {one.seconds:.2f} | {two.seconds:.2f} | **{one.seconds / two.seconds:.2f}** |",
              f"{two.iterations} | {' | '.join(each)} |", flush=True)
    print("\n| Ranks | Peak MB of a rank, 65,536 cells | 64 cells |\n|---|---|---|")
    for ranks in RANK_COUNTS:
        large, empty = (measure(ranks, f"{hydrogen} time.end=500 output.times=500 {grid}", folder).megabytes
                        for grid in ("grid.nx=64 grid.ny=64", "grid.nx=4 grid.ny=4 grid.nz=4"))
        print(f"| {ranks} | {large:.0f} | {empty:.0f} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
