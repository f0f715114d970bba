"""The program's answers against closed forms, an independent integration and symmetries."""
import math

import solutions
from runs import CASES, HydrogenTest, column

TIGHT = "solver.tolerance=1e-11"


class GasFreePeriod(HydrogenTest):
    def error(self, cells, steps, euler_steps=0):
        """The largest error after 10,000 years, relative to the inlet's value."""
        history = self.simulate(f"grid.nx={cells}", "time.end=1e4", f"time.step={1e4 / steps}", TIGHT)
        self.assertEqual(max(column(history, "gas_cells")), 0)
        return max(abs(cell["hydrogen_density"] * solutions.MOLAR_MASS
                       - solutions.dissolved(cell["x"], 1e4, euler_steps))
                   for cell in self.profiles()[-1]) / solutions.dissolved(0, 1e4)

    def test_follows_the_closed_form_at_first_order_in_time(self):
        coarse, fine = self.error(200, 20), self.error(200, 40)
        self.assertLess(fine, 0.005)
        self.assertAlmostEqual(math.log2(coarse / fine), 1, delta=0.1)

    def test_error_is_of_second_order_in_space(self):
        self.assertAlmostEqual(math.log2(self.error(25, 10, 10) / self.error(50, 10, 10)), 2, delta=0.1)


