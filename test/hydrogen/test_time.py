"""Fixed and adaptive steps, and the mass that they inject."""
from runs import NO_FIGURES, HydrogenTest, column

AREA = 20 * 20
SMALL = "grid.nx=20"
ADAPTIVE = "time.adaptive=true"


class Injection(HydrogenTest):
    def assert_injected(self, history, per_area):
        last = history[-1]
        self.assertAlmostEqual(last["hydrogen_injected"] / (AREA * per_area), 1, 11)
        self.assertAlmostEqual((last["hydrogen_mass"] + last["hydrogen_outflow"]) / (AREA * per_area), 1, 6)

    def test_is_exact_when_the_source_changes_inside_a_step(self):
        for adaptive in ("false", "true"):
            history = self.simulate(SMALL, f"time.adaptive={adaptive}", "inlet.hydrogen_rate=4e-6",
                                    "inlet.schedule=1234: 0, 7000: 9e-6", "inlet.until=23456", "time.end=42000")
            self.assert_injected(history, 4e-6 * 1234 + 9e-6 * (23456 - 7000))

    def test_is_not_lost_when_a_step_brings_less_than_the_tolerance(self):
        self.assert_injected(self.simulate(SMALL, "time.step=1e-6", "time.end=1e-5"), 5.57e-6 * 1e-5)
        self.assert_injected(self.simulate(SMALL, "inlet.hydrogen_rate=1e-15", "time.end=5e4"), 1e-15 * 5e4)


class FixedSteps(HydrogenTest):
    def test_only_the_last_is_shortened(self):
        result = self.launch(SMALL, "time.end=12000", "output.times=7000", NO_FIGURES)
        self.assertEqual(column(self.history(), "time_years"), [5000, 10000, 12000])
        self.assertEqual([profile[0]["time_years"] for profile in self.profiles()], [0, 10000, 12000])
        self.assertIn("inside a step", result.stderr)

    def test_rounding_leaves_no_sliver_at_the_end(self):
        self.assertEqual(len(self.simulate(SMALL, "time.step=0.3", "time.end=0.9")), 3)


class AdaptiveSteps(HydrogenTest):
    def test_land_on_outputs_and_changes_of_the_source(self):
        history = self.simulate(SMALL, ADAPTIVE, "output.times=777,333333", "inlet.schedule=41000: 1e-6",
                                "inlet.until=123456")
        self.assertLessEqual({777, 41000, 123456, 333333, 1e6}, set(column(history, "time_years")))
        self.assertEqual([profile[0]["time_years"] for profile in self.profiles()], [0, 777, 333333, 1e6])

    def test_grow_up_to_their_limit(self):
        steps = column(self.simulate(SMALL, ADAPTIVE, "time.step=10", "time.max_step=2e4"), "step_years")
        self.assertLessEqual(steps[0], 10)
        self.assertTrue(1.8e4 < max(steps) <= 2e4)

    def test_are_cut_where_the_solver_fails(self):
        case = (SMALL, "solver.max_iterations=4", "time.step=5e4", "time.end=5e4", "output.times=5e4",
                "time.target_change=1")
        self.launch(*case, NO_FIGURES, status=1)
        history = self.simulate(*case, ADAPTIVE)
        self.assertGreater(history[0]["rejected_steps"], 0)
        self.assert_balanced(history)

    def test_give_up_a_long_solve_only_for_a_shorter_step(self):
        case = ("grid.nx=300", "rock.residual_gas=0.05", "inlet.hydrogen_rate=2e-5", "time.step=1e5", "time.end=1e5",
                "output.times=1e5", ADAPTIVE)
        [whole] = self.simulate(*case, "time.min_step=1e5")
        self.assertGreater(whole["iterations"], 30)
        self.assertEqual(whole["rejected_steps"], 0)
        log = self.launch(*case, "time.min_step=2.5e4", NO_FIGURES, "--log").stderr
        self.assertIn("stopped at iteration 30.", log.split("Step from")[1])

    def test_stop_at_the_shortest_step(self):
        result = self.launch(SMALL, ADAPTIVE, "solver.max_iterations=0", status=1)
        self.assertIn("time.min_step", result.stderr)
