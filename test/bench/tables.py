"""Prints the tables of docs/performance.md: tables.py NCP-BENCH TABLE [WORKLOAD ...]."""
import os
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Iterable

from table_rows import heading, row

# Each workload with its rounds. The fastest round counts, so short runs get enough to meet a quiet moment.
USUAL = {"hydrogen-1d": 15, "hydrogen-1d-box": 15, "hydrogen-2d": 3, "hydrogen-2d-box": 3, "hydrogen-large": 1,
         "hydrogen-3d": 2, "put": 9, "flash": 5, "obstacle": 2}
SLOW = {"obstacle-direct": 1, "obstacle-grids": 2, "hydrogen-2d-direct": 1}
THREADED = (("hydrogen-large", "auto"), ("hydrogen-large", "umfpack"), ("obstacle", "auto"), ("obstacle", "ldu"))

# Nodes per side, as a hierarchy of grids needs them. PETSc's direct solver is slow on the larger ones.
SIDES = (63, 127, 255, 511, 1023)
CURVES = (("libncp", "obstacle", "libncp", SIDES),
          ("PETSc, iterative", "obstacle", "petsc", SIDES),
          ("PETSc, direct", "obstacle-direct", "petsc", SIDES[:3]),
          ("PETSc, grid hierarchy", "obstacle-grids", "petsc", SIDES))


@dataclass
class Report:
    """What ncp-bench printed: its name=value pairs by line, and PETSc's flags."""
    size: dict[str, str] = field(default_factory=dict)
    libncp: dict[str, str] = field(default_factory=dict)
    petsc: dict[str, str] = field(default_factory=dict)
    flags: str = ""


def run(program: Path, workload: str, threads: int = 1, **arguments: object) -> Report:
    command = [str(program), workload]
    for name, value in arguments.items():
        command += [f"--{name}", str(value)]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": str(threads), "OMP_THREAD_LIMIT": "1"}
    output = subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout
    lines = dict(line.split(maxsplit=1) for line in output.splitlines())
    size, libncp, petsc = (dict(pair.split("=") for pair in lines.get(name, "").split())
                           for name in ("size", "libncp", "PETSc"))
    return Report(size, libncp, petsc, lines.get("flags", ""))


def seconds(side: dict[str, str]) -> float:
    return float(side["seconds"])


def compare(program: Path, rounds: dict[str, int]) -> None:
    reports = {}
    heading("Workload", "libncp, s", "PETSc, s", "Ratio", "Iterations", "Factorisations", "Peak MB", "Back end",
            "Callbacks", "Linear solver")
    for name, count in rounds.items():
        report = reports[name] = run(program, name, rounds=count)
        ours, peer = report.libncp, report.petsc
        row(f"`{name}`", f"{seconds(ours):.3g}", f"{seconds(peer):.3g}", f"**{seconds(peer) / seconds(ours):.2f}**",
            *(f"{ours[key]} / {peer[key]}" for key in ("iterations", "factorizations", "megabytes")),
            ours["back_end"], ours["callbacks"], ours["linear"])
    heading("Workload", "PETSc's flags")
    for name, report in reports.items():
        row(f"`{name}`", f"`{report.flags}`")


def usual(program: Path, names: list[str]) -> None:
    compare(program, {name: USUAL.get(name, 1) for name in names or USUAL})


def slow(program: Path, names: list[str]) -> None:
    compare(program, {name: SLOW.get(name, 1) for name in names or SLOW})


def curve(program: Path, title: str, workload: str, only: str, sides: Iterable[int]) -> str:
    """Prints a solver's rows, and returns them as a block of gnuplot data."""
    block = f'"{title}" "{title}" "{title}"\n'
    for side in sides:
        report = run(program, workload, only=only, size=side)
        result = report.libncp or report.petsc
        row(title, f"{side * side:,}", f"{seconds(result):.3g}", result["iterations"], result["megabytes"])
        block += f"{side * side} {seconds(result)} {result['megabytes']}\n"
    return block


def sizes(program: Path, _: list[str]) -> None:
    heading("Solver", "Unknowns", "Seconds", "Iterations", "Peak MB")
    folder = program.parent.parent
    (folder / "sizes.dat").write_text("\n\n".join(curve(program, *entry) for entry in CURVES))
    subprocess.run(["gnuplot", str(Path(__file__).resolve().with_name("sizes.gp"))], cwd=folder, check=True)
    print(f"The plot is {folder / 'sizes.svg'}", file=sys.stderr)


def linearity(program: Path, names: list[str]) -> None:
    heading("Workload", "Nonzeros", "Iterations", "Outside the linear solver, ns", "Inside, ns", "Peak bytes")
    for name in names or ("chain", "bordered"):
        for size in (100_000, 1_000_000):
            report = run(program, name, only="libncp", size=size, rounds=3)
            ours, nonzeros = report.libncp, int(report.size["nonzeros"])
            nanoseconds = 1e9 * seconds(ours) / nonzeros / int(ours["iterations"])
            share = float(ours["linear"].rstrip("%")) / 100
            row(f"`{name}`", f"{nonzeros:,}", ours["iterations"], f"{nanoseconds * (1 - share):.1f}",
                f"{nanoseconds * share:.1f}", f"{1e6 * float(ours['megabytes']) / nonzeros:.0f}")


def threads(program: Path, names: list[str]) -> None:
    heading("Workload", "Back end", "One thread, s", "Two threads, s", "Gain")
    for name, solver in [(name, "auto") for name in names] or THREADED:
        one, two = (run(program, name, threads=count, only="libncp", options=f"linear_solver={solver}",
                        rounds=3 if solver == "auto" else 1).libncp for count in (1, 2))
        row(f"`{name}`", one["back_end"], f"{seconds(one):.3g}", f"{seconds(two):.3g}",
            f"{seconds(one) / seconds(two):.2f}")


TABLES: dict[str, Callable[[Path, list[str]], None]] = {
    "bench": usual, "bench-slow": slow, "bench-sizes": sizes, "bench-linearity": linearity, "bench-threads": threads}

if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[2] not in TABLES:
        sys.exit(f"{__doc__}\nTables: {' '.join(TABLES)}")
    try:
        TABLES[sys.argv[2]](Path(sys.argv[1]), sys.argv[3:])
    except subprocess.CalledProcessError as error:
        sys.exit(f"failed: {' '.join(error.cmd)}")
