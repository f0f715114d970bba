"""Prints the tables of a field suite for docs/performance.md.

    field.py models PROGRAMS PEERS.TSV [MODEL[:SIZE] ...]
    field.py dense PROGRAMS

PROGRAMS is the folder of the suite's built drivers. `with_ncp MODEL` and `with_petsc MODEL FLAGS...` print seconds,
iterations, unsolved steps and peak MB. `dense UNKNOWNS RANK` prints microseconds and wrong answers for libncp, the
same for Bullet, and the ratio. PEERS.TSV has the columns `model` and `flags`, which is - if PETSc fails with all."""
import csv
import math
import os
import statistics
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from table_rows import heading, row

ONE_THREAD = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_THREAD_LIMIT": "1"}
LONGEST_RUN = 30  # seconds; a longer one counts as unsolved
# Both sides run in turns, and the fastest run counts. Short runs vary most, so they get more turns.
MOST_ROUNDS = 5
SECONDS_FOR_ROUNDS = 1.5
DENSE_SIZES = ((8, 12), (24, 36), (24, 12), (60, 90), (200, 300))


class Run(NamedTuple):
    seconds: float = math.inf  # unless every step was solved
    iterations: int = 0
    megabytes: int = 0

    @property
    def solved(self) -> bool:
        return self.seconds < math.inf


def run(*command: str) -> Run:
    try:
        done = subprocess.run(command, env=ONE_THREAD, stdout=subprocess.PIPE, text=True, timeout=LONGEST_RUN)
    except subprocess.TimeoutExpired:
        return Run()
    if done.returncode != 0:
        return Run()
    seconds, iterations, _, megabytes = done.stdout.split()[:4]
    return Run(float(seconds), int(iterations), int(megabytes))


def race(programs: Path, model: str, flags: str) -> tuple[Run, Run]:
    ours: list[Run] = []
    peers: list[Run] = []
    while len(ours) < MOST_ROUNDS and sum(each.seconds for each in ours + peers) < SECONDS_FOR_ROUNDS:
        ours.append(run(str(programs / "with_ncp"), model))
        if flags != "-":
            peers.append(run(str(programs / "with_petsc"), model, *flags.split()))
    return min(ours), min(peers, default=Run())


def summarize(results: dict[str, tuple[Run, Run]]) -> None:
    both = {name: pair for name, pair in results.items() if pair[0].solved and pair[1].solved}
    solved = [sum(pair[side].solved for pair in results.values()) for side in (0, 1)]
    print(f"\nOf {len(results)} models libncp solves {solved[0]} and PETSc {solved[1]}.")
    if not both:
        return
    ratios = {name: peer.seconds / ours.seconds for name, (ours, peer) in both.items()}
    memory = {name: ours.megabytes / peer.megabytes for name, (ours, peer) in both.items()}
    slowest = min(ratios, key=ratios.__getitem__)
    largest = max(memory, key=memory.__getitem__)
    print(f"On the {len(both)} that both solve, the geometric mean of the ratios is "
          f"**{statistics.geometric_mean(ratios.values()):.2f}**, and the worst is **{ratios[slowest]:.2f}** "
          f"(`{slowest}`).\nlibncp takes at most {memory[largest]:.2f} times PETSc's memory (`{largest}`).")


def models(programs: Path, peers: Path, names: list[str]) -> None:
    with peers.open() as table:
        flags = {line["model"]: line["flags"] for line in csv.DictReader(table, delimiter="\t")}
    for name in names:
        if name.partition(":")[0] not in flags:
            sys.exit(f"{peers} has no model {name}. It has: {' '.join(flags)}")
    results = {}
    heading("Model", "libncp, s", "PETSc, s", "Ratio", "Iterations", "Peak MB")
    for name in names or flags:
        ours, peer = pair = results[name] = race(programs, name, flags[name.partition(":")[0]])
        row(f"`{name}`", *(f"{side.seconds:.3g}" if side.solved else "unsolved" for side in pair),
            f"**{peer.seconds / ours.seconds:.2f}**" if ours.solved and peer.solved else "-",
            " / ".join(str(side.iterations) if side.solved else "-" for side in pair),
            " / ".join(str(side.megabytes) if side.solved else "-" for side in pair))
    summarize(results)


def dense(programs: Path) -> None:
    heading("Unknowns", "Rank", "libncp, µs", "Bullet, µs", "Ratio", "Wrong of 1,000")
    for unknowns, rank in DENSE_SIZES:
        command = [str(programs / "dense"), str(unknowns), str(rank)]
        words = subprocess.run(command, env=ONE_THREAD, stdout=subprocess.PIPE, text=True).stdout.split()
        if len(words) != 5:
            sys.exit(f"failed: {' '.join(command)}")
        ours, our_wrong, peer, peer_wrong, ratio = words
        row(unknowns, min(unknowns, rank), ours, peer, f"**{ratio}**", f"{our_wrong} / {peer_wrong}")


if __name__ == "__main__":
    if len(sys.argv) > 3 and sys.argv[1] == "models":
        models(Path(sys.argv[2]), Path(sys.argv[3]), sys.argv[4:])
    elif len(sys.argv) == 3 and sys.argv[1] == "dense":
        dense(Path(sys.argv[2]))
    else:
        sys.exit(__doc__)
