"""ncp-hydrogen-mpi gives the serial program's results, and fails as one."""
import csv
import re
from pathlib import Path

from ranks import RANK_COUNTS, attempt, mpirun
from support.clients import BUILD, ScratchTest, run

SERIAL, DISTRIBUTED = BUILD / "bin/ncp-hydrogen", BUILD / "bin/ncp-hydrogen-mpi"
CASES = Path("examples/hydrogen/cases").absolute()
PLAIN = ["output.figures=false", "output.vtk=false", "solver.tolerance=1e-10"]
# Each column with the size below which a difference is round-off.
COLUMNS = {"time_years": 0, "inlet_gas_saturation": 1e-8, "inlet_liquid_pressure": 0, "inlet_gas_pressure": 0,
           "max_gas_saturation": 1e-8, "gas_cells": 0, "hydrogen_mass": 0, "hydrogen_outflow": 1e-6}


def rows(*files):
    return [{key: float(value) for key, value in row.items()}
            for file in files for row in csv.DictReader(file.read_text().splitlines())]


class Hydrogen(ScratchTest):
    def compare(self, *arguments, rank_counts=RANK_COUNTS, petsc=()):
        run(SERIAL, *arguments, *PLAIN, "--output", self.folder / "serial")
        wanted = rows(self.folder / "serial/history.csv")
        self.assertGreater(max(row["gas_cells"] for row in wanted), 0)
        for ranks in rank_counts:
            with self.subTest(ranks=ranks):
                mpirun(ranks, DISTRIBUTED, *arguments, *PLAIN, "--output", self.folder / str(ranks), *petsc)
                for got, row in zip(rows(self.folder / f"{ranks}/history.csv"), wanted, strict=True):
                    for key, floor in COLUMNS.items():
                        self.assertAlmostEqual(got[key], row[key], delta=1e-6 * abs(row[key]) + floor, msg=key)

    def test_the_papers_case(self):
        self.compare()

    def test_strong_injection(self):
        self.compare("inlet.hydrogen_rate=5.57e-4")

    def test_adaptive_steps_and_a_direct_solver(self):
        self.compare("time.adaptive=true", rank_counts=[2], petsc=["-ksp_type", "preonly", "-pc_type", "redundant"])

    def test_layers_and_gravity_cell_by_cell(self):
        self.compare(CASES / "section.ini", "grid.nx=24", "grid.nz=12", rank_counts=[4])
        serial = sorted((self.folder / "serial").glob("profile-*.csv"))[3]
        parts = rows(*(self.folder / "4").glob(f"{serial.stem}-part*.csv"))
        parts.sort(key=lambda cell: (cell["z"], cell["y"], cell["x"]))
        for got, wanted in zip(parts, rows(serial), strict=True):
            self.assertAlmostEqual(got["gas_saturation"], wanted["gas_saturation"], delta=1e-7)
            self.assertAlmostEqual(got["liquid_pressure"], wanted["liquid_pressure"], delta=1)

    def test_three_dimensions(self):
        self.compare(CASES / "block.ini", "grid.nx=8", "grid.ny=8", "grid.nz=8", rank_counts=[4])

    def test_a_closed_domain(self):
        self.compare(CASES / "closed-bar.ini", rank_counts=[4])

    def test_radial_and_graded_grids_with_sources(self):
        """Adaptive steps would depend on the iterations, which differ between linear solvers."""
        for case, step in (("gallery.ini", 0.01), ("borehole.ini", 1e-3)):
            self.compare(CASES / case, "time.adaptive=false", f"time.step={step}", f"time.end={8 * step}",
                         f"output.times={8 * step}", rank_counts=[4])

    def test_no_rank_holds_the_whole_problem(self):
        def peak(ranks, cells):
            output = mpirun(ranks, DISTRIBUTED, *PLAIN, f"grid.nx={cells}", f"grid.ny={cells}", "grid.nz=20",
                            "time.end=1", "output.times=1", "--output", self.folder, "-memory_view",
                            "-ksp_max_it", "1", "-ksp_convergence_test", "skip")
            return float(re.search(r"process memory: +total \S+ max (\S+)", output)[1])

        one, two, four = (peak(ranks, 40) - peak(ranks, 2) for ranks in RANK_COUNTS)
        self.assertLess(two, 0.7 * one)
        self.assertLess(four, 0.7 * two)

    def expect_failure(self, status, words, *arguments):
        got, output = attempt(4, DISTRIBUTED, "--output", self.folder, *arguments)
        self.assertEqual((got, output.count(words)), (status, 1), output)

    def test_bad_input_is_reported_once(self):
        self.expect_failure(2, "out of range", "rock.porosity=2")
        self.expect_failure(2, "cannot split 3 x 1 x 1 cells among 4 ranks", "grid.nx=3")
        self.expect_failure(2, "needs the serial program", "jacobian.differences=true")
        self.expect_failure(2, "must come before PETSc's options", "-ksp_monitor", "case.ini")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_failed_step_ends_every_rank(self):
        self.expect_failure(1, "iteration limit", *PLAIN[:2], "solver.max_iterations=1")

    def test_one_rank_cannot_write(self):
        script = '[ "$OMPI_COMM_WORLD_RANK" != 3 ] || set -- --output /dev/null/out; exec "$0" "$@"'
        status, output = attempt(4, "sh", "-c", script, DISTRIBUTED, "--output", self.folder)
        self.assertEqual((status, output.count("/dev/null/out")), (3, 1), output)
