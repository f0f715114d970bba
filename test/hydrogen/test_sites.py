"""Closed domains, sources, patches, and graded and radial grids, against mathematics."""
import math

import solutions
from runs import CASES, HydrogenTest, column, value_at

STEADY = ("time.step=1e9", "time.end=3e9", "inlet.until=3e9")
DIFFUSIVITY = solutions.POROSITY * solutions.DIFFUSION * solutions.YEAR  # m²/year


def dissolved(profile):
    return [density * solutions.MOLAR_MASS for density in column(profile, "hydrogen_density")]


class ClosedBar(HydrogenTest):
    def test_ends_at_the_uniform_state_that_conservation_gives(self):
        history = self.simulate(CASES / "closed-bar.ini", "grid.nx=20", "time.end=10", f"rock.n={solutions.N}",
                                f"rock.residual_liquid={solutions.RESIDUAL_LIQUID}")
        start, *_, end = self.profiles()
        self.assert_close(column(start, "gas_pressure"), [1.5e6] * 10 + [2.5e6] * 10, 1e-2)
        names = ("gas_saturation", "liquid_pressure", "gas_pressure")
        for name, value in zip(names, solutions.closed_bar(1e6, [1.5e6, 2.5e6])):
            self.assert_close(column(end, name), [value] * 20, 1e-6 * value)
        self.assertEqual(history[-1]["hydrogen_outflow"], 0)


class InitialRegions(HydrogenTest):
    def start(self, *arguments):
        self.simulate("grid.nx=4", "time.step=1e-3", "time.end=1e-3", *arguments)
        return self.profiles()[0]

    def test_a_gas_pressure_gives_each_rock_its_own_saturation(self):
        start = self.start("initial.gas_pressure=3e6", "rock.a.x_min=50", "rock.a.n=2", "rock.b.x_min=100",
                           "rock.b.n=2", "rock.b.residual_gas=0.1", "rock.c.x_min=150", "rock.c.n=4",
                           "rock.c.capillary_pressure=1e8")
        drained = 1 - 0.5 ** 0.5
        self.assert_close(column(start, "gas_saturation")[:3],
                          [1 - solutions.liquid_saturation(2e6), 0.6 * drained, 0.1 + 0.5 * drained], 1e-9)
        self.assert_close(column(start, "gas_pressure"), [3e6] * 4, 1e-2)

    def test_a_gas_pressure_below_the_liquid_s_is_dissolved(self):
        start = self.start("initial.gas_pressure=4e5")
        self.assertEqual(column(start, "gas_saturation"), [0] * 4)
        self.assert_close(dissolved(start), [solutions.HENRY * 4e5] * 4, 1e-12)

    def test_inherit_the_pressure_and_the_hydrogen_apart(self):
        start = self.start("initial.gas_saturation=0.1", "initial.a.x_min=50", "initial.a.liquid_pressure=2e6",
                           "initial.b.x_min=100", "initial.b.dissolved_hydrogen=0.01", "initial.c.x_min=150",
                           "initial.c.gas_saturation=0")
        self.assertEqual(column(start, "liquid_pressure"), [1e6, 2e6, 1e6, 1e6])
        self.assertEqual(column(start, "gas_saturation"), [0.1, 0.1, 0, 0])
        self.assert_close(dissolved(start)[2:], [0.01, 0], 1e-12)


class SteadyDiffusion(HydrogenTest):
    def assert_profile(self, exact):
        profile = self.profiles()[-1]
        expected = [exact(cell) for cell in profile]
        self.assert_close(dissolved(profile), expected, 1e-3 * max(expected))

    def test_from_a_borehole_is_logarithmic(self):
        for growth in (1, 1.3):
            self.simulate(*STEADY, "grid.inner_radius=0.1", "grid.length=49.9", "grid.nx=20", f"grid.x_growth={growth}")
            self.assert_profile(lambda cell: 5.57e-6 * 0.1 / DIFFUSIVITY * math.log(50 / cell["x"]))

    def test_from_a_volume_is_parabolic(self):
        self.simulate(*STEADY, "grid.nx=40", "inlet.side=none", "source.all.hydrogen_rate=1e-9")
        self.assert_profile(lambda cell: 1e-9 / (2 * DIFFUSIVITY) * (200 ** 2 - cell["x"] ** 2))

    def test_from_a_cylinder_s_volume_is_parabolic_along_the_radius_and_the_axis(self):
        case = (*STEADY, "grid.inner_radius=1e-3", "inlet.side=none", "source.all.hydrogen_rate=1e-9")
        self.simulate(*case, "grid.nx=60")
        self.assert_profile(lambda cell: 1e-9 / (4 * DIFFUSIVITY) * (200 ** 2 - cell["x"] ** 2))
        self.simulate(*case, "grid.nx=3", "grid.nz=40", "grid.z_growth=0.98", "outlet.side=top")
        self.assert_profile(lambda cell: 1e-9 / (2 * DIFFUSIVITY) * (20 ** 2 - cell["z"] ** 2))

    def test_through_two_rocks_on_a_graded_grid_adds_their_resistances(self):
        self.simulate(*STEADY, "grid.nx=3", "grid.length=7", "grid.x_growth=2", "rock.a.x_max=3", "rock.a.porosity=0.3")
        self.assert_profile(lambda cell: 5.57e-6 / DIFFUSIVITY * (7 - cell["x"] - max(0, 3 - cell["x"]) / 2))

    def test_into_a_patch_of_the_outlet_meets_that_patch_s_resistance(self):
        self.simulate(*STEADY, "grid.nx=10", "outlet.y_max=5", "outlet.z_min=10", "inlet.hydrogen_rate=1e-7")
        self.assert_profile(lambda cell: 1e-7 / DIFFUSIVITY * (190 - cell["x"] + 8 * 10))

    def test_leaves_only_through_the_patch_which_may_share_the_inlet_s_side(self):
        self.simulate(*STEADY, "grid.nx=1", "grid.length=1", "grid.nz=20", "inlet.z_max=1", "outlet.side=left",
                      "outlet.z_min=19")
        self.assert_profile(lambda cell: 5.57e-6 / DIFFUSIVITY * (19.5 - cell["z"] + 0.5))


