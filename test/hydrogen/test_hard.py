"""Fixed steps on which plain Newton fails, or round-off holds the residual up."""
from runs import INLET_VALUES, NO_FIGURES, HydrogenTest, column

# Inlet values by time, from an independent solver of the same discrete equations.
INDEPENDENT = {
    "inlet.hydrogen_rate=5.57e-4": {5e3: (0.0204862, 6618997, 7077569), 5e5: (0.0981978, 1854670, 3461885),
                                    925e3: (0.0152082, 635403.1, 1006237)},
    "rock.capillary_pressure=2e3": {1e5: (0.0534932, 1269987, 1270934), 925e3: (0.0654368, 842220.4, 843338.9)},
    "time.step=5e5": {5e5: (0.0129681, 1056983, 1388469), 1e6: (0, 967756.7, 967756.7)}}


class HardCases(HydrogenTest):
    def test_agree_with_an_independent_solver(self):
        for setting, expected in INDEPENDENT.items():
            with self.subTest(setting):
                rows = {row["time_years"]: row for row in self.simulate(setting)}
                for time, values in expected.items():
                    for name, value in zip(INLET_VALUES, values):
                        self.assertAlmostEqual(rows[time][name], value, delta=1e-4 * value + 1e-12)

    def test_strong_sources_finish_where_plain_newton_fails(self):
        for rate, step in ((5.57e-4, 1e5), (1.671e-3, 1e3), (1.671e-3, 5e4)):
            case = (f"inlet.hydrogen_rate={rate}", f"time.step={step}", f"time.end={4 * step}")
            self.launch(*case, "solver.method=newton", NO_FIGURES, status=1)
            self.assert_balanced(self.simulate(*case))

    def test_gas_crosses_a_permeable_fill_that_traps_it_in_one_step(self):
        """The fill takes in gas until all of it holds the residual 5%, and only then passes any on."""
        for cells in (40, 120):
            history = self.simulate(f"grid.nx={cells}", "grid.length=40", "time.step=2e4", "time.end=6e4",
                                    "inlet.hydrogen_rate=5e-5", "rock.residual_gas=0.05", "rock.fill.x_max=20",
                                    "rock.fill.permeability=1e-14", "rock.fill.capillary_pressure=2e4",
                                    "rock.fill.n=2")
            self.assertEqual(column(history, "time_years"), [2e4, 4e4, 6e4])
            self.assert_balanced(history, 1e-6)
            self.assertGreater(min(column(self.profiles()[-1][:cells // 2], "gas_saturation")), 0.05)

    def test_the_run_goes_on_at_the_round_off_floor_and_says_so(self):
        summary = self.launch("inlet.hydrogen_rate=1.671e-3", "time.step=5e5", NO_FIGURES).stdout
        history = self.history()
        self.assertRegex(summary, "Round-off +kept the residual above the tolerance")
        self.assertEqual(column(history, "time_years"), [5e5, 1e6])
        self.assertEqual(history[0]["at_roundoff"], 1)
        self.assertTrue(1e-8 < history[0]["residual"] < 1e-5)
        self.assert_balanced(history)
