"""PETSc's own tutorials, unchanged, give with -snes_type ncp the answers of vinewtonrsls."""
import re
import struct

from ranks import RANK_COUNTS, mpirun
from support.clients import BUILD, ScratchTest

NCP = f"-dll_append {BUILD}/lib/libncp_petsc.so -snes_type ncp"
RSLS = "-snes_type vinewtonrsls"
OBSTACLE, SURFACE, HEAT = "snes/tutorials/ex9", "snes/tutorials/ex58", "ts/tutorials/ex21"


def iterations(output):
    return [int(count) for count in re.findall(r"Nonlinear solve converged due to \w+ iterations (\d+)", output)]


class Tutorials(ScratchTest):
    def run_tutorial(self, ranks, name, flags):
        output = mpirun(ranks, BUILD / "tutorials" / name, "-snes_converged_reason", *flags.split(),
                        folder=self.folder)
        self.assertNotIn("did not converge", output)
        return output

    def answer(self, ranks, name, flags):
        """The binary file has a class and a length, and then big-endian doubles in the grid's own order."""
        kind = "ts" if name == HEAT else "snes"
        self.run_tutorial(ranks, name, f"{flags} -{kind}_view_solution binary:answer")
        data = (self.folder / "answer").read_bytes()
        return struct.unpack_from(f">{struct.unpack_from('>i', data, 4)[0]}d", data, 8)

    def compare(self, name, flags, rank_counts=RANK_COUNTS, ours=""):
        wanted = self.answer(1, name, f"{RSLS} {flags}")
        for ranks in rank_counts:
            with self.subTest(ranks=ranks):
                got = self.answer(ranks, name, f"{NCP} {flags} {ours}")
                self.assertLess(max(abs(a - b) for a, b in zip(got, wanted, strict=True)), 1e-6)
        return wanted

    def test_obstacle(self):
        self.compare(OBSTACLE, "")
        self.compare(OBSTACLE, "-da_refine 4")

    def test_minimal_surface(self):
        self.compare(SURFACE, "")
        self.assertIn(0.05, self.compare(SURFACE, "-da_refine 3"))

    def test_minimal_surface_between_two_bounds(self):
        self.assertLess({0.1, 0.15}, set(self.compare(SURFACE, "-da_refine 3 -lb 0.1 -ub 0.15", [2])))

    def test_conjugate_gradients_see_a_symmetric_matrix(self):
        self.compare(OBSTACLE, "-da_refine 4", [2], "-ksp_type cg -sub_pc_type icc -ksp_error_if_not_converged")

    def test_differenced_jacobian(self):
        self.compare(SURFACE, "-da_refine 2", [2], "-snes_fd_color")

    def test_inside_a_time_stepper(self):
        self.assertIn(2.0, self.compare(HEAT, "-nox -ts_max_steps 10 -uh 2"))

    def test_grid_sequencing_with_multigrid(self):
        flags = "-snes_grid_sequence 4 -pc_type mg"
        error = re.search("errors on 65 x 65.*", self.run_tutorial(1, OBSTACLE, f"{RSLS} {flags}"))[0]
        for ranks in RANK_COUNTS:
            output = self.run_tutorial(ranks, OBSTACLE, f"{NCP} {flags}")
            self.assertIn(error, output)
            self.assertEqual(len(iterations(output)), 5)

    def test_half_the_iterations_from_a_cold_start(self):
        """vinewtonrsls takes 41, and leaves these errors. Multigrid only shortens the run."""
        output = self.run_tutorial(2, OBSTACLE, f"{NCP} -da_refine 7 -ksp_type cg -pc_type mg")
        errors = re.search(r"513 x 513 grid: .* = (\S+), .* = (\S+)", output).groups()
        for got, wanted in zip(errors, (2.051e-06, 1.918e-05)):
            self.assertAlmostEqual(float(got), wanted, delta=0.01 * wanted)
        self.assertLessEqual(iterations(output)[0], 41 // 2)

    def test_monitors_and_view(self):
        output = self.run_tutorial(2, OBSTACLE, f"{NCP} -da_refine 2 -snes_monitor -snes_vi_monitor -snes_view "
                                   "-snes_ncp_method newton -snes_ncp_log -malloc_dump")
        for line in ("SNES Function norm", "SNES VI Function norm", " newton\n"):
            self.assertEqual(output.count(line), iterations(output)[0] + 1)
        self.assertRegex(output, r"type: ncp\s+libncp [\d.]+\s+method=newton")
        self.assertNotIn(" bytes ", output)