class Sources(HydrogenTest):
    SOURCES = ("inlet.side=none", "time.end=1e4", "source.a.x_min=13.7", "source.a.x_max=15.1", "source.a.z_min=17",
               "source.a.z_max=99", "source.a.hydrogen_rate=1e-7", "source.a.schedule=1234: 3e-7",
               "source.a.until=7000", "source.b.x_max=14", "source.b.hydrogen_rate=1e-9")

    def test_inject_the_same_mass_on_any_grid(self):
        box, ring = (lambda a, b: 20 * (b - a)), (lambda a, b: math.pi * (b * b - max(a, 2) ** 2))
        for area, *grid in ((box, "grid.nx=1"), (box, "grid.nx=17", "grid.nz=3", "grid.x_growth=1.2", "grid.ny=2"),
                            (ring, "grid.nx=9", "grid.inner_radius=2", "time.adaptive=true")):
            last = self.simulate(*self.SOURCES, *grid)[-1]
            mass = 3 * area(13.7, 15.1) * (1e-7 * 1234 + 3e-7 * 5766) + 20 * area(0, 14) * 1e-9 * 1e4
            self.assertAlmostEqual(last["hydrogen_injected"] / mass, 1, 11)
            self.assertAlmostEqual((last["hydrogen_mass"] + last["hydrogen_outflow"]) / mass, 1, 6)
        self.assertLessEqual({1234, 7000}, set(column(self.history(), "time_years")))

    def test_the_history_follows_the_first_one_without_an_inlet(self):
        last = self.simulate("grid.nx=10", "inlet.side=none", "time.end=1e4", "source.a.x_min=60", "source.a.x_max=120",
                             "source.a.hydrogen_rate=1e-6")[-1]
        self.assertGreater(last["inlet_gas_saturation"], 0)
        self.assertEqual(last["inlet_gas_saturation"], self.profiles()[-1][4]["gas_saturation"])


class Grids(HydrogenTest):
    def test_a_graded_one_converges_to_the_uniform_one_s_answer(self):
        def answer(cells, last_over_first):
            history = self.simulate(f"grid.nx={cells}", f"grid.x_growth={last_over_first ** (1 / cells)}",
                                    "time.end=1e5")
            return value_at(history, "gas_volume", 1e5)

        uniform = answer(800, 1)
        coarse, fine = (abs(answer(cells, 10) / uniform - 1) for cells in (50, 200))
        self.assertLess(fine, min(0.01, coarse / 3))

    def test_a_graded_column_stays_hydrostatic(self):
        self.simulate("grid.nx=2", "grid.nz=4", "grid.height=15", "grid.z_growth=2", "fluid.gravity=9.81",
                      "inlet.side=none", "outlet.side=top", "outlet.x_max=150", "time.end=1e4")
        self.assert_close(column(self.profiles()[-1], "liquid_pressure")[::2],
                          [1e6 + 9810 * (15 - z) for z in (0.5, 2, 5, 11)], 1e-2)

    def test_the_vertical_ratio_scales_permeability_along_z_alone(self):
        line = self.simulate("grid.nx=20", "time.end=1e5")
        self.assert_same_inlet(self.simulate("grid.nx=20", "time.end=1e5", "rock.vertical_ratio=0.1"), line)
        self.assert_same_inlet(self.simulate("grid.nx=1", "grid.nz=20", "grid.height=200", "inlet.side=bottom",
                                             "outlet.side=top", "time.end=1e5", "rock.permeability=5e-19",
                                             "rock.vertical_ratio=0.1"), line)