class SteadyState(HydrogenTest):
    def errors(self, cells):
        """Of gas saturation and liquid pressure in five cells, after ten million years of injection."""
        self.simulate(f"grid.nx={cells}", "time.adaptive=true", "time.max_step=1e6", "time.end=1e7",
                      "inlet.until=1e7", "output.times=1e7")
        pairs = [(cell, solutions.steady_state(cell["x"])) for cell in self.profiles()[-1][::cells // 5]]
        return (max(abs(cell["gas_saturation"] - exact[0]) for cell, exact in pairs),
                max(abs(cell["liquid_pressure"] - exact[1]) for cell, exact in pairs))

    def test_matches_an_integration_at_the_first_order_of_upwinding(self):
        coarse, fine = self.errors(100), self.errors(200)
        self.assertLess(fine[0], 0.01 * solutions.steady_state(0)[0])
        self.assertLess(fine[1], 2)  # Pa, of a rise of 250
        self.assertAlmostEqual(math.log2(coarse[0] / fine[0]), 1, delta=0.2)


class Gravity(HydrogenTest):
    COLUMN = ("grid.nx=1", "grid.nz=20", "grid.height=100", "fluid.gravity=9.81", "inlet.hydrogen_rate=0",
              "inlet.side=bottom", "time.end=5e4", "rock.sand.z_max=40", "rock.sand.permeability=1e-17")

    def assert_hydrostatic(self, profile):
        self.assert_close(column(profile, "liquid_pressure"),
                          [1e6 + 9810 * (100 - cell["z"]) for cell in profile], 1e-2)

    def test_a_hydrostatic_column_stays_at_rest(self):
        for side in ("top", "right"):
            history = self.simulate(*self.COLUMN, f"outlet.side={side}")
            self.assertEqual(sum(column(history, "iterations")), 0)
            self.assert_hydrostatic(self.profiles()[-1])

    def test_another_pressure_settles_to_hydrostatic(self):
        self.simulate(*self.COLUMN, "outlet.side=top", "initial.liquid_pressure=2e6", TIGHT)
        self.assert_hydrostatic(self.profiles()[-1])

    def test_gas_at_rest_has_the_weight_of_hydrogen_alone(self):
        """Without diffusion, and under a cap, gas settles where p_g follows the barometric law."""
        self.simulate("grid.nx=1", "grid.nz=10", "grid.height=10", "fluid.gravity=9.81", "fluid.diffusion=0",
                      "inlet.hydrogen_rate=0", "outlet.side=bottom", "initial.gas_saturation=0.1", "initial.z_min=3",
                      "rock.permeability=1e-16", "rock.capillary_pressure=1e5", "time.adaptive=true", "time.step=0.01")
        below, top = self.profiles()[-1][-2:]
        self.assertGreater(top["gas_saturation"], max(below["gas_saturation"], 0.1))
        weight = solutions.GAS_COMPRESSIBILITY * top["gas_pressure"] * 9.81
        self.assertAlmostEqual(below["gas_pressure"] - top["gas_pressure"], weight, delta=0.01 * weight)


class Grids(HydrogenTest):
    def test_a_uniform_strip_gives_the_1d_history_along_any_axis(self):
        common = ("time.step=1e4", "time.end=1e5", "inlet.until=5e4")
        line = self.simulate("grid.nx=20", *common)
        self.assertGreater(max(column(line, "gas_cells")), 0)
        for strip in (("grid.nx=20", "grid.ny=3"),
                      ("grid.nx=20", "grid.ny=2", "grid.nz=3", "grid.height=7"),
                      ("grid.nx=2", "grid.ny=20", "grid.width=200", "inlet.side=front", "outlet.side=back"),
                      ("grid.nx=2", "grid.nz=20", "grid.height=200", "inlet.side=top", "outlet.side=bottom")):
            with self.subTest(strip):
                self.assert_same_inlet(self.simulate(*strip, *common), line)

    def test_a_partial_inlet_injects_over_its_own_area(self):
        history = self.simulate("grid.nx=5", "grid.ny=4", "grid.nz=4", "inlet.y_min=3", "inlet.y_max=17",
                                "inlet.z_max=6.5", "time.end=1e4")
        last = history[-1]
        self.assertAlmostEqual((last["hydrogen_mass"] + last["hydrogen_outflow"]) / (5.57e-6 * 1e4 * 14 * 6.5), 1, 7)
        density = column(self.profiles()[-1], "hydrogen_density")
        self.assertAlmostEqual(density[0], density[15], 6)  # mirror images in y
        self.assertGreater(density[0], density[60])


class Rocks(HydrogenTest):
    def test_each_region_follows_its_own_capillary_law(self):
        self.simulate(CASES / "drift.ini", "time.end=2e5", "grid.nx=40")
        for cell in self.profiles()[-1][2:6]:
            p_r, n, residual = (2e6, 1.54, 0.01) if cell["x"] < 20 else (15e6, 1.49, 0.4)
            effective = 1 - cell["gas_saturation"] / (1 - residual)
            self.assertLess(effective, 1)
            self.assertAlmostEqual(cell["gas_pressure"] - cell["liquid_pressure"],
                                   p_r * (effective ** (n / (1 - n)) - 1) ** (1 / n), delta=1)

    def test_gas_below_its_residual_saturation_is_trapped(self):
        history = self.simulate("grid.nx=40", "rock.residual_gas=0.05", "initial.gas_saturation=0.06",
                                "initial.x_max=10", "time.end=2e5")
        self.assertAlmostEqual(self.profiles()[0][0]["gas_saturation"], 0.06, 12)
        self.assert_balanced(history)
        with_gas = [cell for cell in self.profiles()[-1] if cell["gas_saturation"] > 1e-6]
        self.assertEqual({cell["gas_saturation"] > 0.05 for cell in with_gas}, {False, True})
        for cell in with_gas:
            effective = min(1, (0.6 - cell["gas_saturation"]) / 0.55)
            self.assertAlmostEqual(cell["gas_pressure"] - cell["liquid_pressure"],
                                   2e6 * (effective ** (-1.49 / 0.49) - 1) ** (1 / 1.49), delta=1)

    def test_initial_gas_is_in_equilibrium_and_dissolves_away(self):
        history = self.simulate("grid.nx=40", "initial.gas_saturation=0.02", "initial.x_max=50", "inlet.until=0",
                                "time.adaptive=true")
        start = self.profiles()[0]
        self.assert_close(column(start, "gas_saturation"), [0.02] * 10 + [0] * 30, 1e-12)
        self.assertAlmostEqual(start[0]["molar_fraction"], 7.65e-6 * start[0]["gas_pressure"] * 1e-2 / 1e3, 12)
        self.assertEqual(history[-1]["gas_cells"], 0)
        self.assert_balanced(history)
